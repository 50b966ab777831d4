"""A chair's whole job in Chromium, from an empty folder, and on folders that the commands made."""

import email.policy
import io
import re
import shutil
import tomllib
import zipfile
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.logs import plain
from tests.support import SMALLEST_PLAN
from tests.web.serving import assert_usable

expect.set_options(timeout=120_000)

ROSTER = """\
station,area,class,zone,address
Tulsa EMA,,agency,,ema@example.org
KAAA,,,,a@example.org
KBBB,,,,b@example.org
KCCC,,,,c@example.org
KDDD,,,,d@example.org
"""


@pytest.fixture(autouse=True)
def planning_season(at):
    at("2026-11-20 12:00")


def press(page, name):
    """A button or a link, by its words."""
    button = page.get_by_role("button", name=name, exact=True)
    button.or_(page.get_by_role("link", name=name, exact=True)).first.click()


def fill(page, **answers):
    for name, text in answers.items():
        page.locator(f"#{name}").fill(text)


def sees(page, words):
    expect(page.locator("main")).to_contain_text(words)
    page.wait_for_load_state()
    assert_usable(page)


def fetched(page, name):
    with page.expect_download() as download:
        press(page, name)
    return Path(download.value.path()).read_bytes()


def fetched_mail(page):
    return email.message_from_bytes(fetched(page, "Download the mail"), policy=email.policy.default)


def drop(page, label, files):
    """Drops them on the box, as from a file manager."""
    page.wait_for_load_state()
    transfer = page.evaluate_handle(
        """files => {
            const transfer = new DataTransfer();
            for (const [name, bytes] of files)
                transfer.items.add(new File([new Uint8Array(bytes)], name));
            return transfer;
        }""",
        [[name, list(data.encode() if isinstance(data, str) else data)] for name, data in files],
    )
    page.locator("form.drop", has_text=label).dispatch_event("drop", {"dataTransfer": transfer})


def row(page, number):
    return page.locator("li.test").nth(number - 1)


def log(*events):
    """A table log for January 13, 2027, which covers that whole day."""
    rows = [
        f"2027-01-13 {at},{action},RMT,{sender},040143 040131,,," for at, action, sender in events
    ]
    return plain(
        "2027-01-12 09:00,received,RWT,NWS,,,,", *rows, "2027-01-15 09:00,received,RWT,NWS,,,,"
    )


def test_a_chair_plans_publishes_and_changes_a_year(visit, page, easplan):
    visit()
    sees(page, "What is your job today?")
    press(page, "I chair a committee")
    sees(page, "First, your area's plan")
    press(page, "Write my plan")
    sees(page, "Describe your area")
    fill(page, name="Tulsa Area", state="OK", counties="Tulsa, Rodgers", town="Tulsa")
    fill(page, date="2nd Wednesday", day_time="25:00", originators="Tulsa EMA\nKAAA <i>")
    press(page, "Save the plan")
    sees(page, "2 answers to correct")
    expect(page.locator("#counties-help")).to_contain_text("Rogers")
    expect(page.locator("#originators")).to_have_value("Tulsa EMA\nKAAA <i>")
    fill(page, counties="Tulsa, Rogers", day_time="10:15 AM")
    press(page, "Save the plan")
    sees(page, "Next, make the year's schedule")
    plan = tomllib.loads(Path("tulsa-area.toml").read_text())
    assert (plan["locations"], plan["timezone"]) == (["040143", "040131"], "America/Chicago")

    press(page, "Start a year")
    sees(page, "Let easplan propose it")
    press(page, "Propose the year")
    sees(page, "All pass")
    expect(page.locator("#chart g.test")).to_have_count(12)
    expect(row(page, 1).get_by_label("Date", exact=True)).to_have_value("1/13/2027")
    march = row(page, 3).get_by_label("Time", exact=True)
    march.fill("7:00 AM")  # daytime starts at 8:30 AM
    sees(page, "outside that month's day window")
    expect(page.locator("#chart")).to_contain_text("Mar 10, 2027 7:00 AM")
    row(page, 3).get_by_role("button", name=re.compile(r"Use 8:\d\d AM")).click()
    expect(row(page, 3)).not_to_contain_text("Error")
    expect(march).to_be_focused()
    press(page, "Save and preview")
    sees(page, "Has the committee approved")
    assert re.search(r"2027-03-10,08:\d\d,Tulsa EMA", Path("rmt-2027.csv").read_text())
    expect(page.frame_locator("iframe").locator("body")).to_contain_text("KAAA <i>")
    assert not Path("site").exists()

    press(page, "Publish 2027")
    sees(page, "Proposed: awaiting the committee")
    page.get_by_label("Date of approval").fill("2026-11-19")
    press(page, "Publish again")
    sees(page, "Approved Nov 19, 2026")
    site = zipfile.ZipFile(io.BytesIO(fetched(page, "Download the site (zip)")))
    assert "Approved Nov 19, 2026" in site.read("index.html").decode()
    pdf = PdfReader(io.BytesIO(fetched(page, "Download the PDF")))
    assert "Tulsa EMA" in pdf.pages[0].extract_text()
    workbook = openpyxl.load_workbook(io.BytesIO(fetched(page, "Download the workbook")))
    assert any("Tulsa EMA" in cells for cells in workbook.active.values)

    press(page, "Change a test")
    sees(page, "Which test changes?")
    press(page, "May 2027")
    fill(page, date="5/19/2027", time="6:00 AM", reason="Tower work")
    press(page, "See the announcement")
    sees(page, "The nearest time that passes")
    fill(page, time="10:15 AM")
    press(page, "See the announcement")
    sees(page, "Read the announcement")
    assert "2027-05-12" in Path("rmt-2027.csv").read_text()
    press(page, "Make this change")
    sees(page, "The schedule is changed")
    page.reload()
    body = fetched_mail(page).get_body(("plain",)).get_content()
    assert "May 19" in body and "Tower work" in body
    assert Path("rmt-2027.csv").read_text().count("Tower work") == 1
    press(page, "Overview")
    sees(page, "do not show your latest changes")
    press(page, "Publish the changes")
    sees(page, "What stations will see as changed")
    press(page, "Publish the changes")
    sees(page, "Now put it on your website")
    press(page, "Look through the published site")
    expect(page.locator("body")).to_contain_text("Tower work")

    assert easplan("check", "tulsa-area.toml", "rmt-2027.csv").status == 0
    again = easplan(
        "publish", "tulsa-area.toml", "rmt-2027.csv", "--out", "site", "--format", "json"
    )
    assert (again.json["approved"], again.json["changes"]) == ("2026-11-19", [])


