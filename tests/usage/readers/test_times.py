"""No row of a table is lost or misdated without a word."""

import gzip
import json
from datetime import UTC, datetime, timedelta

import pytest

from estimator.usage.readers import Ambiguity, limits
from estimator.usage.readers.job import Job
from estimator.usage.readers.times.reshaping import reshaped
from estimator.usage.readers.unpacking.grid import grid_of_text
from estimator.usage.readers.unpacking.json_tables import MAX_JSON_VALUES
from tariffs.engine.refusal import Refusal
from tests.usage.readers import files
from tests.usage.readers.files import ZONE, plain, read, readings, table

ROWS = readings("2025-07-14", days=3)
DAY = ROWS[:24]


def kwh(usage):
    return (usage.delivered_ukwh / 1e6).tolist()


def days(usage):
    return usage.clock.astype("datetime64[m]").astype("datetime64[D]").astype(str).tolist()


def assert_is(usage, rows):
    assert files.read_wh_by_clock(usage) == files.wh_by_clock(rows)


def skipped(usage):
    return [warning.split()[2] for warning in usage.warnings if "date we could not read" in warning]


def lines(header, template, rows=ROWS):
    """`{comma}` is the kWh with a decimal comma."""
    cells = ({"at": at, "wh": wh, "kwh": wh / 1000, "comma": f"{wh / 1000:g}".replace(".", ",")} for at, _, wh in rows)
    return f"{header}\n" + "".join(template.format(**row) + "\n" for row in cells)


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("Time,kWh", "{at:%F %R},{comma}"),
        ("Time,kWh", "{at:%F %R},{comma},"),
        ("Time,kWh,Notes", "{at:%F %R},{comma},"),
        ("Time,kWh,Quality", "{at:%F %R},{comma},actual"),
        ("Time,kWh,Cost", "{at:%F %R},{comma},$0,12"),
        ("Time,Meter,kWh", "{at:%F %R},4471,{comma}"),
        ("Date,Hour,kWh", "{at:%F},{at.hour},{comma}"),
        ("Time,Wh", "{at:%F %R},{wh:,}"),
        ("Time,Wh,Cost", "{at:%m/%d/%Y, %I:%M %p},{wh},0.12"),
        ("Time,Wh", "{at:%B %d, %Y %R},{wh:,}"),
        ("Time,Wh", "{at:%F %R},{wh},60"),
        ("Time,kWh", "{at:%F %R},{kwh},{at.hour}"),
        ("Time,Wh,Temperature", "{at:%F %R},{wh},{at.hour},"),
    ],
)
def test_rows_wider_than_their_header_are_read(header, template):
    assert_is(read(lines(header, template)), ROWS)


def test_the_other_bills_settle_where_a_thousands_comma_is():
    usage = read("Month,kWh,Cost\n2025-01,984,120.10\n2025-02,1,234,145.20\n2025-03,1,005,130.00")
    assert kwh(usage) == [984, 1234, 1005]
    assert any("joined" in warning for warning in usage.warnings)


def test_commas_that_the_rows_do_not_settle_are_refused():
    with pytest.raises(Refusal, match=r"more cells.*commas"):
        read("Date,Import kWh,Export kWh\n2025-07-14,1,5,2\n2025-07-15,3,2,5\n2025-07-16,4,1,2,7")


def test_bills_with_a_month_and_no_dates_are_calendar_months_among_others():
    dated = "".join(f"{n}/1/2024,{n}/1/2024,{n}/{last}/2024,900\n" for n, last in ((3, 31), (4, 30), (5, 31), (6, 30)))
    usage = read(f"Month,Start,End,kWh\n1/1/2024,,,700\n2/1/2024,,,800\n{dated}7/1/2024,,,1000")
    assert days(usage) == [f"2024-0{n}-01" for n in range(1, 8)]
    assert (usage.minutes / 1440).round().tolist() == [31, 29, 31, 30, 31, 30, 31]
    assert any("no first or last day" in warning for warning in usage.warnings)


