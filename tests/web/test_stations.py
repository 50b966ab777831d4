"""A chief operator's whole job in Chromium, from an empty folder."""

import io
import tomllib
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from scheduler.clock import Clock
from scheduler.logbook.book import open_logbook
from scheduler.station.site import load_site
from tests.audit.sage import good_week, message_at, printer
from tests.logs import header, plain, zipped
from tests.support import pacific
from tests.web.operating import FOUR, MONDAY, STATION, report, station_file, statuses
from tests.web.test_chair import drop, fetched, fill, press, sees
from tests.web.test_station_forms import STATE

LOGS = "Drop your encoders' logs here"


@pytest.fixture(autouse=True)
def monday_morning(at):
    at(MONDAY)


@pytest.fixture
def stations(write, visit, page):
    """Opens the weeks of stations that are already set up."""

    def start(*call_signs):
        for call_sign in call_signs:
            write(station_file(call_sign), STATION.format(call_sign))
        pages = visit()
        press(page, "I review station logs")
        return pages

    return start


def settings(call_sign):
    return tomllib.loads(Path(station_file(call_sign)).read_text())


def signatures(call_sign):
    with open_logbook(load_site(Path(station_file(call_sign))), Clock()) as book:
        return [(note.key, note.author) for note in book.notes("signature")]


def cell(page, name):
    return page.get_by_role("link", name=name, exact=True)


def answer(page, **labeled):
    """Types in the boxes that can be seen, by their labels."""
    for label, text in labeled.items():
        page.get_by_label(label.replace("_", " ")).locator("visible=true").first.fill(text)


def tab_to(page, name):
    for _ in range(80):
        page.keyboard.press("Tab")
        words = page.evaluate(
            "(one => one.ariaLabel || (one.labels?.[0] || one).innerText)(document.activeElement)"
        )
        if words.strip().startswith(name):
            return
    pytest.fail(f"the Tab key never reaches {name}")


def test_from_an_empty_folder_to_the_inspectors_report(visit, page, easplan):
    visit()
    press(page, "I review station logs")
    sees(page, "A call sign and a plan are enough")
    press(page, "Add your first station")
    fill(page, call_sign="kaaa")
    press(page, "Add the station")
    sees(page, "Choose the plan that the station is under")
    expect(page.locator("#call_sign")).to_have_value("kaaa")
    page.locator("#plan").select_option("plans/columbia-basin.toml#")
    press(page, "Add it, then another")
    sees(page, "KAAA is set up")
    fill(page, call_sign="KBBB")
    press(page, "Add the station")
    sees(page, "Next, drop in the logs of KAAA and KBBB for the week of Jan 10")

    heard = ("KONA", "KPDT/NWS", "KFAR")
    logs = [report(one, "2027-01-03", ("KORD", *heard), rmt=True) for one in FOUR[:3]]
    logs += [report("KAAA", heard=heard), report("KBBB", heard=heard)]
    drop(page, LOGS, [("week.zip", zipped(dict(logs))), report("KCCC")])
    sees(page, "It is marked KCCC")
    press(page, "Add KCCC as a new station")
    press(page, "Add the station")
    sees(page, "KCCC is set up. Read 2 logs for KCCC.")
    assert set(statuses(easplan).values()) == {"unknown"}

    for call_sign in FOUR[:3]:
        sees(page, f"Next, say which sources {call_sign} monitors")
        press(page, "Choose its sources")
        sees(page, "KFAR")
        assert page.locator("[name=assigned]:checked").count() == 0
        page.get_by_label("LP-1 (KONA)").check()
        page.get_by_label("LP-2 (KORD)").check()
        press(page, "Save the sources")
    sees(page, "2 weeks need a reason")
    assert statuses(easplan) == {"KAAA": "failed", "KBBB": "failed", "KCCC": "ok"}

    cell(page, "KBBB, week of Jan 10: Failed, To explain").click()
    sees(page, "received from LP-2")
    expect(page.get_by_label("KAAA, week of Jan 10")).to_be_checked()
    answer(page, What_was_the_cause="KORD was off the air <b>all week</b>", Your_name="Chief")
    press(page, "Log the reason")
    sees(page, "The reason is logged at KBBB and KAAA")
    cell(page, "KAAA, week of Jan 10: Explained, To sign").click()
    sees(page, "KORD was off the air <b>all week</b>")
    assert statuses(easplan) == {"KAAA": "explained", "KBBB": "explained", "KCCC": "ok"}

    press(page, "Weeks")
    sees(page, "6 weeks are ready to sign")
    press(page, "Review and sign")
    sees(page, "Explained by Chief")
    press(page, "Sign the checked weeks")
    sees(page, "Nothing to explain or sign")
    assert signatures("KAAA") == [("2027-01-03", "Chief"), ("2027-01-10", "Chief")]

    press(page, "Inspector")
    sees(page, "One report for each station")
    press(page, "Make the report")
    sees(page, "Ready for the inspector")
    pdf = PdfReader(io.BytesIO(fetched(page, "Download KBBB's PDF")))
    assert "KORD was off the air" in " ".join(pdf.pages[0].extract_text().split())

    press(page, "Stations")
    sees(page, "LP-1")
    press(page, "Back up the logbooks")
    sees(page, "Copies of the logbooks")
    assert len(list(Path("backups").glob("K*/*.db"))) == 3
    assert easplan("log", "verify", "--stations", "stations").status == 0


