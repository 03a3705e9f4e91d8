from decimal import Decimal

import numpy as np
import pytest

from estimator.usage.spikes import without_spikes
from estimator.usage.summary import summarise
from tests.loads import advised, metered, priced, year
from tests.paper import flat, paper, price, schedule, timed
from tests.usage.histories import bills_of, days, kwh, without

BOOK = paper(flat(), timed(), schedule("PEAK", price("kw", 10)))


def april(**more):
    return metered("2025-04-01", "2025-05-01", 2, **more)


def late(first, quarters):
    """2 kW that reads zero for some quarter hours, and then all at once."""
    times = [str(np.datetime64(first, "m") + 15 * quarter) for quarter in range(quarters + 1)]
    return dict.fromkeys(times[:-1], 0) | {times[-1]: 2 * (quarters + 1)}


@pytest.mark.parametrize("quarters", [1, 3, 12, 200])
@pytest.mark.parametrize("is_a_gap", [False, True])
def test_a_catch_up_reading_keeps_its_kwh_and_sets_no_demand(quarters, is_a_gap):
    readings = late("2025-04-15T06:00", quarters)
    usage = april(kw_at=readings)
    if is_a_gap:
        usage = without(usage, min(readings), max(readings))
    energy, demand = priced(BOOK, "FLAT", usage), priced(BOOK, "PEAK", usage)
    assert (energy.total, energy.estimated) == (144, False)  # 720 hours at 2 kW and 10¢
    assert demand.estimated
    assert demand.low == demand.total == 20  # 2 kW at $10
    assert "make up for the zeros or the gap" in summarise(usage).warnings[0]


def test_the_peak_may_have_come_while_the_meter_was_silent():
    assert priced(BOOK, "PEAK", april(kw_at=late("2025-04-15T17:00", 12))).high > 20


def test_it_does_not_move_the_morning_into_the_peak():
    # 180 hours on peak at 15¢ and 540 off at 5¢, at 2 kW: $108. As read, 12 kWh more are on peak: $109.20.
    bill = priced(BOOK, "TIMED", april(kw_at=late("2025-04-15T06:00", 24)))
    assert bill.estimated
    assert abs(bill.total - 108) < Decimal("0.10")


def test_it_is_no_spike_to_be_left_out():
    usage = april(kw_at=late("2025-04-15T06:00", 100))
    assert summarise(usage).spike is None
    assert without_spikes(usage) is usage


def test_one_across_two_bills_is_shared_and_leaves_the_rest_exact():
    usage = metered("2025-04-01", "2025-07-01", 2, kw_at=late("2025-04-30T23:45", 1))
    assert kwh(bills_of(usage)) == [1440, 1488, 1440]
    assert [bill.estimated for bill in priced(BOOK, "FLAT", usage).bills] == [True, True, False]


def test_a_day_may_catch_up_too():
    usage = days("2025-04-01", "2025-05-01", np.array([30] * 10 + [0, 0, 0, 120] + [30] * 16))
    span = bills_of(usage)
    assert span.periods[0].caught_up
    assert kwh(span) == [900]


def shop(clock):
    return np.select([(clock.hour == 8) & (clock.minute == 0), (clock.hour >= 8) & (clock.hour < 18)], [25, 5], 0)


OFF = dict.fromkeys(late("2025-04-15T06:00", 11), 0)


@pytest.mark.parametrize(
    ("usage", "kw"),
    [
        (april(kw_at=OFF | {"2025-04-15T09:00": 25, "2025-04-15T09:15": 24}), 25),
        (april(kw_at=OFF | {"2025-04-15T09:00": 6}), 6),
        (metered("2025-04-01", "2025-05-01", shop), 25),
        (metered("2025-04-01", "2025-05-01", lambda clock: 9 * ((clock.hour == 5) & (clock.minute == 0))), 9),
    ],
    ids=["it stays on", "it is far less than was missed", "a shop opens", "a pump on a timer"],
)
def test_a_load_that_is_off_and_then_on_is_measured(usage, kw):
    bill = priced(BOOK, "PEAK", usage)
    assert (bill.total, bill.estimated) == (10 * kw, False)
    assert summarise(usage).warnings == []


def test_the_lead_names_it():
    advice = advised(paper(flat(), timed()), year(2, kw_at=late("2025-04-15T06:00", 40)), "FLAT")
    assert "reported some use late" in advice.certainty
