"""Which of a table's dates and notes say when a row is, and what settles the order of a date."""

import io

import openpyxl
import pytest

from estimator.usage.readers import Ambiguity
from tests.usage.readers.files import read


def starts(usage):
    return usage.clock.astype("datetime64[m]").astype(str).tolist()


def dates(usage):
    return [start[:10] for start in starts(usage)]


def kwh(usage):
    return (usage.delivered_ukwh / 1e6).tolist()


def warns(usage, words):
    return any(words in warning for warning in usage.warnings)


@pytest.mark.parametrize("heading", ["Demand Time", "Time", "Occurred"])
@pytest.mark.parametrize("peak", ["{time}", "2025-06-{day} {time}"])
def test_the_time_of_a_days_peak_is_not_its_time(heading, peak):
    rows = [(14, 31, "18:30"), (15, 24, "07:15"), (16, 28, "21:00"), (17, 22, "16:45")]
    body = "".join(f"2025-06-{day},{used},{peak.format(day=day, time=time)}\n" for day, used, time in rows)
    usage = read(f"Date,kWh,{heading}\n{body}")
    assert starts(usage) == [f"2025-06-{day}T00:00" for day in (14, 15, 16, 17)]
    assert usage.minutes.tolist() == [1440] * 4


def test_the_date_of_a_months_peak_is_not_its_date():
    usage = read("Month,kWh,Demand Date\nJan 2024,900,1/16/2024\nFeb 2024,700,2/23/2024\nMar 2024,800,3/2/2024")
    assert dates(usage) == ["2024-01-01", "2024-02-01", "2024-03-01"]


def test_intervals_keep_a_time_that_is_named_for_demand():
    body = "".join(f"2025-06-14,{hour:02}:00,{hour % 3 + 1}\n" for hour in range(24))
    assert starts(read(f"Date,Demand Time,kWh\n{body}"))[5] == "2025-06-14T05:00"


@pytest.mark.parametrize(
    ("note", "heading", "first"),
    [
        ("Time Zone,UTC", "Time", "10:00"),
        ("All times are in UTC", "Time", "10:00"),
        ("Time zone: GMT+00:00", "Time", "10:00"),
        ("Times shown are interval ending", "Time", "13:00"),
        ("Each time is the end of its interval", "Time", "13:00"),
        ("Times shown are interval ending", "Start", "14:00"),
        ("All times are in UTC", "Local time", "14:00"),
        ("Time Zone,(UTC-05:00) Eastern Time", "Time", "14:00"),
        ("Times were converted from UTC", "Time", "14:00"),
        ("Time printed: 2025-07-01 09:00 UTC", "Time", "14:00"),
        ("Billing period ending June 30", "Time", "14:00"),
    ],
)
def test_a_note_above_the_table_says_what_its_times_are(note, heading, first):
    usage = read(f"{note}\n{heading},kWh\n2025-06-14 14:00,2\n2025-06-14 15:00,1\n2025-06-14 16:00,3")
    assert starts(usage)[0] == f"2025-06-14T{first}"


