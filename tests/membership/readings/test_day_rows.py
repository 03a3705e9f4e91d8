import pytest
from django.core.management import CommandError

from tests.membership.readings.exports import is_clean, kwh, rows_with, starts, table, totals, usage

JUNE, SPRING, AUTUMN = "2025-06-02", "2025-03-09", "2025-11-02"
HE = [f"HE{hour}" for hour in range(1, 25)]
INT = [f"INT{number:03}" for number in range(1, 101)]


def clock(minute):
    return f"{minute // 60:02}:{minute % 60:02}"


def counted(count):
    return list(range(1, count + 1))


HEADINGS = [
    HE,
    [f"Hour {hour} kWh" for hour in range(1, 25)],
    [f"H{hour:02}" for hour in range(24)],
    [f"Hr-{hour}" for hour in range(1, 25)],
    [f"CH1 H{hour} kWh" for hour in range(1, 25)],
    counted(24),
    [f"{hour:02}00" for hour in range(1, 25)],
    [f"{(hour - 1) % 12 + 1} {'PM' if 12 <= hour < 24 else 'AM'}" for hour in range(1, 25)],
    [f"{(hour - 1) % 12 + 1}:00 {'PM' if hour >= 12 else 'AM'}" for hour in range(24)],
    [f"{clock(minute)}-{clock(minute + 30)}" for minute in range(0, 1440, 30)],
    [f"kwh_{number}" for number in range(1, 49)],
    INT[:96],
    [clock(minute) for minute in range(15, 1441, 15)],
    [clock(minute % 1440) for minute in range(15, 1441, 15)],
    [clock(minute) for minute in range(0, 1440, 15)],
]


