from datetime import date, timedelta

import pytest
from django.core.management import CommandError

from estimator.models import MeterUsage, RegisterReads
from estimator.privacy.erasure import erase
from tests.accounts import make_account
from tests.membership.readings.exports import hourly, hours, is_clean, kwh, rows_with, starts, table, totals, usage

FIRST = date(2025, 6, 2)
HEADINGS = ["Meter", "Read Date", "kWh Reading"]


def reads(values, first=FIRST, meter="M1"):
    return [[meter, first + timedelta(n), value] for n, value in enumerate(values) if value is not None]


@pytest.mark.parametrize("is_nightly", [False, True])
@pytest.mark.parametrize(
    ("values", "expected", "doubt"),
    [
        ([45210, 45240, 45265, 45300], [30, 25, 35], ""),
        ([99950, 99980, 10, 45], [30, 30, 35], ""),
        ([45210, 45240, None, None, 45330], [30, 30, 30, 30], ""),
        ([45210, 45240, 12, 40], [30, 28], "reset"),
        ([98000, 98030, 12, 40], [30, 28], "reset"),
        ([45210, 45240, 45270, 83000, 83028], [30, 30, 28], "reset"),
        ([45210, 45240, 0, 45300, 45320], [30, 30, 30, 20], "read"),
        ([45210, 45240, 54270, 45300, 45320], [30, 30, 30, 20], "read"),
    ],
    ids=["plain", "rollover", "missed days", "reset", "reset near the top", "new meter", "dropout", "slip"],
)
def test_reads_give_the_same_days_in_one_file_or_one_a_night(send, values, expected, doubt, is_nightly):
    files = [[row] for row in reads(values)] if is_nightly else [reads(values)]
    reports = [send(table(HEADINGS, *rows)) for rows in files]
    assert (kwh(), usage().start[0], set(usage().minutes)) == (expected, starts(FIRST)[0], {1440})
    assert any(rows_with(doubt, report["doubts"]) for report in reports) == bool(doubt)


def test_a_first_read_is_no_usage_and_a_late_one_replaces_its_estimate(send):
    first, second, third = ([row] for row in reads([45210, 45250, 45270]))
    assert "first read" in send(table(HEADINGS, *first))["notes"][0]
    assert not MeterUsage.objects.exists()
    send(table(HEADINGS, *third))
    assert (kwh(), usage().estimated.tolist()) == ([30, 30], [True, True])
    send(table(HEADINGS, *second))
    assert (kwh(), usage().estimated) == ([40, 20], None)
    assert send(table(HEADINGS, *second))["unchanged"] == 1


def test_reads_near_midnight_make_whole_days_across_a_clock_change(send):
    times = ["2025-11-01 00:04", "2025-11-01 23:59", "2025-11-03 01:30", "2025-11-04 07:00"]
    rows = [["M1", time, 500 + 30 * n, 70 + n, 40] for n, time in enumerate(times)]
    report = send(table(["Meter", "Read Time", "Delivered Register", "Received Register", "Mult"], *rows))
    assert (usage().minutes.tolist(), usage().start[0]) == ([1440, 1500, 1440], starts("2025-11-01")[0])
    assert totals() == (3600, 120)  # 90 x 40, and 3 x 40
    assert rows_with("from midnight", report["doubts"]) == [5]


def test_hourly_reads_and_a_net_register(send):
    rows = [["M1", f"{moment:%F %R}", 7000 + 2 * n] for n, moment in enumerate(hours("2025-11-02", 26))]
    assert is_clean(send(table(["Meter", "Timestamp", "Cumulative kWh"], *rows)))
    assert (kwh(), usage().start.tolist()) == ([2] * 25, starts("2025-11-02", 25))
    send(table(["Meter", "Date", "Net Reading"], *reads([45210, 45240, 45228, 45230], meter="M2")))
    assert (totals("M2"), usage("M2").net_only) == ((32, 12), True)


def test_the_present_read_belongs_to_the_end_of_its_row(send):
    rows = [["M1", FIRST + timedelta(n), FIRST + timedelta(n + 1), 900 + 30 * n, 930 + 30 * n] for n in range(3)]
    send(table(["Meter", "From", "To", "Previous Reading", "Present Reading"], *rows))
    assert (kwh(), usage().start[0]) == ([30, 30, 30], starts(FIRST)[0])


def test_running_totals_under_a_plain_heading_are_never_stored_as_usage(send):
    plain = ["Meter", "Date", "kWh"]
    for values in ([45210], [45210] * 5, [45210, 45240, 45265, 45300], [0, 31, 55, 90, 118, 150, 171, 204, 230]):
        with pytest.raises(CommandError, match="--values"):
            send(table(plain, *reads(values)), "--length", "1440")
    assert "running totals" in send(table(plain, *reads(range(45210, 45510, 30))))["notes"][0]
    assert kwh() == [30] * 9
    homes = [row for n in range(2, 5) for row in reads([30, 22, 35, 28, 31], meter=f"M{n}")]
    report = send(table(plain, *homes, *reads(range(45210, 45360, 30), meter="M9")))
    assert (report["added"], len(rows_with("running totals", report["skipped"]))) == (3, 5)


def test_a_column_called_reading_may_be_plain_usage(send):
    assert is_clean(send(table(HEADINGS, *reads([30, 22, 35, 28, 31]))))
    assert kwh() == [30, 22, 35, 28, 31]


def test_a_setting_for_totals_does_not_reach_a_file_with_other_headings(send):
    send(table(["Meter", "Date", "kWh"], *reads([10, 40, 60])), "--values", "totals")
    send(table(["Meter", "Date", "kWh", "Feeder"], *reads([10, 40, 20, 30], meter="M2")))
    assert (kwh("M1"), kwh("M2")) == ([30, 20], [10, 40, 20, 30])


def test_reads_fill_only_the_days_that_have_no_intervals(send):
    send("Meter,Start,kWh\n" + hourly(FIRST, 1))
    send(table(HEADINGS, *reads([45210, 45234, 45264])))
    assert kwh() == [1] * 24 + [30]


def test_an_erased_accounts_reads_and_readings_stay_out(send, books):
    account = make_account(books["piedmont"], "1", usage=None)
    send(table(HEADINGS, *reads([45210])))
    erase(account, "tester")
    assert not RegisterReads.objects.exists()
    send(table(HEADINGS, *reads([45210, 45240, 45270])))
    send("Meter,Start,kWh\n" + hourly(FIRST, 1))
    assert not RegisterReads.objects.exists()
    assert not MeterUsage.objects.exists()
