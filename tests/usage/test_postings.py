from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from estimator.usage.postings import with_postings_stretched
from estimator.usage.readers.merging import take
from estimator.usage.summary import summarise
from estimator.usage.timeline import Timeline
from tests.loads import metered, priced
from tests.paper import paper, price, schedule
from tests.usage.histories import ZONE, bills_of, dates, days, joined, kwh, months

BOOK = paper(schedule("R", price("kwh", 6), price("kw", 12)))
KWH = [920, 940, 960, 980, 1000, 1020]


def on_days(posted, first="2025-01-01", until="2025-07-01"):
    amounts = pd.Series(0, pd.date_range(first, until, inclusive="left"))
    for day, amount in posted.items():
        amounts[day] = amount
    return days(first, until, amounts.to_numpy())


def on_hours(posted):
    return metered("2025-01-01", "2025-07-01", minutes=60, kw_at=posted)


def monthly(frequency, hours=0):
    times = pd.date_range("2025-01-01", periods=6, freq=frequency) + pd.Timedelta(hours=hours)
    return dict(zip(times, KWH, strict=True))


@pytest.mark.parametrize("with_zeros", [True, False])
@pytest.mark.parametrize(
    "usage",
    [on_days(monthly("ME")), on_days(monthly("MS")), on_hours(monthly("ME", 23)), on_hours(monthly("MS"))],
    ids=["last day", "first day", "last hour", "first hour"],
)
def test_a_month_posted_in_one_row_is_priced_as_that_month(usage, with_zeros):
    if not with_zeros:
        usage = take(usage, usage.delivered_ukwh > 0)
    posted, typed = priced(BOOK, "R", usage), priced(BOOK, "R", months(KWH))
    assert kwh(bills_of(usage)) == KWH
    assert [(bill.start, bill.end) for bill in posted.bills] == [(bill.start, bill.end) for bill in typed.bills]
    assert abs(posted.total - typed.total) < 1
    assert posted.estimated
    assert "lone totals" in summarise(usage).warnings[0]


def test_bills_end_on_the_days_they_were_posted_and_later_zeros_are_not_use():
    span = bills_of(on_days({"2025-01-14": 900, "2025-02-12": 800, "2025-03-15": 700}, until="2025-04-01"))
    assert dates(span) == [("2024-12-15", "2025-01-14"), ("2025-01-15", "2025-02-12"), ("2025-02-13", "2025-03-15")]
    assert kwh(span) == [900, 800, 700]


def test_one_month_alone_is_a_month_and_no_spike():
    usage = on_days({"2025-01-31": 900}, until="2025-02-01")
    assert bills_of(usage).periods[0].resolution_minutes == 31 * 1440
    assert summarise(usage).spike is None


def test_a_week_posted_on_one_day_is_a_week():
    usage = on_days(dict.fromkeys(pd.date_range("2025-01-07", periods=5, freq="7D"), 210), until="2025-02-05")
    assert with_postings_stretched(usage).minutes.tolist() == [7 * 1440] * 5
    assert kwh(bills_of(usage)) == pytest.approx([930], abs=3)  # 30 kWh a day


def test_a_day_posted_on_its_last_hour_is_a_day():
    usage = metered("2025-04-01", "2025-05-01", lambda clock: (clock.hour == 23) * (20 + clock.day), minutes=60)
    assert with_postings_stretched(usage).minutes.tolist() == [1440] * 30


def test_real_readings_after_a_new_meter_stay_as_they_are():
    span = bills_of(joined(on_days(monthly("ME")), metered("2025-07-01", "2025-08-01", 1)))
    assert kwh(span) == [*KWH, 744]
    assert [period.resolution_minutes for period in span.periods[-2:]] == [30 * 1440, 15]


@pytest.mark.parametrize(
    "usage",
    [
        on_hours(dict.fromkeys(monthly("MS", 10), 20)),
        on_hours(dict.fromkeys(monthly("WOM-2WED", 2), 1000)),
        on_days({"2025-03-03": 400, "2025-04-02": 500}),
        on_days(dict.fromkeys(pd.date_range("2025-01-01", "2025-06-30", freq="B"), 50)),
        metered("2025-04-01", "2025-05-01", lambda clock: 3 * (clock.hour == 0), minutes=60),
        take(days("2025-01-01", "2025-07-01", 30), np.arange(0, 180, 30)),
    ],
    ids=["a monthly test run", "a kiln", "two days of irrigation", "weekdays only", "a timer", "a few days of a file"],
)
def test_a_load_that_runs_now_and_then_is_left_alone(usage):
    assert with_postings_stretched(usage) is usage


@pytest.mark.parametrize("seed", range(150))
def test_whatever_is_stretched_no_kwh_is_lost_and_no_readings_overlap(seed):
    random = np.random.default_rng(seed)
    usage, rows_a_day = [(on_days({}), 1), (on_hours({}), 24)][seed % 2]
    count, step = len(usage.start), random.choice([1, 7, 14, 30, 61]) * rows_a_day
    posted = np.arange(random.integers(step), count, step)
    posted += random.integers(random.choice([1, 2, 5]), size=len(posted))
    is_used = np.isin(np.arange(count), posted)
    ukwh = is_used * random.integers(1, 2000, count) * 1_000_000
    first = random.integers(count)
    ukwh[first : first + random.choice([0, 1, count // 4])] += 3_000_000
    usage = take(replace(usage, delivered_ukwh=ukwh), (ukwh > 0) | (random.random(count) < random.choice([0, 0.5, 1])))

    stretched = Timeline(usage, ZONE).usage
    assert stretched.delivered_ukwh.sum() == ukwh.sum()
    assert (stretched.minutes > 0).all()
    assert (np.diff(stretched.start) >= stretched.minutes[:-1]).all()