def test_a_clean_week_for_four_stations_takes_one_drop_and_three_clicks(
    write, easplan, visit, page
):
    for call_sign in FOUR:
        write(station_file(call_sign), STATION.format(call_sign))
        earlier = write(*report(call_sign, "2027-01-03", rmt=True))
        easplan("log", "import", earlier, "--stations", "stations")
    easplan("log", "sign", "2027-01-03", "--stations", "stations", "--by", "Chief")
    actions = []
    page.expose_function("noteAction", lambda kind: actions.append(kind))
    page.add_init_script(
        """for (const kind of ["click", "drop", "keydown", "input"])
            addEventListener(kind, () => noteAction(kind), true);"""
    )
    visit()
    press(page, "I review station logs")
    drop(page, LOGS, [report(call_sign) for call_sign in FOUR])
    sees(page, "4 weeks are ready to sign")
    press(page, "Review and sign")
    sees(page, "KDDD, week of Jan 10")
    press(page, "Sign the checked weeks")
    sees(page, "You signed 4 weeks at KAAA, KBBB, KCCC and KDDD")
    assert actions == ["click", "drop", "click", "click"]
    for call_sign in FOUR:
        assert signatures(call_sign)[-1] == ("2027-01-10", "Chief")


def test_a_week_is_explained_and_signed_by_keyboard_alone(stations, page):
    stations("KAAA")
    name, text = report("KAAA", heard=("KONA",))
    sees(page, "Next, drop in")
    with page.expect_file_chooser() as chooser:
        tab_to(page, LOGS)
        page.keyboard.press("Space")
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})
    sees(page, "1 week needs a reason")
    tab_to(page, "KAAA, week of Jan 10: Failed")
    page.keyboard.press("Enter")
    sees(page, "What was the cause?")
    tab_to(page, "What was the cause?")
    page.keyboard.type("Receiver unplugged. See the work order")
    tab_to(page, "Your name")
    page.keyboard.type("Chief\n")
    sees(page, "The reason is logged")
    tab_to(page, "Review and sign")
    page.keyboard.press("Enter")
    sees(page, "Receiver unplugged. See the work order")
    tab_to(page, "Sign the checked weeks")
    page.keyboard.press("Enter")
    sees(page, "You signed 1 week")
    assert signatures("KAAA") == [("2027-01-10", "Chief")]


