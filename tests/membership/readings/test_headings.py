"""Headings as other meter systems spell them."""

from datetime import UTC, timedelta

import pytest
from django.core.management import CommandError

from tests.membership.readings.exports import hourly, hours, kwh, starts, table, totals, usage

DAY = "2025-11-10"


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Timestamp", "{end:%m/%d/%Y %H:%M}"),
        ("Timestamp", "{start:%m/%d/%Y %H:%M}"),
        ("Service Date,Hour", "{start:%m/%d/%Y},{number}"),
        ("Day,Date,Hour", "Mon,{start:%m/%d/%Y},{start.hour}"),
        ("End Date,End Time", "{end:%m/%d/%Y,%H:%M}"),
        ("Start,Time Zone", "{utc:%Y-%m-%d %H:%M},UTC"),
        ("UTC Date,Start Time", "{utc:%Y-%m-%d,%H:%M}"),
    ],
)
def test_each_reading_gets_its_own_hour(send, headings, cells):
    rows = [
        ("M1", cells.format(start=start, end=start + timedelta(hours=1), utc=start.astimezone(UTC), number=number), 1)
        for number, start in enumerate(hours(DAY), 1)
    ]
    send(table(("Meter", headings, "kWh"), *rows))
    assert usage().start.tolist() == starts(DAY)


def test_times_found_to_be_ends_stay_so_on_a_short_night(send):
    ends = [("M1", f"{end:%Y-%m-%d %H:%M}", 1) for end in hours(DAY, 40)[1:]]
    assert "--times" in send(table(("Meter", "Timestamp", "kWh"), *ends[:24]))["notes"][0]
    send(table(("Meter", "Timestamp", "kWh"), *ends[24:]))
    assert usage().start.tolist() == starts(DAY, 39)


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("kWh Rev,kWh Fwd", "0.5,2", (48, 12)),
        ("On Peak kWh,Off Peak kWh,Total kWh", "0.5,1.5,2", (48, 0)),
        ("Rev Class,Rec No,kWh", "1,7,2", (48, 0)),
        ("kWh,Mtr Mltpr", "2,40", (1920, 0)),
    ],
)
def test_the_whole_of_the_energy_is_taken(send, headings, cells, expected):
    send(f"Meter,Start,{headings}\n" + hourly(DAY, cells))
    assert totals() == expected


@pytest.mark.parametrize(("heading", "flag"), [("Status", "Not Available"), ("Read Source", "Missing"), ("Gap", "Y")])
def test_a_zero_that_is_marked_missing_is_a_gap(send, heading, flag):
    send(f"Meter,Start,kWh,{heading}\n" + hourly(DAY, "1,") + hourly("2025-11-11", f"0,{flag}"))
    assert kwh() == [1] * 24


def test_a_days_opening_and_closing_reads_give_that_days_usage(send):
    send("Meter,Date,Start Read,End Read\nM1,2025-11-10,45210,45241\nM1,2025-11-11,45241,45269\n")
    assert (kwh(), usage().start[0]) == ([31, 28], starts(DAY)[0])


def test_a_months_kwh_does_not_pass_for_an_hours(send):
    send("Meter,Start,kWh\n" + hourly(DAY, 1))
    with pytest.raises(CommandError, match="No row"):
        send("Meter,From,To,kWh\nM1,2025-11-10,2025-12-09,720\n")
    assert kwh() == [1] * 24


def test_the_autumn_day_may_run_past_the_headings(send):
    send(table(("Meter", "Date", *(f"HE{hour}" for hour in range(1, 25))), ("M1", "2025-11-02", *range(1, 26))))
    assert (kwh(), usage().start.tolist()) == (list(range(1, 26)), starts("2025-11-02", 25))
