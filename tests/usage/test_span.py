from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimator.usage.readers.merging import take
from tariffs.engine.refusal import Refusal
from tests.loads import metered, year
from tests.usage.histories import bills_of, days, demand, joined, kwh, months, share, totals, year_of

BILLS = [1800.123, 1500, 1100, 800, 850, 1200, 1500, 1450.5, 1100, 800, 1100, 1600]


def test_complete_quarter_hours_pass_through_untouched():
    usage = year(1, kw_at={"2025-07-01 15:15": 9})
    span = year_of(usage)
    assert np.shares_memory(span.load.delivered_ukwh, usage.delivered_ukwh)
    assert (span.variants, span.notes) == ((), ())
    assert demand(span)[6] == 9


def test_hourly_readings_are_exact_but_for_short_peaks():
    span = year_of(year(1, minutes=60, kw_at={"2025-07-01 15:00": 10}))
    loads = (span.load, *span.variants)
    best, high, low = (demand(span, load)[6] for load in loads)
    # Real homes whose highest hour is 8 to 12 kW have a highest quarter hour of about 1.19 times that.
    assert 10 < low < best == pytest.approx(11.9, abs=0.3)
    assert best < high
    assert [demand(span, load, minutes=60)[6] for load in loads] == [10, 10, 10]
    assert 10 < demand(span, minutes=30)[6] < best
    assert 1 < demand(span, between=(6, 10))[6] < 4


def test_half_hours_and_businesses_hide_less_of_a_peak():
    assert 5 < demand(year_of(year(5, minutes=30)))[0] < demand(year_of(year(5, minutes=60)))[0]
    # Real businesses have a highest quarter hour of about 1.05 times their highest hour.
    assert demand(year_of(year(100, minutes=60), class_="commercial"))[0] == pytest.approx(105, abs=2)


def test_quarter_hours_beside_hourly_readings_keep_their_real_peak():
    fine = metered("2025-07-10", "2025-08-01", 1, minutes=5, kw_at={"2025-07-20 15:05": 31})
    assert demand(bills_of(joined(metered("2025-07-01", "2025-07-10", 1, minutes=60), fine))) == pytest.approx([11])


@pytest.mark.parametrize("zone", ["America/New_York", "America/Los_Angeles", "America/Phoenix", "Asia/Kolkata"])
def test_every_load_keeps_each_bills_total(zone):
    span = year_of(months(BILLS, received=123.456, zone=zone))
    assert len(span.variants) == 4
    assert not any(period.filled for period in span.periods)
    for load in (span.load, *span.variants):
        assert kwh(span, load) == BILLS
        assert kwh(span, load, "received") == [123.456] * 12