def test_entries_and_imports_are_added_and_struck(stations, page, easplan):
    stations("KAAA")
    drop(page, LOGS, [report("KAAA", heard=("KONA",))])
    press(page, "Open KAAA, week of Jan 10")
    page.get_by_text("Add a test or an alert").click()
    answer(page, Date="2027-01-14", Time="half past", Sender_ID="KORD")
    page.locator("#event-author").fill("Chief")
    press(page, "Add it to the log")
    sees(page, "half past")
    expect(page.locator("#event-sender")).to_have_value("KORD")
    page.locator("#event-time").fill("2:30 PM")
    press(page, "Add it to the log")
    sees(page, "It is logged as entry 3")
    page.get_by_text("Add a remark").click()
    answer(page, Date="2027-01-14", Time="2:31 PM")
    page.locator("#remark-remark").fill("Audio was low")
    press(page, "Add the remark")
    sees(page, "Audio was low; entered by Chief")
    press(page, "Sign this week")
    cell(page, "KAAA, week of Jan 10: OK, Signed").click()

    press(page, "Strike entry 3")
    sees(page, "Thu Jan 14, 2027 2:30 PM PST")
    answer(page, Why="It was a bench test")
    press(page, "Strike it")
    sees(page, "Review the week and sign it again")
    assert statuses(easplan) == {"KAAA": "failed"}
    page.get_by_text("Sign it as it stands").click()
    press(page, "Sign this week")
    sees(page, "It was not signed")
    assert len(signatures("KAAA")) == 1
    page.get_by_label("I know, and I am signing it anyway").check()
    press(page, "Sign this week")
    expect(cell(page, "KAAA, week of Jan 10: Failed, Signed")).to_be_visible()

    press(page, "Logs")
    sees(page, "KAAA 2027-01-10.txt")
    press(page, "Strike KAAA 2027-01-10.txt")
    sees(page, "2 events")
    answer(page, Why="It was another unit's")
    press(page, "Strike it all")
    sees(page, "Struck by Chief: It was another unit's")
    assert statuses(easplan) == {"KAAA": "unknown"}


def test_a_week_that_fails_after_it_was_listed_is_not_signed(stations, page, easplan):
    stations("KAAA", "KBBB")
    drop(page, LOGS, [report("KAAA"), report("KBBB")])
    press(page, "Review and sign")
    answer(page, Your_name="Chief")
    strike = ["--import", report("KBBB")[0], "--reason", "Wrong unit", "--by", "Engineer"]
    assert easplan("log", "strike", "--stations", "stations", *strike).status == 0
    press(page, "Sign the checked weeks")
    sees(page, "KBBB: The week of Sun Jan 10, 2027 is not fully shown by the log. It was not")
    assert (len(signatures("KAAA")), signatures("KBBB")) == (1, [])


def test_each_question_of_an_import_has_a_control(stations, page, easplan):
    stations("KAAA", "KBBB")
    sheet = "Day,Clock,Way,What,Who\n1/11/2027,9:00 AM,received,RWT,KONA\n"
    torn = plain("2027-01-13 09:00,originated,RWT,KAAA,,,,", "soon,received,RWT,KONA,,,,")
    files = [("hand.csv", sheet), ("torn.csv", torn), report("KOLD"), report("KFAR")]
    drop(page, LOGS, [*files, ("menu.txt", "Soup of the day")])
    sees(page, "menu.txt: is not a log")
    press(page, "Answer")

    sees(page, "Which column is which?")
    page.get_by_label("Who sent it").select_option("Who")
    press(page, "Import the log")
    sees(page, "Nothing in it shows which station kept it")
    page.get_by_label("KBBB").check()
    press(page, "Import the log")
    sees(page, "Read 1 log for KBBB")
    sees(page, "torn.csv, line 3")
    press(page, "Take the rest")
    sees(page, "Left out as unreadable: 1 record")
    press(page, "Answer")

    sees(page, "It is marked KOLD")
    page.get_by_label("KAAA").check()
    page.get_by_label("From now on").check()
    press(page, "Import the log")
    sees(page, "It is marked KFAR")
    press(page, "Leave this log out")
    sees(page, "was left out")

    assert settings("KAAA")["logs"] == {"also_sends_as": ["KOLD"]}
    assert settings("KBBB")["logs"]["columns"]["sender"] == "Who"
    listing = easplan("log", "imports", "--stations", "stations").out
    assert "hand.csv" in listing
    assert "KFAR" not in listing