def test_a_stations_logbook_can_be_dropped_in_after_a_test(visit, page, write, at, easplan):
    at("2027-01-16 12:00")
    write("tulsa.toml", SMALLEST_PLAN.replace('"040109"', '"040143", "040131"'))
    write("rmt-2027.csv", "date,time,originator\n2027-01-13,10:15,Tulsa EMA")
    theirs = write("theirs/station.toml", 'call_sign = "KAAA"\nplan = "../tulsa.toml"')
    relayed = log(("10:15:20", "received", "TULSAEMA"), ("10:17:00", "forwarded", "KAAA"))
    assert easplan("log", "import", "--station", theirs, write("theirs/a.csv", relayed)).status == 0
    logbook = theirs.with_name("easplan.db").read_bytes()
    shutil.rmtree(theirs.parent)
    visit()
    press(page, "Committee chair")
    press(page, "After a test")
    drop(page, "logs here", [("KAAA.db", logbook)])
    expect(page.frame_locator("iframe").locator("body")).to_contain_text("KAAA forwarded on time")


def test_after_a_test_a_chair_finds_the_break_and_writes_both_notices(visit, page, write, at):
    at("2027-01-16 12:00")
    write("tulsa.toml", SMALLEST_PLAN.replace('"040109"', '"040143", "040131"'))
    write("rmt-2027.csv", "date,time,originator\n2027-01-13,10:15,Tulsa EMA\n2027-02-10,23:15,KAAA")
    visit()
    press(page, "Committee chair")
    press(page, "After a test")
    sees(page, "Who got the January 2027 test?")
    page.get_by_text("Add a roster").click()
    drop(page, "Drop the roster here", [("our stations.csv", ROSTER)])
    sees(page, "The roster has 5 stations")
    first = log(("10:15:20", "received", "TULSAEMA"), ("10:17:00", "forwarded", "KAAA"))
    unnamed = log(("10:17:10", "received", "KAAA"))
    drop(page, "logs here", [("KAAA.csv", first), ("export.csv", unnamed), ("x.txt", "Hello")])
    sees(page, "Added 3 files")
    report = page.frame_locator("iframe").locator("body")
    expect(report).to_contain_text("whose log is this?")
    page.get_by_text("3 files for this month").click()
    page.get_by_label("Whose log is export.csv?").fill("KBBB")
    page.keyboard.press("Enter")
    sees(page, "is now read as the log of KBBB")
    page.get_by_text("3 files for this month").click()
    page.locator("form.log", has_text="x.txt").get_by_text("Leave it out").click()
    sees(page, "x.txt is left out")

    press(page, "Type the stations' replies")
    page.get_by_label("Received at, KCCC").fill("no")
    page.get_by_label("Heard from, KCCC").fill("KBBB")
    sees(page, "Replies for January 2027")
    press(page, "Save the replies")
    sees(page, "Saved the replies of 1 station")
    for words in ("KAAA forwarded on time", "KBBB did not forward", "KCCC did not receive it"):
        expect(report).to_contain_text(words)
    expect(report).to_contain_text("KDDD has not reported")
    press(page, "Whole year")
    sees(page, "Who got the tests of 2027?")
    press(page, "Back to January 2027")

    press(page, "Write a notice of a failed test")
    sees(page, "was not received at 1 of the 3 stations")
    assert "c@example.org" in fetched_mail(page)["Bcc"]
    assert "emergency" not in page.locator(".mail").inner_text()
    press(page, "Go on to the final notice")
    press(page, "Write the final notice")
    sees(page, "The final notice needs the cause")
    fill(page, cause="The relay at KBBB was in manual mode", fix="It is back in automatic")
    press(page, "Write the final notice")
    sees(page, "Correct it, or add to it")
    assert "manual mode" in fetched_mail(page).get_body(("plain",)).get_content()
    assert Path("set aside/x.txt").read_text() == "Hello"


