"""Clauses on how kWh and demand are measured, against bills worked out on paper. There is no tax."""

from decimal import Decimal

import pytest

from tariffs.engine.refusal import Refusal
from tests.loads import advised, amounts, metered, priced, year
from tests.paper import flat, paper, price, schedule

SUMMER_AFTERNOONS = {
    "seasons": [{"name": "Summer", "months": [6, 7, 8, 9]}],
    "windows": [{"period": "Peak", "season": "Summer", "days": "weekdays", "start": "14:00", "end": "19:00"}],
    "other_hours": "Rest",
}
APPARENT = schedule("A", price("kva", 6), price("kvar", 0.5))


def april(kw, **more):
    return metered("2025-04-01", "2025-05-01", kw, **more)


def flags(option):
    return " ".join(flag.text for flag in option.flags)


def test_kva_and_kvar_follow_the_power_factor():
    [bill] = priced(paper(APPARENT), "A", april(80), power_factor=80).bills
    # 80 / 0.8 = 100 kVA at $6; 80 x 0.6 / 0.8 = 60 kVAR at $0.50.
    assert (amounts(bill), [line.unit for line in bill.lines]) == (["600.00", "30.00"], ["kVA", "kVAR"])
    assert not bill.estimated


def test_a_month_with_no_power_factor_is_an_estimate_at_ninety_percent():
    option = priced(paper(APPARENT), "A", metered("2025-04-01", "2025-06-01", 90), power_factor="April 100")
    # April: 90 kVA and no kVAR. May: 100 kVA, and 43.589 kVAR.
    assert [(amounts(bill), bill.estimated) for bill in option.bills] == [
        (["540.00"], False),
        (["600.00", "21.79"], True),
    ]
    assert "90%" in flags(option)


def test_a_kva_rate_is_not_advised_without_a_power_factor():
    book = paper(flat(), schedule("A", price("kwh", 8), price("kva", 1)))
    assert advised(book, year(1), "FLAT").recommended.schedule == "FLAT"
    assert advised(book, year(1), "FLAT", power_factor=80).recommended.schedule == "A"


def test_a_ratchet_on_summer_afternoons_bills_in_october_too():
    demand = price("kw", 0, period="Peak", blocks=[{"up_to": 3, "price": 0}, {"price": 5.55}])
    rule = {"minutes": 60, "ratchet_percent": 100, "ratchet_period": "Peak"}
    rate = schedule("A", price("month", 28), price("kwh", 7.181), demand, hours=SUMMER_AFTERNOONS, demand=rule)
    option = priced(paper(rate), "A", metered("2025-09-01", "2025-11-01", 1, minutes=60, kw_at={"2025-09-03 15:00": 8}))
    # $28 and 5 kW at $5.55, with 727 kWh ($52.21) and then 744 ($53.43).
    assert [str(bill.total) for bill in option.bills] == ["107.96", "109.18"]
    winter = priced(paper(rate), "A", april(9, minutes=60))
    assert winter.estimated
    assert "before your first bill" in flags(winter)


def test_whole_kwh_are_billed_and_adjusted():
    adjustment = {"code": "PCA", "name": "PCA", "source": "S", "factors": [{"starts": "2020-01-01", "cents": 5}]}
    book = paper(flat(whole_kwh=True), adjustments=[adjustment])
    # 720.432 kWh are billed as 720, and 720.5 as 721.
    assert amounts(priced(book, "FLAT", april(1.0006)).bills[0]) == ["72.00", "36.00"]
    assert amounts(priced(book, "FLAT", april(1, kw_at={"2025-04-02 10:00": 3})).bills[0]) == ["72.10", "36.05"]


@pytest.mark.parametrize(("rounding", "dollars"), [("whole", "242.09"), ("tenth", "239.84"), ("exact", "239.61")])
def test_demand_is_rounded(rounding, dollars):
    # 43, 42.6 and 42.56 kW at $5.63.
    book = paper(schedule("A", price("kw", 5.63), demand={"rounding": rounding}))
    assert priced(book, "A", april(42.56)).total == Decimal(dollars)


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        # A steady kW is 730 kWh a month: 672 in February, and 744 in the longest months.
        ("average_kWh at least 730", ""),
        ("average_kWh at least 1200", "Needs average monthly use of at least 1,200 kWh. Yours averaged 730 kWh."),
        ("kWh over 740", ""),
        ("kWh at most 740", "Needs use that never passes 740 kWh. Yours ran from 672 to 744 kWh a month."),
        ("kWh at least 672 in 12 months", ""),
        ("kWh over 672 in 12 months", "Needs use over 672 kWh in every month. Yours ran from 672 to 744 kWh a month."),
    ],
)
def test_eligibility_by_kwh(rule, reason):
    advice = advised(paper(flat(), flat("A", 5, offer="optional", rules=[rule])), year(1, minutes=60), "FLAT")
    assert "".join(left_out.reason for left_out in advice.not_eligible) == reason
    assert advice.recommended.schedule == ("FLAT" if reason else "A")


@pytest.mark.parametrize("least_kwh", [650, 700, 750])
def test_part_of_a_year_does_not_settle_a_close_rule_on_kwh(least_kwh):
    book = paper(flat(), flat("A", 5, offer="optional", rules=[f"average_kWh at least {least_kwh}"]))
    usage = metered("2025-07-01", "2025-09-01", 1, minutes=60)
    assert advised(book, usage, "FLAT").recommended.schedule == "FLAT"
    assert "no longer qualify for Plan A." not in advised(book, usage, "A").headline


def test_kwh_without_its_capital_is_named():
    with pytest.raises(Refusal, match='as "average_kWh"'):
        paper(flat(rules=["average_kwh over 5"]))