@pytest.mark.parametrize(
    "row", ["Mar 2025,,", "Mar 2025,2025-02-15,", "Mar 2025,,2025-03-16", ",2025-02-15,2025-03-16"]
)
def test_a_bill_with_a_blank_fits_between_its_neighbours(row):
    usage = read(
        "Month,From,To,kWh\nJan 2025,2024-12-14,2025-01-13,1\nFeb 2025,2025-01-14,2025-02-14,2\n"
        f"{row},3\nApr 2025,2025-03-17,2025-04-14,4"
    )
    assert days(usage) == ["2024-12-14", "2025-01-14", "2025-02-15", "2025-03-17"]
    assert round(usage.minutes[2] / 1440) == 30


@pytest.mark.parametrize("spelling", ["{month}/{day}/2025", "{day}/{month}/2025", "{month}/{day}/25"])
def test_no_bill_ends_before_it_starts(spelling):
    bills = [[spelling.format(month=n, day=6), spelling.format(month=n + 1, day=5), 900] for n in range(1, 8)]
    assert days(read(table([["Start", "End", "kWh"], *bills]))) == [f"2025-0{n}-06" for n in range(1, 8)]


def test_dates_that_fit_both_orders_are_still_asked_about():
    with pytest.raises(Ambiguity, match="day or the month"):
        read(table([["Start", "End", "kWh"], *([f"{n}/6/2025", f"{n + 1}/6/2025", 90] for n in range(1, 8))]))


@pytest.mark.parametrize(
    "title",
    [
        "Period: Jul 14 2025",
        "Usage for Monday, July 14, 2025",
        "Date,7/14/2025",
        "Usage on 14.07.2025 (printed 20.07.2025)",
        "Day: 2025-07-14\nDownloaded,2025-07-20 09:15",
        "From 7/14/2025 12:00 AM to 7/15/2025 12:00 AM",
    ],
)
@pytest.mark.parametrize("columns", [("Time,kWh", "{at:%R},{kwh}"), ("Hour,kWh", "{at.hour},{kwh}")])
def test_times_take_their_date_from_the_title(title, columns):
    usage = read(f"{title}\n\n{lines(*columns, DAY)}")
    assert_is(usage, DAY)
    assert not skipped(usage)


@pytest.mark.parametrize("rows", [ROWS, ROWS[::-1]], ids=["oldest first", "newest first"])
@pytest.mark.parametrize("title", ["Jul 14, 2025 - Jul 16, 2025", "From,7/14/2025\nTo,7/16/2025"])
def test_times_under_a_range_of_dates_pass_from_day_to_day(title, rows):
    assert_is(read(f"{title}\n" + lines("Time,kWh", "{at:%I:%M %p},{kwh}", rows)), ROWS)


def test_each_day_may_have_a_title_of_its_own():
    sections = (
        lines(f"Usage for July {14 + n} 2025\nTime,kWh", "{at:%R},{kwh}", ROWS[24 * n :][:24]) for n in range(3)
    )
    assert_is(read("".join(sections)), ROWS)


def test_days_take_their_month_from_the_title():
    assert days(read("Usage for July 2025\nDay,kWh\n1,30\n2,31\n3,29")) == ["2025-07-01", "2025-07-02", "2025-07-03"]


@pytest.mark.parametrize("title", ["Printed,7/20/2025", "Generated on Jul 20 2025", "7/1/2025 - 7/31/2025"])
def test_a_title_that_does_not_give_the_day_dates_nothing(title):
    with pytest.raises(Refusal, match="full date"):
        read(f"{title}\n" + lines("Time,kWh", "{at:%R},{kwh}", DAY))


@pytest.mark.parametrize("date", ["", "#VALUE!", "pending", "2025-02-30 01:00", "2025-07-1x 01:00", "14 juillet 2025"])
@pytest.mark.parametrize("place", [0, 30, 72])
def test_rows_with_an_amount_and_no_date_are_counted(date, place):
    rows = [[f"{at:%F %R}", wh / 1000] for at, _end, wh in ROWS]
    rows[place:place] = [[date, 1.5], [date, 2.5]]
    usage = read(table([["Account", 4471], ["Time", "kWh"], *rows, ["Total", 99], ["Peak demand", 4]]))
    assert_is(usage, ROWS)
    assert skipped(usage) == ["2"]