def test_the_committees_own_file_is_read_and_its_columns_corrected(visit, page):
    visit()
    press(page, "Committee chair")
    page.locator("button[value=columbia-basin]").click()
    press(page, "Start a year")
    book = openpyxl.Workbook()
    book.active.append(["Date", "Time", "On duty"])
    book.active.append(["Jan 5", "10:15 AM", "Benton County Emergency Management"])
    book.active.append(["Feb 9", "9:15 PM", "Franklin County Emergency Management"])
    book.save(saved := io.BytesIO())
    drop(page, "Drop the schedule here", [("Our tests.xlsx", saved.getvalue())])
    sees(page, "has no year")
    fill(page, year="2027")
    press(page, "Read it again")
    sees(page, "easplan found 2 tests")
    expect(page.get_by_label("On duty is taken as")).to_have_value("ignore")
    page.get_by_label("Time is taken as").select_option("originator")
    page.get_by_label("On duty is taken as").select_option("originator")
    expect(page.get_by_text("Use these tests")).to_be_hidden()
    press(page, "Read it again")
    sees(page, "Two columns are the originator")
    page.get_by_label("Time is taken as").select_option("time")
    press(page, "Read it again")
    sees(page, "Franklin County Emergency Management")
    assert not Path("rmt-2027.csv").exists()
    press(page, "Use these tests for 2027")
    sees(page, "March 2027 has no test")
    assert "2027-02-09,21:15,Franklin County" in Path("rmt-2027.csv").read_text()


def test_a_state_gets_areas_and_each_area_its_own_hours(visit, page):
    visit()
    press(page, "Committee chair")
    press(page, "Write my plan")
    fill(page, name="Idaho", state="Idaho", counties="all", town="Boise", originators="State EOC")
    press(page, "Save the plan")
    press(page, "The plan")
    sees(page, "This plan has none")
    press(page, "Add areas")
    for name, counties, town, sender in (
        ("North", "Kootenai", "Coeur d'Alene", "KAAA"),
        ("South", "Ada, Canyon", "Boise", "KBBB"),
    ):
        press(page, "Add an area")
        fill(page, name=name, counties=counties, town=town, originator=sender)
        sees(page, "Add an area")
        press(page, "Save the area")
    page.get_by_label("May").check()
    sees(page, "Coeur d'Alene (Pacific)")
    press(page, "Save the months")
    press(page, "Start a year")
    press(page, "Propose the year")
    sees(page, "13 tests")
    assert "# An EAS local area plan." in Path("idaho.toml").read_text()
    row(page, 1).get_by_label("Time", exact=True).fill("9:00 AM")  # 8:00 AM in the north
    sees(page, "In North")
    row(page, 1).get_by_role("button", name=re.compile(r"Use 9:[345]\d AM")).click()
    sees(page, "All pass")
    page.get_by_label("Show the sunset in").select_option("South")
    expect(page.locator("#chart")).to_contain_text("sunset at Boise")
    press(page, "Save and preview")
    press(page, "Publish 2027")
    press(page, "North")
    sees(page, "Now put it on your website")
    assert Path("site/areas/north/rmt.ics").exists()
    press(page, "Change a test")
    press(page, "May 2027, North")
    fill(page, time="9:00 AM", reason="Staffing")
    press(page, "See the announcement")
    press(page, "Make this change")
    sees(page, "9:00 AM PDT")
    press(page, "After a test")
    press(page, "May")
    press(page, "Write a notice of a failed test")
    sees(page, "Which one failed?")
    press(page, "South")
    page.get_by_label("It was not sent").check()
    press(page, "Write the first notice")
    sees(page, "KBBB")