def test_hand_readings_that_skip_days_run_from_one_to_the_next():
    rows = ["14,5000,", "15,5020,20", "16,5045,25", "19,5111,66", "20,5130,19"]
    usage = read("Date,Reading,kWh Used\n" + "\n".join(f"2025-06-{row}" for row in rows))
    assert dates(usage) == ["2025-06-14", "2025-06-15", "2025-06-16", "2025-06-19"]
    assert (kwh(usage), (usage.minutes // 1440).tolist()) == ([20, 25, 66, 19], [1, 1, 3, 1])


@pytest.mark.parametrize("heading", ["Read Date", "Period End"])
def test_a_bill_runs_up_to_its_read_date_and_not_its_bill_date(heading):
    rows = "2/26/2024,2/14/2024,900\n3/26/2024,3/14/2024,700\n4/26/2024,4/14/2024,800"
    assert dates(read(f"Bill Date,{heading},kWh\n{rows}"))[1:] == ["2024-02-14", "2024-03-14"]


@pytest.mark.parametrize("heading", ["Fiscal Year", "FY"])
@pytest.mark.parametrize("step", [1, -1])
def test_a_fiscal_year_is_named_for_its_end(heading, step):
    rows = ["2024,Sep,700", "2025,Oct,600", "2025,Nov,800", "2025,Dec,950", "2025,Jan,900"]
    usage = read(f"{heading},Month,kWh\n" + "\n".join(rows[::step]))
    assert dates(usage) == ["2024-09-01", "2024-10-01", "2024-11-01", "2024-12-01", "2025-01-01"]
    assert warns(usage, "fiscal")


def test_a_credit_is_negative():
    usage = read("Month,Net kWh\n2024-03,400\n2024-04,210 CR\n2024-05,35cr")
    assert (kwh(usage), (usage.received_ukwh / 1e6).tolist()) == ([400, 0, 0], [0, 210, 35])


@pytest.mark.parametrize(("day", "total", "is_left_out"), [(20, 724, True), (14, 1600, False)])
def test_a_bill_that_gives_way_to_a_few_hours_is_named(day, total, is_left_out):
    bills = "Start,End,kWh\n2024-05-14,2024-06-14,700\n2024-06-14,2024-07-14,900"
    usage = read(bills, "Time,kWh\n" + "".join(f"2024-06-{day} {hour:02}:00,1\n" for hour in range(24)))
    assert sum(kwh(usage)) == total
    assert warns(usage, "900 kWh that begins on 2024-06-14") == warns(usage, "other 29 days") == is_left_out


def test_a_sheets_name_gives_its_year():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for year, used in (("2022", 900), ("2023", 800)):
        sheet = book.create_sheet(year)
        for row in (["Month", "kWh"], ["January", used], ["February", used - 150]):
            sheet.append(row)
    book.save(data)
    usage = read(data.getvalue())
    assert dates(usage) == ["2022-01-01", "2022-02-01", "2023-01-01", "2023-02-01"]
    assert kwh(usage) == [900, 750, 800, 650]


def test_blocks_side_by_side_are_one_history_unless_they_share_dates():
    blocks = "Date,kWh,,Date,kWh\nJan 2023,900,,Jan {0},810\nFeb 2023,700,,Feb {0},760"
    usage = read(blocks.format(2024))
    assert (dates(usage)[2], kwh(usage)) == ("2024-01-01", [900, 700, 810, 760])
    with pytest.raises(Ambiguity):
        read(blocks.format(2023))


def test_am_and_pm_may_have_a_column():
    body = "".join(f"6/14/2025,{hour % 12 or 12}:00,{'AP'[hour // 12]}M,{hour * 7 % 5 + 1}\n" for hour in range(24))
    usage = read(f"Date,Time,AM/PM,kWh\n{body}")
    assert (starts(usage)[13], kwh(usage)[13], len(usage.start)) == ("2025-06-14T13:00", 2, 24)


@pytest.mark.parametrize("days", [("060225", "060325"), ("60225", "60325"), ("250602", "250603")])
def test_a_date_may_be_six_digits(days):
    body = "".join(f"A1,{day},{hour}00,60,KWH,{hour % 3 + 1}\n" for day in days for hour in range(1, 25))
    usage = read(f"RECORDER ID,DATE,HOUR,IN,UN,KWH\n{body}")
    assert (starts(usage)[0], starts(usage)[-1], sum(kwh(usage))) == ("2025-06-02T00:00", "2025-06-03T23:00", 96)


def short_table(date, used, heading="kWh"):
    return f"Date,{heading}\n" + "".join(f"{date.format(n)},{used + n % 2}\n" for n in (2, 3, 4, 5))


@pytest.mark.parametrize(("date", "used", "last"), [("6/{}/2025", 25, "2025-06-05"), ("{}/1/2025", 900, "2025-05-01")])
def test_amounts_that_fit_month_first_settle_the_order(date, used, last):
    usage = read(short_table(date, used))
    assert dates(usage)[-1] == last
    assert warns(usage, "month first")


@pytest.mark.parametrize(
    "file", [short_table("6/{}/2025", 900), short_table("{}/1/2025", 25), short_table("{}/1/2025", 900, "Wh")]
)
def test_amounts_that_do_not_fit_leave_the_order_open(file):
    with pytest.raises(Ambiguity) as asked:
        read(file)
    assert asked.value.key == "date_order"


def test_an_earlier_file_settles_the_order():
    usage = read("Date,kWh\n30/5/2025,20\n31/5/2025,22", short_table("{}/6/2025", 25))
    assert dates(usage)[-1] == "2025-06-05"


def test_rows_with_a_column_for_each_hour_are_days():
    header = "Date," + ",".join(f"{hour}:00 kWh" for hour in range(24))
    usage = read(header + "".join(f"\n6/{day}/2025" + ",1,2" * 12 for day in (2, 3, 4)))
    assert starts(usage)[-1] == "2025-06-04T23:00"


SPLIT = ["2025-07-14 00:00,2,5", "2025-07-14 01:00,0,75", "2025-07-14 02:00,1,25"]


@pytest.mark.parametrize(("note", "end"), [("A note\n", ""), ("", ",")])
def test_split_decimals_are_joined_under_a_note_or_before_a_last_comma(note, end):
    assert kwh(read(f"Time,kWh{end}\n{note}" + "".join(f"{row}{end}\n" for row in SPLIT))) == [2.5, 0.75, 1.25]


def test_whole_numbers_past_the_header_are_named_as_possible_decimals():
    assert warns(read("\n".join(["Time,kWh", *SPLIT]).replace(",", ";")), "past the end of the header")