def test_a_month_with_no_test_is_explained_and_old_logs_come_into_view(stations, page):
    stations("KAAA")
    weeks = ["2026-11-01", "2026-11-08", "2026-11-15", "2026-11-22", "2026-11-29"]
    drop(page, LOGS, [report("KAAA", week) for week in ["2026-10-25", *weeks]])
    sees(page, "1 monthly test needs a reason")
    press(page, "Open KAAA, November 2026")
    sees(page, "What was the cause?")
    answer(page, What_was_the_cause="The county sent none", Your_name="Chief")
    press(page, "Log the reason")
    sees(page, "The county sent none")
    expect(cell(page, "KAAA, week of Nov 8: OK, To sign")).to_be_visible()
    press(page, "A year")
    sees(page, "Jan 25, 2026")


def test_settings_sources_schedule_and_an_outage(stations, page, write):
    stations("KAAA", "KBBB")
    press(page, "Stations")
    press(page, "Settings of KAAA")
    sees(page, "Other IDs on its own tests")
    fill(page, sender_id="KAAA/FM")
    file = Path(station_file("KAAA"))
    file.write_text(f"# Edited meanwhile\n{file.read_text()}")
    press(page, "Save the settings")
    sees(page, "was changed after you opened this page")
    expect(page.locator("#sender_id")).to_have_value("KAAA/FM")
    assert "sender_id" not in settings("KAAA")
    press(page, "Settings")
    fill(page, sender_id="KAAA/FM")
    press(page, "Save the settings")

    press(page, "Sources of KAAA")
    page.get_by_text("Name and dates of LP-2").click()
    page.locator("#row1-until").fill("2027-01-31")
    page.get_by_text("Type its name and ID").click()
    page.locator("#row2-name").fill("LP-2")
    page.locator("#row2-senders").fill("KNEW")
    press(page, "Save the sources")
    sees(page, "LP-2 is checked twice")
    page.locator("#row2-since").fill("2027-02-01")
    press(page, "Save the sources")
    sees(page, "The sources of KAAA are saved")
    assert file.read_text().startswith("# Edited meanwhile\n")
    assert [str(one.get("from") or one.get("until")) for one in settings("KAAA")["sources"]] == [
        "None",
        "2027-01-31",
        "2027-02-01",
    ]

    press(page, "KAAA")
    press(page, "Schedule")
    rows = "date,time,originator\n2027-01-05,10:15,Benton County Emergency Management\n"
    drop(page, "Drop the committee's schedule", [("rmt-2027.csv", rows)])
    sees(page, "It is now in use at KAAA and KBBB")
    assert settings("KBBB")["schedules"] == ["../../schedules/rmt-2027.csv"]

    press(page, "Out of service")
    answer(page, Date="2027-01-17", Time="8:00 AM", Why="Sent for repair", Your_name="Chief")
    press(page, "Log the outage")
    sees(page, "must be back by Thu Mar 18, 2027")
    answer(page, Date="2027-01-18", Time="8:00 AM")
    press(page, "Log that it is back")
    sees(page, "back in service")


def test_a_station_whose_area_is_not_listed(visit, page):
    visit()
    press(page, "I review station logs")
    press(page, "Add your first station")
    press(page, "My area is not listed")
    sees(page, "the federal rules")
    fill(page, name="Heart of Texas", state="TX", counties="McLennan, Bell", town="Waco")
    press(page, "Save the area")
    sees(page, "Heart of Texas is now among the plans")
    fill(page, call_sign="KAAA")
    press(page, "Add the station")
    sees(page, "KAAA is set up")
    site = load_site(Path(station_file("KAAA")))
    assert (site.plan.timezone, set(site.locations)) == ("America/Chicago", {"048309", "048027"})


def test_a_broken_station_is_named_and_stops_no_other(stations, page, write):
    write(station_file("KBAD"), 'call_sign = "KBAD"\n')
    stations("KAAA")
    drop(page, LOGS, [report("KAAA")])
    sees(page, "1 week is ready to sign")
    sees(page, "stations/KBAD/station.toml")