def test_a_folder_from_the_commands_opens_and_is_edited_by_keyboard(visit, page, easplan):
    easplan("schedule", "columbia-basin", 2027, "-o", "rmt-2027.csv")
    easplan(
        "publish", "columbia-basin", "rmt-2027.csv", "--out", "site", "--approved", "2026-11-12"
    )
    visit()
    keys = page.keyboard
    for key in ("Tab", "Enter", "Tab", "Enter"):  # skip to the content, and take the first job
        keys.press(key)
    sees(page, "Approved Nov 12, 2026")
    press(page, "The year")
    sees(page, "Stations already have this schedule")
    row(page, 1).get_by_label("Date", exact=True).focus()
    for key in ("Enter", "Tab"):  # down to February, and across to its time
        keys.press(key)
    keys.type("2:00 PM")
    expect(row(page, 2)).to_contain_text("2:00 PM PST is outside that month's night window")
    for key in ("Tab", "Tab", "Enter"):
        keys.press(key)
    sees(page, "Make-up date")
    row(page, 2).get_by_role("button", name="Remove this row").press("Enter")
    sees(page, "February 2027 has no test")
    page.get_by_role("button", name="Add a test").press("Enter")
    keys.type("2/30/2027")
    keys.press("Tab")
    keys.type("9:15 PM")
    page.get_by_role("button", name="Save", exact=True).press("Enter")
    sees(page, "Nothing was saved, because a row cannot be read")
    row(page, 12).get_by_label("Date", exact=True).fill("Feb 16")
    page.get_by_role("button", name="Save", exact=True).press("Enter")
    sees(page, "Saved rmt-2027.csv.")
    assert Path("rmt-2027.csv").read_text().splitlines()[2].startswith("2027-02-16,21:15")
    assert sorted(path.name for path in Path().iterdir()) == ["rmt-2027.csv", "site"]


def test_a_file_that_changed_or_is_open_in_excel_is_not_overwritten(visit, page, easplan, write):
    write("ours.toml", f"# Voted on in March.\n{SMALLEST_PLAN}")
    easplan("schedule", "ours.toml", 2027, "-o", "rmt-2027.csv")
    visit()
    press(page, "Committee chair")
    press(page, "The year")
    row(page, 1).get_by_label("Originator").fill("Typed here")
    marker = write("~$rmt-2027.csv", "")
    press(page, "Save")
    sees(page, "rmt-2027.csv is open in Excel")
    marker.unlink()
    theirs = "date,time,originator\n2027-01-12,11:00,Typed in Excel\n"
    write("rmt-2027.csv", theirs)
    press(page, "Save")
    sees(page, "was changed after you opened this page")
    assert Path("rmt-2027.csv").read_text() == theirs
    press(page, "Save mine, and keep the newer one as a copy")
    sees(page, "kept as rmt-2027.old1.csv")
    assert Path("rmt-2027.old1.csv").read_text() == theirs
    assert "Typed here" in Path("rmt-2027.csv").read_text()

    press(page, "The plan")
    press(page, "Change the plan")
    fill(page, contact="Pat, 555-0100")
    write("ours.toml", f"# Voted on in April.\n{SMALLEST_PLAN}")
    press(page, "Save the plan")
    sees(page, "ours.toml was changed after")
    expect(page.locator("#contact")).to_have_value("Pat, 555-0100")
    press(page, "Cancel")
    press(page, "Change the plan")
    fill(page, contact="Pat, 555-0100")
    press(page, "Save the plan")
    sees(page, "Pat, 555-0100")
    assert Path("ours.toml").read_text().startswith("# Voted on in April.")


def test_the_table_says_so_when_easplan_has_stopped(visit, page, easplan, write):
    write("ours.toml", SMALLEST_PLAN)
    easplan("schedule", "ours.toml", 2027, "-o", "rmt-2027.csv")
    pages = visit()
    page.goto(f"{pages.address}chair/year/")
    pages.stop()
    row(page, 1).get_by_label("Time", exact=True).fill("3:00 AM")
    expect(page.locator("#summary")).to_have_text("Not checked")
    expect(page.locator("#offline")).to_be_visible()