def test_many_undated_rows_do_not_hide_the_header():
    usage = read(lines("Time,Wh" + "\n,500" * 50, "{at:%F %R},{wh}"))
    assert_is(usage, ROWS)
    assert skipped(usage) == ["50"]


def test_undated_rows_are_counted_across_files():
    assert skipped(read(plain(DAY) + ",1\n", plain(ROWS[24:]) + ",1\n")) == ["2"]


def test_a_misspelled_month_is_counted():
    assert skipped(read("2024\nMonth,kWh\nJan,900\nFbe,800\nMar,700\nApr,600\nTotal,3000")) == ["1"]


def epoch(at):
    return int(at.timestamp())


TIMES = [at.isoformat() for at, _end, _wh in ROWS]
WH = [wh for _at, _end, wh in ROWS]
KWH = [wh / 1000 for wh in WH]
PAIRS = list(zip(TIMES, KWH, strict=True))
POINTS = [{"y": wh / 1000, "x": epoch(at) * 1000} for at, _end, wh in ROWS]
DOCUMENTS = {
    "records": [{"start": at, "kwh": amount, "cost": 0.1, "estimated": False} for at, amount in PAIRS],
    "nested fields": {"reads": [{"period": {"start": at}, "use": {"value": n, "unit": "kWh"}} for at, n in PAIRS]},
    "unit around": {
        "meta": {"unit": "Wh", "currency": "USD", "startDate": "2025-01-01", "total": 5},
        "data": [{"t": epoch(at), "v": wh} for at, _end, wh in ROWS],
    },
    "cost and gas beside": {
        "ELECTRIC": [
            {"type": "COST", "data": [point | {"y": 7} for point in POINTS]},
            {"type": "USAGE", "data": POINTS},
        ],
        "GAS": [{"type": "USAGE", "data": [point | {"y": 3} for point in POINTS]}],
    },
    "parallel arrays": {"wh": WH, "time": TIMES, "temperature": [70] * len(WH)},
    "chart": {
        "labels": TIMES,
        "datasets": [{"label": "Cost", "data": [wh / 8000 for wh in WH]}, {"label": "Usage (kWh)", "data": KWH}],
    },
    "pairs": {"unit": "kWh", "data": [[epoch(at), wh / 1000] for at, _end, wh in ROWS]},
    "named rows": {"columns": ["time", "cost", "kwh"], "rows": [[at, 1, amount] for at, amount in PAIRS]},
    "keyed by time": {"kwh": dict(PAIRS)},
    "hours within days": [
        {
            "date": f"2025-07-{14 + n}",
            "kwh": 5,
            "hours": [{"time": f"{at:%R}", "wh": wh} for at, _end, wh in ROWS[24 * n :][:24]],
        }
        for n in range(3)
    ],
}


@pytest.mark.parametrize("shape", DOCUMENTS)
def test_json_is_read_by_its_shape(shape):
    assert_is(read(json.dumps(DOCUMENTS[shape])), ROWS)


def test_json_may_have_a_record_a_line():
    assert_is(read("\n".join(map(json.dumps, DOCUMENTS["records"]))), ROWS)


def test_two_meters_in_json_are_asked_about():
    meters = [{"meterNumber": n, "unit": "kWh", "data": [point | {"y": n} for point in POINTS]} for n in (1, 2)]
    with pytest.raises(Ambiguity) as asked:
        read(json.dumps(meters))
    assert asked.value.key == "meter"


def test_epochs_that_begin_at_midnight_in_utc_are_local_times():
    usage = read(table([["time", "kwh"], *([epoch(at.replace(tzinfo=UTC)), wh / 1000] for at, _end, wh in ROWS)]))
    assert_is(usage, ROWS)
    assert any("local clock" in warning for warning in usage.warnings)


@pytest.mark.parametrize(
    "text",
    ['{"status": "PENDING"}', "[]", "[1, 2, 3]", json.dumps(POINTS)[:-9], "[" * 100_000, "[" + "{}," * MAX_JSON_VALUES],
    ids=["no list", "empty", "no times", "cut short", "too deep", "too many values"],
)
def test_other_json_is_refused_as_json(text):
    with pytest.raises(Refusal, match="JSON"):
        read(text)


