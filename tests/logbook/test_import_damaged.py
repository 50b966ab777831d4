"""However a log is damaged, it is read or refused with a message, and nothing is dated ahead."""

from hypothesis import given, settings
from hypothesis import strategies as st

from scheduler.errors import InputError
from scheduler.logbook.importers.common import Reading
from scheduler.logbook.importers.recognise import parse_log
from scheduler.logbook.importers.sources import LogSource, Upload, logs_in
from tests.logbook.test_import_packed import FORMS
from tests.logbook.test_import_sage import CLUTTER, EXPORT, ISSUED, OWN, PRINTER, bare
from tests.logbook.test_import_tables import TABLES, UNCLEAR
from tests.logs import header, weekly_report
from tests.support import PACIFIC, pacific

NOW = pacific("2027-01-08 12:00")
RESTART = "System Startup at 01/13/27 08:00:00\nLast up time was 27/01/12 17:30:00\n"
TEXTS = [
    PRINTER + CLUTTER + RESTART + "EOM not heard, timeout at 01/05/27 10:18:06\n",
    EXPORT,
    bare(header("RMT", "KONA", ISSUED), header("RWT", "KXYZ FM", OWN)),
    UNCLEAR,
    *TABLES.values(),
]
SAMPLES = [text.encode() for text in TEXTS] + [FORMS[one] for one in ("zip", "zip attached")]
SCRAPS = st.sampled_from([b"", b"0", b"99", b"366", b"\n", b",", b'"', b"<", b"\xff", b"\0", b"-"])


@settings(max_examples=400)
@given(sample=st.sampled_from(SAMPLES), data=st.data())
def test_damage_raises_nothing_but_a_message(sample, data):
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(sample)))
        end = start + data.draw(st.integers(0, 4))
        sample = sample[:start] + data.draw(SCRAPS) + sample[end:]
    found = list(logs_in(Upload("log", sample)))
    assert found
    for source in (one for one in found if isinstance(one, LogSource)):
        try:
            log = parse_log(source.data, source.name, Reading(PACIFIC, "KXYZ", 6, NOW))
        except InputError:
            continue
        assert all(event.at <= NOW for event in log.events if "untimed" in event.flags)


def test_a_dasdec_report_cut_anywhere_says_so(load):
    report = weekly_report("KXYZ")
    for end in range(report.index("From '"), report.index("total events"), 23):
        result = load(report[:end], "--dry-run")
        assert "cut off" in result.out + result.err, report[:end][-80:]
