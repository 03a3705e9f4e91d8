import gzip

import pytest
from django.core.management import CommandError

from tests.membership.readings.exports import hourly, is_clean, kwh, rows_with, starts, totals, usage


def line(values, first="202506020500", unit="KWH", interval="00000100", multiplier="", head="M1,OK,E", end=""):
    """A value is an amount, a flag and an amount, or a time, a flag and an amount."""
    triples = [("", "", *value)[-3:] if isinstance(value, tuple) else ("", "", value) for value in values]
    triples[0] = (triples[0][0] or first, *triples[0][1:])
    body = ",".join(str(field) for triple in triples for field in triple)
    sender = 'MEPMD01,19970819,"Made-up, Inc.",S1,COOP,R6,202506030900'
    return f"{sender},{head},{unit},{multiplier},{interval},{len(values)},{body}{end}\r\n"


def test_a_day_over_two_lines_with_flags_a_multiplier_and_both_directions(send):
    morning = line([("R0", 1), ("E", 2), ("N", 0), ("A", "1.5E0"), *[1] * 8], multiplier=2, end=",H1A2B")
    evening = line([1] * 12, "202506021700", multiplier=2, end=",")
    report = send(gzip.compress((morning + evening + line([0.25] * 24, unit="GKWH", multiplier=2)).encode()))
    assert (kwh(), totals()[1]) == ([2, 4, 3] + [2] * 20, 11.5)  # 23 hours x 0.25 x 2
    assert usage().start.tolist() == [start for n, start in enumerate(starts("2025-06-02")) if n != 2]
    assert usage().estimated.tolist() == [False, True] + [False] * 21
    assert (report["skipped"], rows_with("missing", report["doubts"])) == ({}, [1])


def test_other_lines_are_passed_over_and_counted(send):
    others = [
        line([9] * 24, unit="KW"),
        line([9] * 24, unit="KVARH"),
        line([9] * 24, unit="GAL", head="M1,OK,W"),
        line([9] * 24, head="M1,REJECT,E"),
        line([45210], unit="SKWHREG", interval="00000000"),
        "MEPMD02,19970819,AMI,,COOP,,202506030900,M1,OK,E,KWH,,1,202505010000,202506010000,1,ON-PEAK,,90\n",
    ]
    broken = [line([9] * 24)[:-30] + "\n", line([9] * 24, first="202513450000"), "MEPMD01,1\n"]
    report = send("".join([*others, line([1] * 24), *broken]))
    assert (rows_with("Passed over", report["skipped"]), report["passed_over"]) == ([1, 2, 3, 4, 5, 6], 6)
    assert (rows_with("", report["skipped"])[6:], kwh()) == ([8, 9, 10], [1] * 24)


def test_the_meter_may_be_in_the_sixth_field_and_a_time_may_skip(send):
    assert is_clean(send(line([1, 2, ("202506020900", "", 3), 4], "202506020415", interval="00000015", head=",OK,E")))
    first = starts("2025-06-02")[0]
    assert (usage("R6").start - first).tolist() == [0, 15, 285, 300]


def test_local_times_are_a_setting_that_stays_with_cmep(send):
    assert rows_with("--clock", send(line([1] * 24, "202506020100", head="M2,OK,E"))["doubts"])
    assert is_clean(send(line([1] * 25, "202511020100"), "--clock", "local"))
    assert usage().start.tolist() == starts("2025-11-02", 25)
    send(line([1] * 24, head="M3,OK,E"), "--clock", "utc")
    send("Meter,Start,kWh\n" + hourly("2025-06-02", 1, "M4"))
    assert usage("M3").start.tolist() == usage("M4").start.tolist() == starts("2025-06-02")


def test_running_totals_and_whole_days(send):
    for first, read in (("202506020400", 45210), ("202506030400", 45240)):
        send(line([read], first, "KWHREG", "00010000", multiplier=40))
    assert (kwh(), usage().start.tolist()) == ([1200], starts("2025-06-02", 1))
    send(line([30, 31, 32], "202511020400", interval="00010000", head="M2,OK,E"))
    assert (usage("M2").minutes.tolist(), usage("M2").start[0]) == ([1440, 1500, 1440], starts("2025-11-01")[0])


def test_an_unknown_unit_of_energy_is_asked_about(send):
    text = line([1] * 24) + line([0.5] * 24, unit="XKWH")
    with pytest.raises(CommandError, match="--channel xkwh="):
        send(text)
    send(text, "--channel", "XKWH=received")
    assert totals() == (24, 12)