def test_the_forms_of_a_station_that_sends_show_no_secret_and_arm_nothing(new_rig, visit, page):
    rig = new_rig(more='[notify]\nurls = ["mailtos://me:hunter2@example.org"]')
    rig.edit('"later.csv"', '"later.csv", "http://me:hunter2@127.0.0.1:9/hunter2.csv"')
    before = Path("station.toml").read_text()
    pages = visit()
    press(page, "I review station logs")
    for link in ("Stations", "Sources of BCEM", "Schedule", "Settings"):
        press(page, link)
        sees(page, "BCEM")
        for hidden in ("86753", "hunter2", "location_keys", rig.control.address):
            assert hidden not in page.content().replace(pages.address, "").replace(pages.key, "")
    expect(page.locator("#plan")).to_be_disabled()
    fill(page, contact="Duty officer")
    press(page, "Save the settings")
    sees(page, "are saved")
    assert Path("station.toml").read_text().replace('contact = "Duty officer"\n', "") == before


def test_weeks_missed_since_the_last_signature_and_files_set_aside_are_asked_for(
    write, easplan, visit, page
):
    write("station.toml", STATION.format("KAAA") + '[logs]\nintake = "reports"\n')
    write("reports/set-aside/torn.txt", "Alert Rep")
    easplan("log", "import", write(*report("KAAA", "2026-11-08")))
    easplan("log", "sign", "2026-11-08", "--by", "Chief")
    visit()
    press(page, "I review station logs")
    sees(page, "drop in the logs of KAAA for the week of Dec 20 and after")
    sees(page, "reports/set-aside/torn.txt")


def test_a_station_is_given_its_area_when_its_plan_gains_areas(stations, page, write):
    write("idaho.toml", STATE)
    write(station_file("KAAA"), 'call_sign = "KAAA"\nplan = "../../idaho.toml"\n')
    stations()
    sees(page, "it now has areas")
    press(page, "Choose the plan of KAAA")
    sees(page, "Which plan is KAAA under?")
    page.locator("#plan").select_option(label="Example State (North), from idaho.toml")
    press(page, "Save the plan")
    sees(page, "KAAA is under Example State (North)")
    assert settings("KAAA")["area"] == "North"


def test_a_capture_with_two_ids_asks_which_is_ours_and_takes_a_year(stations, page):
    stations("KAAA")
    sent = pacific("2025-03-04 09:00")
    capture = "".join(f"{header('RWT', one, sent)}\nNNNN\n" for one in ("KAAA/AM", "KAAA/FM"))
    press(page, "Logs")
    page.get_by_text("First say whose they are").click()
    fill(page, year="2025")
    sees(page, "No log has come in yet")
    drop(page, LOGS, [("capture.txt", capture)])
    sees(page, "Which sender ID is yours?")
    page.locator("#sender_id").select_option("KAAA/FM")
    press(page, "Import the log")
    sees(page, "read as starting in 2025")
    assert settings("KAAA")["sender_id"] == "KAAA/FM"


def test_weekly_files_a_reason_for_a_week_with_no_log_and_a_restored_entry(stations, page, easplan):
    stations("KAAA")
    weeks = {sunday: good_week(sunday, "KAAA") for sunday in ("01-03", "01-10")}
    del weeks["01-10"][2]  # it sent no test
    weeks["01-17"] = [message_at("01-17 09:00")]
    drop(page, LOGS, [(f"{sunday}.log", printer(week)) for sunday, week in weeks.items()])
    assert statuses(easplan) == {"KAAA": "unknown"}
    press(page, "Yes, nothing is left out")
    assert settings("KAAA")["logs"] == {"continuous": True}
    cell(page, "KAAA, week of Jan 10: Failed, To explain").click()
    press(page, "Strike entry 5")
    answer(page, Why_is_it_struck="A bench test", Your_name="Chief")
    press(page, "Strike it")
    sees(page, "Nothing was received from LP-2")
    press(page, "Restore entry 5")
    answer(page, Why_is_it_restored="It was on air")
    press(page, "Restore it")
    sees(page, "RESTORED by Chief")
    expect(page.get_by_text("Nothing was received from LP-2")).to_have_count(0)
    press(page, "‹ Back to the weeks")
    cell(page, "KAAA, week of Dec 27: No log").click()
    page.get_by_text("Log a reason instead").click()
    answer(page, What_was_the_cause="The log was lost")
    press(page, "Log the reason")
    assert statuses(easplan, "2026-12-27") == {"KAAA": "explained"}
