"""Banked credit and a ratchet count the same, whichever month the usage starts in."""

import pytest

from tests.loads import advised, metered
from tests.paper import flat, paper, price, rider, schedule

STARTS = [("2025-01-01", "2026-01-01"), ("2025-05-01", "2026-05-01"), ("2025-09-01", "2026-09-01")]


def sunny_summer(clock):
    return 3 * clock.month.isin([6, 7, 8])


@pytest.mark.parametrize(("first", "until"), STARTS)
@pytest.mark.parametrize(
    ("generation", "carried", "cents", "total"),
    [
        # 6,624 kWh are sent out. After the true-up in May, they cover as many of the 8,760 that are used.
        ("net_metering", "kwh", 2, "213.60"),
        # They earn $529.92, which waits for the later bills.
        ("net_billing", "dollars", 8, "346.08"),
    ],
)
def test_a_bank_is_spent_whatever_the_first_month(first, until, generation, carried, cents, total):
    paid = price("received_kwh", cents, effect="payment")
    buyer = rider("BANK", paid, generation=generation, carry_forward=carried, true_up_month=5)
    advice = advised(
        paper(flat(), buyer), metered(first, until, 1, export_kw=sunny_summer), "FLAT", "BANK", generator_kw=5
    )
    assert str(advice.current.total) == total
    opens_with_credit = first != "2025-05-01"
    assert advice.current.estimated is opens_with_credit
    assert ("settled year" in advice.certainty) is opens_with_credit


@pytest.mark.parametrize(("first", "until"), STARTS)
def test_a_ratchet_is_priced_whatever_the_first_month(first, until):
    ratchet = schedule("KW", price("kwh", 4), price("kw", 5), demand={"ratchet_percent": 80})
    usage = metered(first, until, lambda clock: 1 + 19 * ((clock.month == 8) & (clock.day == 5) & (clock.hour == 3)))
    advice = advised(paper(flat(), ratchet), usage, "FLAT")
    # 8,779 kWh at 4¢, one month at 20 kW and eleven at 16. Without the ratchet it would beat the $877.90 on FLAT.
    assert [(option.schedule, str(option.total)) for option in advice.options] == [
        ("FLAT", "877.90"),
        ("KW", "1331.16"),
    ]