@pytest.mark.parametrize(("hours", "sensors"), [(3, 2), (72, 2), (limits.MAX_COLUMNS - 3, 50)])
def test_a_row_for_each_sensor_becomes_a_column_headed_by_its_labels(hours, sensors):
    times = [(datetime(2025, 7, 14) + timedelta(hours=n)).isoformat() for n in range(hours)]
    rows = [["id", "type", "unit", *times], *([f"sensor.t{n}", "grid", "Wh", *range(hours)] for n in range(sensors))]
    job = Job(ZONE, {})
    grid = reshaped(grid_of_text(table(rows), job.allowance), job)
    assert grid.row(0) == ["Date", *(f"sensor.t{n} grid Wh" for n in range(sensors))]
    assert grid.row(hours) == [times[-1], *[str(hours - 1)] * sensors]


def test_a_sensor_keeps_the_unit_in_its_label_cell():
    usage = read(table([["id", "unit", *TIMES, "Total"], ["sensor.house", "Wh", *WH, sum(WH)]]))
    assert_is(usage, ROWS)
    assert not usage.warnings


def test_gzip_is_opened():
    text = plain(ROWS).encode()
    assert_is(read(gzip.compress(text[:500]) + gzip.compress(text[500:])), ROWS)


def test_gzip_that_is_cut_short_is_refused():
    with pytest.raises(Refusal, match="cut short"):
        read(gzip.compress(plain(ROWS).encode())[:-40])


def test_gzip_is_held_to_the_limits(monkeypatch):
    with pytest.raises(Refusal, match="nesting"):
        read(gzip.compress(gzip.compress(gzip.compress(plain(ROWS).encode()))))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    with pytest.raises(Refusal, match="unpacked size"):
        read(gzip.compress(bytes(2 * limits.MEGABYTE)))


def test_a_mark_before_an_exponent_is_a_decimal_mark():
    assert kwh(read("month,kwh\n2025-01,1.000E+03\n2025-02,1.037E+03")) == [1000, 1037]


@pytest.mark.parametrize("spelling", ["%Y%m%d %I:%M %p", "%Y-%m-%d %H%M", "%m/%d/%Y %H%M"])
def test_digits_may_be_run_together_in_a_date_or_in_its_time(spelling):
    assert_is(read(lines("Time,kWh", f"{{at:{spelling}}},{{kwh}}")), ROWS)


def test_a_short_sheet_of_days_may_have_two_digit_years():
    assert days(read("Date,kWh\n03-Jul-25,30\n04-Jul-25,31")) == ["2025-07-03", "2025-07-04"]


def test_the_days_of_bills_with_no_year_are_not_years():
    usage = read("Bills from 2024\nStart,End,kWh\nNov 03,Dec 02,900\nDec 03,Jan 02,950\nJan 03,Feb 02,990")
    assert days(usage) == ["2024-11-03", "2024-12-03", "2025-01-03"]
    assert (usage.minutes / 1440).round().tolist() == [30, 31, 31]


def test_a_number_that_stays_the_same_from_december_to_january_is_a_day():
    usage = read("Bills from 2024\nStart,kWh\nOct 18,1\nNov 18,2\nDec 18,3\nJan 18,4\nFeb 18,5")
    assert days(usage)[2:4] == ["2024-12-18", "2025-01-18"]


def test_a_time_in_the_titles_does_not_take_the_rows_dates_away():
    rows = [[f"{at:%F}" if at.hour == 0 else "", f"{at:%R}", wh] for at, _end, wh in ROWS]
    assert_is(read(table([["Generated", "7/20/2025", "10:15"], ["Date", "Time", "Wh"], *rows])), ROWS)
    assert kwh(read("Read time,10:15\nMonth,kWh\n2025-01,900\n2025-02,800")) == [900, 800]


def test_json_with_a_great_many_names_is_refused():
    with pytest.raises(Refusal, match="names in a JSON file"):
        read(json.dumps({f"key{n}": n for n in range(100_001)}))
