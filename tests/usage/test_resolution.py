"""Readings that were cut from longer ones are not taken for measured."""

from dataclasses import replace

import numpy as np
import pytest

from estimator.usage.resolution import at_true_resolution
from estimator.usage.summary import summarise
from tests.loads import metered, priced, year
from tests.paper import paper, price, schedule, timed

DEMAND = paper(schedule("KW", price("kw", 10)))


def real(minutes, first="2025-01-01", until="2026-01-01"):
    """To the watt-hour."""
    usage = metered(first, until, minutes=minutes)
    wh = np.random.default_rng(minutes).gamma(2, 10 * minutes, len(usage.start)).astype(np.int64)
    return replace(usage, delivered_ukwh=1000 * wh)


def cut(usage, parts, rounding="exact"):
    wh = usage.delivered_ukwh // 1000
    ukwh = {
        "exact": np.repeat(usage.delivered_ukwh // parts, parts),
        "each rounded": np.repeat(np.rint(wh / parts).astype(np.int64), parts) * 1000,
        "remainder last": (wh[:, None] // parts + (np.arange(parts) == parts - 1) * (wh[:, None] % parts)).ravel()
        * 1000,
        "remainder shared": (wh[:, None] // parts + (np.arange(parts) < wh[:, None] % parts)).ravel() * 1000,
    }[rounding]
    length = int(usage.minutes[0]) // parts
    start = (usage.start[:, None] + length * np.arange(parts)).ravel()
    offset, minutes = np.repeat(usage.offset, parts), np.full(len(start), length)
    return replace(usage, start=start, minutes=minutes, offset=offset, delivered_ukwh=ukwh, received_ukwh=0 * ukwh)


@pytest.mark.parametrize("rounding", ["exact", "each rounded", "remainder last", "remainder shared"])
@pytest.mark.parametrize(("minutes", "parts"), [(60, 12), (60, 4), (60, 2), (30, 2), (15, 3)])
def test_equal_parts_are_joined_again(minutes, parts, rounding):
    usage = cut(real(minutes), parts, rounding)
    joined = at_true_resolution(usage)
    assert set(joined.minutes) == {minutes}
    assert joined.delivered_ukwh.sum() == usage.delivered_ukwh.sum()
    assert f"{minutes}-minute totals cut into equal parts" in summarise(usage).warnings[0]


def test_cut_hours_are_priced_as_the_hours_themselves():
    hours, quarters = (priced(DEMAND, "KW", usage) for usage in (real(60), cut(real(60), 4)))
    assert (quarters.low, quarters.total, quarters.high) == (hours.low, hours.total, hours.high)
    assert quarters.low < quarters.high


def test_a_days_total_spread_over_its_hours_does_not_settle_the_time_of_day():
    usage = year(lambda clock: 1 + clock.dayofyear * 7 % 10 / 10, minutes=60)
    assert set(at_true_resolution(usage).minutes) == {23 * 60, 24 * 60, 25 * 60}
    option = priced(paper(timed()), "TIMED", usage)
    assert option.low < option.high


def test_only_the_months_before_a_meter_was_changed_are_estimates():
    old, new = cut(real(60, until="2025-05-01"), 4), real(15, first="2025-05-01")
    names = ("start", "minutes", "offset", "delivered_ukwh", "received_ukwh")
    usage = replace(old, **{name: np.append(getattr(old, name), getattr(new, name)) for name in names})
    assert [bill.estimated for bill in priced(DEMAND, "KW", usage).bills] == [True] * 4 + [False] * 8


def test_a_few_missing_quarters_do_not_hide_it():
    usage = cut(real(60), 4)
    kept = np.arange(len(usage.start)) % 501 != 7
    names = ("start", "minutes", "offset", "delivered_ukwh", "received_ukwh")
    joined = at_true_resolution(replace(usage, **{name: getattr(usage, name)[kept] for name in names}))
    assert np.mean(joined.minutes == 60) > 0.95


@pytest.mark.parametrize(
    "usage",
    [
        pytest.param(real(15), id="a real meter"),
        pytest.param(replace(real(15), delivered_ukwh=real(15).delivered_ukwh // 500_000 * 500_000), id="coarse steps"),
        pytest.param(year(2), id="a steady load"),
        pytest.param(year(0), id="an empty home"),
        pytest.param(year(lambda clock: 3 * (clock.hour < 6)), id="lights on a timer"),
    ],
)
def test_other_readings_are_left_as_they_are(usage):
    assert at_true_resolution(usage) is usage
    assert summarise(usage).warnings == []


@pytest.mark.parametrize("multiplier", [1, 40])
def test_a_meters_hour_need_not_be_the_clocks(multiplier):
    usage = cut(real(60), 4, "remainder last")
    late = replace(usage, delivered_ukwh=multiplier * np.roll(usage.delivered_ukwh, 1))
    assert np.mean(at_true_resolution(late).minutes == 60) > 0.99


def test_a_few_monthly_totals_spread_evenly_do_not_settle_demand():
    usage = metered("2025-01-01", "2025-04-01", lambda clock: 1 + clock.month / 7)
    assert all(bill.estimated for bill in priced(DEMAND, "KW", usage).bills)