def test_days_keep_their_totals_through_both_clock_changes():
    daily = np.arange(365) % 7 * 5.001
    span = year_of(days("2025-01-01", "2026-01-01", daily))
    for load in (span.load, *span.variants):
        by_day = np.bincount(load.clock // 1440 - load.clock[0] // 1440, load.delivered_ukwh)
        assert by_day.tolist() == np.rint(daily * 1e6).tolist()


@pytest.mark.parametrize("hours", [(6, 10), (14, 19), (17, 21), (7, 23)])
def test_the_range_lies_on_both_sides_for_any_window(hours):
    span = year_of(months(BILLS))
    shares = [share(span, *hours, load, on="weekdays").mean() for load in span.variants]
    demands = [demand(span, load, between=hours).sum() for load in span.variants]
    assert min(shares) * 1.05 < share(span, *hours, on="weekdays").mean() < max(shares) / 1.05
    assert min(demands) * 1.2 < demand(span, between=hours).sum() < max(demands) / 1.2


def test_demand_from_bills_is_far_above_the_averaged_shape():
    span = year_of(months(BILLS))
    assert demand(span, between=(14, 19), minutes=60).min() > 1.5 * np.min(BILLS) / 720
    assert (demand(span) > demand(span, between=(14, 19))).all()


def test_summer_excess_goes_to_the_afternoon_and_winter_excess_to_the_early_morning():
    flat, seasonal = year_of(months([800] * 12)), year_of(months(BILLS))
    assert share(seasonal, 13, 19)[6] > 1.1 * share(flat, 13, 19)[6]
    assert share(seasonal, 3, 7)[0] > 1.1 * share(flat, 3, 7)[0]


def test_a_stated_demand_holds_in_every_load_and_flattens_the_hours():
    span = year_of(months([70_000] * 12, kw=110), class_="commercial", business_type="office")
    assert {period.stated_kw for period in span.periods} == {Decimal(110)}
    for load in (span.load, *span.variants):
        assert demand(span, load).tolist() == [110] * 12
        assert load.delivered_ukwh.max() < 112e6


def test_exports_fall_in_daylight_and_purchases_move_out_of_it():
    solar = year_of(months(BILLS, received=400))
    assert share(solar, 6, 21, flow="received").min() > 0.999
    assert share(solar, 10, 15).mean() < 0.5 * share(year_of(months(BILLS)), 10, 15).mean()


def test_a_vehicle_moves_use_to_its_hours_and_is_called_an_assumption():
    none = year_of(months(BILLS))
    overnight, evening = (year_of(months(BILLS), has_ev="yes", ev_charging=when) for when in ("overnight", "evening"))
    assert share(overnight, 23, 5).mean() > share(none, 23, 5).mean() + 0.1
    assert demand(evening, between=(17, 21)).sum() > 1.2 * demand(overnight, between=(17, 21)).sum()
    assert any("assumption" in note and "overnight" in note for note in overnight.notes)
    assert not any("assumption" in note for note in none.notes)


@pytest.mark.parametrize(
    ("answers", "hours", "on", "least"),
    [
        ({"business_type": "office"}, (8, 18), "weekdays", 0.42),
        ({"business_type": "school"}, (8, 18), "weekdays", 0.42),
        ({"church": "yes"}, (8, 13), "weekends", 0.1),
        ({"sports_field": "yes"}, (18, 22), "every_day", 0.7),
        ({"class_": "industrial"}, (6, 18), "weekdays", 0.5),
    ],
)
def test_a_business_is_busy_in_the_hours_of_its_kind(answers, hours, on, least):
    span = year_of(months([9000] * 12), **{"class_": "commercial", **answers})
    assert share(span, *hours, on=on).mean() > least
    assert any("assumption" in note for note in span.notes)


def test_an_empty_house_costs_no_energy_and_no_demand():
    span = year_of(months([0] * 4))
    assert (sum(kwh(span)), demand(span).sum()) == pytest.approx((0, 0), abs=1e-4)


def test_the_same_input_gives_the_same_loads():
    first, second = year_of(months(BILLS[:7])), year_of(months(BILLS[:7]))
    for one, other in zip((first.load, *first.variants), (second.load, *second.variants), strict=True):
        assert np.array_equal(one.delivered_ukwh, other.delivered_ukwh)
        assert np.array_equal(one.peak_kw[15], other.peak_kw[15])


@st.composite
def patchwork(draw):
    """Stretches of any resolution, with holes within and between them."""
    day, parts = pd.Timestamp("2024-01-01") + pd.Timedelta(days=draw(st.integers(0, 400))), []
    for _part in range(draw(st.integers(1, 4))):
        until = day + pd.Timedelta(days=draw(st.integers(1, 150)))
        kw, export_kw = draw(st.sampled_from([0, 0.013, 1.7, 900])), draw(st.sampled_from([0, 0, 0.4]))
        step = draw(st.sampled_from([10, 15, 30, 60, -1, -7, -30, -61]))
        if step > 0:
            part = metered(day, until, kw, minutes=step, export_kw=export_kw)
        else:
            edges = pd.date_range(day, until, freq=f"{-step}D").union([until])
            part = totals(edges, -step * 24 * kw, received=-step * export_kw)
        missing = draw(st.lists(st.integers(1, len(part.start)), max_size=3))
        parts.append(take(part, ~np.isin(np.arange(len(part.start)), missing)))
        day = until + pd.Timedelta(days=draw(st.sampled_from([0, 0, 1, 40, 400])))
    return replace(joined(*parts), stated_kw=None)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(patchwork(), st.sampled_from([None, 15, 31]), st.sampled_from([{}, {"has_ev": "yes"}, {"class_": "commercial"}]))
def test_any_history_gives_sound_loads_or_a_refusal(usage, read_day, answers):
    with suppress(Refusal):
        spans = year_of(usage, read_day, **answers), bills_of(usage, read_day, **answers)
        assert len(spans[0].periods) == 12
        for span in spans:
            for load in (span.load, *span.variants):
                check_load(usage, span, load)


def check_load(usage, span, load):
    assert np.array_equal(load.start[1:], (load.start + load.minutes)[:-1])
    assert 0 < load.minutes.min() <= load.minutes.max() <= 60
    assert load.delivered_ukwh.min() >= 0 <= load.received_ukwh.min()
    assert all(np.isfinite(peak).all() and len(peak) == len(load.start) for peak in load.peak_kw.values())
    day = usage.clock.astype("datetime64[m]").astype("datetime64[D]")
    for period, total in zip(span.periods, kwh(span, load), strict=True):
        if not period.filled:
            assert total == usage.delivered_ukwh[(day >= period.first) & (day <= period.last)].sum() / 1e6
