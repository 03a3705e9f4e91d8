from dataclasses import replace
from decimal import Decimal

import pytest

from tests.loads import advised, metered, priced
from tests.paper import flat, paper, price, rider
from tests.usage.histories import days, joined, months

PAYMENT = price("received_kwh", 3, effect="payment")
BILLING, METERING = rider("NB", PAYMENT, generation="net_billing"), rider("NM", PAYMENT, generation="net_metering")
BOOK = paper(flat(), BILLING, METERING)


def net(usage):
    return replace(usage, net_only=True)


# Each day of July, 16 kWh come in and 20 go out. Net billing is $49.60 less $18.60. Net metering pays for 124 kWh.
DAILY, MONTHLY = days("2025-07-01", "2025-08-01", 0, received=4), months([0], "2025-07-01", received=124)


@pytest.mark.parametrize("usage", [net(DAILY), net(MONTHLY), DAILY], ids=["days", "a month", "stored with no mark"])
def test_net_totals_settle_net_metering_and_nothing_else(usage):
    metering, billing, alone = (priced(BOOK, "FLAT", usage, *riders) for riders in (["NM"], ["NB"], []))
    assert (metering.low, metering.high, metering.estimated) == (Decimal("-3.72"), Decimal("-3.72"), False)
    assert billing.estimated
    assert billing.low < 31 < billing.high
    assert alone.estimated
    assert alone.low < Decimal("49.60") < alone.high
    assert any("only what you took less what you sent back" in note for note in billing.notes)


def test_totals_of_both_flows_settle_net_billing():
    bill = priced(BOOK, "FLAT", days("2025-07-01", "2025-08-01", 16, received=20), "NB")
    assert (bill.total, bill.estimated) == (31, False)


def test_months_with_both_flows_stay_exact_beside_net_ones():
    usage = net(joined(DAILY, days("2025-08-01", "2025-09-01", 16, received=20)))
    assert [bill.estimated for bill in priced(BOOK, "FLAT", usage, "NB").bills] == [True, False]


def test_a_net_that_is_never_negative_hides_energy_only_behind_a_generator():
    usage = net(months([300], "2025-07-01"))
    plain = priced(BOOK, "FLAT", usage)
    assert (plain.total, plain.estimated) == (30, False)
    for bill in (priced(BOOK, "FLAT", usage, "NB"), priced(BOOK, "FLAT", usage, generator_kw=5)):
        assert bill.estimated
        assert 30 < bill.low < bill.high


def test_the_size_of_the_panels_narrows_the_range():
    unknown, known = priced(BOOK, "FLAT", net(DAILY), "NB"), priced(BOOK, "FLAT", net(DAILY), "NB", generator_kw=6)
    assert unknown.low < known.low < 31 < known.high < unknown.high


@pytest.mark.parametrize(("minutes", "is_estimated"), [(60, True), (15, False)])
def test_net_hours_hide_a_little_and_quarter_hours_count_as_measured(minutes, is_estimated):
    def is_sunny(clock):
        return (clock.hour >= 9) & (clock.hour < 17)

    usage = metered(
        "2025-07-01", "2025-08-01", lambda at: ~is_sunny(at), export_kw=lambda at: 2.5 * is_sunny(at), minutes=minutes
    )
    bill = priced(BOOK, "FLAT", net(usage), "NB")
    assert bill.low == bill.total == 31
    assert (bill.estimated, bill.high > 31) == (is_estimated, is_estimated)


def test_the_lead_names_the_doubt_only_where_it_bears():
    usage = net(days("2025-01-01", "2026-01-01", 0, received=4))
    assert "shows only the net" in advised(paper(flat(), BILLING), usage, "FLAT", "NB").certainty
    assert "shows only the net" not in advised(paper(flat(), METERING), usage, "FLAT", "NM").certainty