@pytest.mark.parametrize("headings", HEADINGS, ids=lambda headings: f"{headings[0]}..{headings[-1]}")
def test_each_column_is_placed_in_its_day(send, headings):
    values = counted(len(headings))[::-1]
    report = send(table(["Meter", "Date", *headings, "Total kWh"], ["M1", JUNE, *values, sum(values)]))
    assert is_clean(report)
    assert (kwh(), usage().start.tolist()) == (values, starts(JUNE, len(values), 1440 // len(values)))


def test_the_days_of_23_and_25_hours_in_each_way_of_writing_them(send):
    short, long = counted(23)[::-1], counted(25)[::-1]
    with_repeat = [*HE[:2], "HE2*", *HE[2:]]
    cases = [
        (HE, SPRING, [*short[:2], "", *short[2:]], short, []),
        (HE, SPRING, [*short[:2], 0, *short[2:]], short, []),
        (HE, SPRING, [short[0], "", *short[1:]], short, []),
        (HE, SPRING, [*short, ""], short, []),
        (HE, SPRING, [*short, 0], short, []),
        (INT[:92], SPRING, counted(92)[::-1], counted(92)[::-1], []),
        (INT, SPRING, counted(92)[::-1], counted(92)[::-1], []),
        (INT, AUTUMN, counted(100)[::-1], counted(100)[::-1], []),
        (with_repeat, AUTUMN, long, long, []),
        (with_repeat, JUNE, [*long[:2], "", *long[3:]], [*long[:2], *long[3:]], []),
        ([*HE, "HE2X"], AUTUMN, [*long[:2], *long[3:], long[2]], long, []),
        ([*HE, "HE25"], AUTUMN, [*long[:2], *long[3:], long[2]], long, ["--hour-25", "repeated"]),
        ([*HE, "HE25"], AUTUMN, long, long, ["--hour-25", "last"]),
        ([*HE, "HE25"], JUNE, [*long[:24], 0], long[:24], []),
    ]
    for number, (headings, day, cells, expected, words) in enumerate(cases):
        meter = f"M{number}"
        assert is_clean(send(table(["Meter", "Date", *headings], [meter, day, *cells]), *words)), number
        minutes = 60 if len(expected) < 90 else 15
        assert (kwh(meter), usage(meter).start.tolist()) == (expected, starts(day, len(expected), minutes)), number


def test_what_a_clock_change_leaves_open_is_said(send):
    assert rows_with("--hour-25", send(table(["Meter", "Date", *HE, "HE25"], ["M1", AUTUMN, *[1] * 25]))["doubts"])
    assert rows_with("--clock", send(table(["Meter", "Date", *HE], ["M2", AUTUMN, *[1] * 24]))["doubts"])
    standard = table(["Meter", "Date", *HE], ["M3", SPRING, *[1] * 24])
    with pytest.raises(CommandError, match="--clock"):
        send(standard)
    send(standard, "--clock", "standard")
    assert usage("M3").start.tolist() == starts(SPRING)


@pytest.mark.parametrize("flag", ["Flag", "Q{}", "HE{} Status", ""])
def test_flags_between_the_readings(send, flag):
    headings = [name for hour in range(1, 25) for name in (f"HE{hour}", flag.format(hour))]
    report = send(table(["Meter", "Date", *headings], ["M1", JUNE, 0, "M", 2, "E", "", "", *[1, "A"] * 21]))
    assert (kwh(), usage().estimated.tolist()) == ([2] + [1] * 21, [True] + [False] * 21)
    assert (report["skipped"], report["unused_columns"], rows_with("missing", report["doubts"])) == ({}, [], [2])


def test_both_directions_by_row_or_by_column_and_other_units_passed_over(send):
    rows = [["M1", JUNE, unit, *[value] * 24] for unit, value in [("kWh Del", 2), ("kVARh", 7), ("kWh Rec", 0.5)]]
    assert rows_with("Passed over", send(table(["Meter", "Date", "UOM", *HE], *rows))["skipped"]) == [3]
    headings = [f"{name} {hour}" for name in ("Del", "Rec", "kVARh") for hour in range(1, 25)]
    report = send(table(["Meter", "Date", *headings], ["M2", JUNE, *[2] * 24, *[0.5] * 24, *[7] * 24]))
    assert totals("M1") == totals("M2") == (48, 12)
    assert report["unused_columns"] == headings[48:]


def test_hourly_meters_among_quarter_hourly_ones(send):
    send(table(["Meter", "Date", *INT[:96]], ["M1", JUNE, *["", "", "", 2] * 24]))
    send(table(["Meter", "Date", "Interval Length", *INT[:96]], ["M2", JUNE, 60, *[2] * 24]))
    for meter in ("M1", "M2"):
        assert (usage(meter).start.tolist(), set(usage(meter).minutes), totals(meter)) == (starts(JUNE), {60}, (48, 0))
    assert rows_with("stops early", send(table(["Meter", "Date", *INT[:96]], ["M3", JUNE, *[2] * 24]))["doubts"])


def test_bad_rows_are_counted_once(send):
    day = [1] * 24
    rows = [["M1", JUNE, *day, "", 99], ["M2", "soon", *day], ["M3", JUNE], ["M4", JUNE, *day, 1], ["", JUNE, *day]]
    report = send(table(["Meter", "Date", *HE, "HE25", "Total"], *rows))
    assert (report["rows"], report["added"], rows_with("", report["skipped"])) == (5, 1, [3, 4, 5, 6])
    assert rows_with("add up", report["doubts"]) == [2]


@pytest.mark.parametrize(
    ("headings", "cause"),
    [
        ([f"kW {hour}" for hour in range(1, 25)], "not in kWh"),
        ([clock((minute + 360) % 1440) for minute in range(0, 1440, 60)], "divide a day"),
        ([f"CH2 H{hour} kWh" for hour in range(1, 25)], "divide a day"),
        ([f"{name} {hour}" for name in ("House", "Barn") for hour in range(1, 25)], "cannot tell"),
    ],
)
def test_columns_that_we_cannot_read_are_refused(send, headings, cause):
    with pytest.raises(CommandError, match=cause):
        send(table(["Meter", "Date", *headings], ["M1", JUNE, *[1] * len(headings)]))
