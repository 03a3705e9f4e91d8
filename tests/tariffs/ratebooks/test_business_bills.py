"""Bills for businesses, worked out from the rate books. June 2026 has 720 hours and 22 weekdays."""

from datetime import date
from decimal import Decimal

import pytest

from tariffs.engine.refusal import Refusal
from tests.loads import amounts, metered, priced, quantity, year

NIGHT = "2026-06-07 02:00"


def june(kw=0, **more):
    return metered("2026-06-01", "2026-07-01", kw, **more)


def business(coop, schedule, usage, *riders, **answers):
    return priced(coop, schedule, usage, *riders, **{"class_": "commercial", "phase": "three", **answers}).bills[0]


@pytest.mark.parametrize(
    ("answers", "kw"),
    [({}, 60), ({"power_factor": 95}, 60), ({"power_factor": 75}, 72), ({"power_factor": 75, "contract_kw": 80}, 80)],
)
def test_power_factor_comes_before_contract_demand(answers, kw):
    assert amounts(business("piedmont", "GS", june(60), **answers))[1] == f"{kw * 8}.00"


def test_power_factor_corrects_both_demands():
    # 60 and 100 kW become 72 and 120: 72 x $17.50, and 48 x $2.25.
    bill = business("piedmont", "GS-TOD", june(60, kw_at={NIGHT: 100}), power_factor=75)
    assert amounts(bill)[:3] == ["154.00", "1260.00", "108.00"]


def test_an_exempt_account_that_opted_out_pays_no_tax_or_efficiency_rider():
    # 200 kW x $11.25; 144,000 kWh x 4.57¢ and x 0.08¢.
    bill = business("piedmont", "LP", june(200), class_="industrial", tax_exempt="yes", ee_opt_out="yes")
    assert amounts(bill) == ["309.00", "2250.00", "6580.80", "115.20", "17.75"]


def test_pipeline_contract_with_last_years_demands():
    # Half an hour at 3,000 kW across 3 a.m. raises each of two clock hours to 1,500 kW.
    usage = year(1000, kw_at={"2025-06-08 02:45": 3000, "2025-06-08 03:00": 3000})
    answers = {"class_": "industrial", "summer_demand_kw": 1100, "coincident_kw": 600, "summer_demand_paid": 117315}
    bills = priced("piedmont", "LP-PPL-TOD", usage, **answers).bills
    # 1,100 x $21.33; 1,500 x $3.10; 721,000 kWh x 2.22¢.
    assert amounts(bills[5])[:4] == ["10000.00", "23463.00", "4650.00", "16006.20"]
    # January has no summer demand. It trues up 600 x $213.32 against the five summer charges.
    assert amounts(bills[0])[:5] == ["10000.00", "3100.00", "16516.80", "127992.00", "-117315.00"]
    assert not any(bill.estimated for bill in bills)


def test_pipeline_contract_estimates_the_summer_demand_when_it_is_not_given():
    usage = year(lambda clock: 100 * clock.month + (clock.minute - 22.5))
    true_up = {"coincident_kw": 500, "summer_demand_paid": 70000}
    option = priced("piedmont", "LP-PPL-TOD", usage, class_="industrial", **true_up)
    assert [bill.end.month for bill in option.bills if bill.estimated] == [6, 7, 8, 9, 10]
    assert quantity(option.bills[5], "Summer demand") == 700


@pytest.mark.parametrize(("schedule", "words"), [("LP-PPL-TOD", "true-up is left out"), ("MOL", "charge is left out")])
def test_a_bill_with_a_charge_left_out_is_not_called_exact(schedule, words):
    option = priced("piedmont", schedule, june(10), class_="industrial", summer_demand_kw=10)
    assert option.estimated
    assert any(words in flag.text for flag in option.flags)


def test_a_power_factor_keeps_an_exact_half_cent():
    # 50.28 kW x 85 / 70 x $12.25 is $747.915.
    usage = metered("2026-01-01", "2026-02-01", 50.28)
    assert amounts(business("carteret-craven", "MGS-TU", usage, power_factor=70))[1] == "747.92"


@pytest.mark.parametrize(("cost", "paid", "charge"), [(300, 300, "3.75"), (300, 100, "5.00"), (100, 0, "3.75")])
def test_a_riders_minimum_is_held_against_its_own_charges(cost, paid, charge):
    (bill,) = priced(
        "piedmont", "RS", june(0), "SQF", interconnection_cost=cost, interconnection_contribution=paid
    ).bills
    assert sum(line.amount for line in bill.lines if "SQF" in line.source) == Decimal(charge)


def test_metered_outdoor_lighting():
    # 2.5% of $40,000, 1.25% of $10,000, the contract's 30 kW x $3, and 7,200 kWh x 4.50¢.
    bill = business("piedmont", "MOL", june(10), lighting_cost="$40,000", lighting_contribution=10000, contract_kw=30)
    assert amounts(bill)[:4] == ["1000.00", "125.00", "90.00", "324.00"]


def test_selling_all_by_time_of_day():
    # 22 x 16 = 352 on-peak hours x 10 kW x 3.27¢, and 368 x 10 x 2.80¢. Of $3,000, a third was paid up front.
    answers = {"generator_kw": 40, "interconnection_cost": 3000, "interconnection_contribution": 1000}
    bill = business("piedmont", "SGS", june(0, export_kw=10), "QF", **answers)
    assert amounts(bill)[:5] == ["84.00", "60.00", "-10.00", "-115.10", "-103.04"]


@pytest.mark.parametrize(("cost", "charge"), [(0, "3.75"), (300, "3.75"), (900, "9.00")])
def test_the_greater_of_a_charge_and_a_percentage(cost, charge):
    assert amounts(priced("albemarle", "R", june(0), "QF", interconnection_cost=cost).bills[0])[1] == charge


def test_the_lower_of_two_alternatives():
    # Steady: 100 kW x $10.25, 33,000 x 6.51¢ and 39,000 x 5.75¢. One peak: 744.75 kWh x 20.47¢.
    assert amounts(business("albemarle", "MGS", june(100)))[:4] == ["160.00", "1025.00", "2148.30", "2242.50"]
    assert amounts(business("albemarle", "MGS", june(1, kw_at={NIGHT: 100})))[:3] == ["160.00", "152.45", "3.86"]


def test_blocks_sized_by_demand():
    # 720,000 kWh at 1,000 kW: 10,000 x 11.83¢, 115,000 x 5.91¢, 275,000 x 5.10¢, 320,000 x 4.57¢.
    bill = business("albemarle", "LGS", june(1000))
    assert amounts(bill)[:6] == ["1500.00", "9500.00", "1183.00", "6796.50", "14025.00", "14624.00"]
    # At 40 kW the first 125 kWh per kW are only 5,000 kWh, and the next 275 are 11,000.
    assert amounts(business("albemarle", "LGS", june(40)))[2:5] == ["591.50", "561.00", "584.96"]


def test_curtailment_is_credited_up_to_the_demand():
    assert amounts(business("albemarle", "SGS-D", june(30), "CSR", curtailed_kw=70))[4] == "-102.00"


def test_hours_use_fraction_after_the_church_credit():
    # 7,222.5 kWh at 100 kW is a fraction of 0.72225, on 100 kW x ($12.50 - $3.00).
    assert amounts(business("carteret-craven", "MGS", june(10, kw_at={NIGHT: 100}), church="yes"))[1] == "686.14"


@pytest.mark.parametrize(
    ("coop", "schedule", "answers", "top_up"),
    [
        ("carteret-craven", "SGS", {"transformer_kva": 75}, "14.50"),
        ("carteret-craven", "SFL", {"transformer_kva": 75, "project_investment": 9000}, "130.00"),
        ("randolph", "GS27", {"transformer_kva": 300}, "81.60"),
        ("albemarle", "MGS", {"contract_minimum": 450}, "290.00"),
    ],
)
def test_minimums(coop, schedule, answers, top_up):
    assert amounts(business(coop, schedule, june(0), **answers))[1] == top_up


def test_sixty_minute_demand_and_the_primary_discount():
    # A quarter hour at 50 kW makes an hour of 20. On-peak 10 x $15.78, 20 x $5, 900 x 9.12¢ and 6,310 x 4.73¢.
    bill = business("randolph", "GS27TOU", june(10, kw_at={NIGHT: 50}), primary="member_owned")
    assert amounts(bill)[:6] == ["75.00", "157.80", "100.00", "82.08", "298.46", "-31.92"]


def test_the_demand_minimum_has_no_discount():
    # 2,000 kW x $9.07, less 5%, with the $630 charge, is 277 short of the demand charge.
    bill = business("randolph", "LP27", june(0), primary="member_owned", contract_kw=2000)
    assert amounts(bill)[:4] == ["630.00", "18140.00", "-907.00", "277.00"]


def test_a_missing_alternative_makes_the_bill_a_ceiling():
    option = priced("randolph", "GS27", june(10), class_="commercial")
    assert amounts(option.bills[0])[:2] == ["42.00", "1108.08"]
    assert option.at_most
    assert any("this much or less" in flag.text for flag in option.flags)


@pytest.mark.parametrize(
    ("coop", "rider", "area", "demand", "energy"),
    [
        # 2,000 kWh x 12,000 Btu is 24 million Btu, or 173.28 gallons at $4. At 10,000 Btu it is 144.4 gallons.
        ("carteret-craven", "COG", {}, "-1200.00", "-693.12"),
        ("randolph", "MOG", {}, "-1275.00", "-693.12"),
        ("randolph", "MOG", {"control_area": "duke"}, "-1275.00", "-577.60"),
    ],
)
def test_a_standby_generator_is_paid_for_energy_in_the_month_it_ran(coop, rider, area, demand, energy):
    answers = {"load_drop_kw": 400, "standby_generator_kw": 300, "dispatch_kwh": "July 2,000", "diesel_price": "$4.00"}
    usage = metered("2026-06-01", "2026-08-01", 600)
    bills = priced(coop, "LP" if rider == "COG" else "LP27", usage, rider, class_="industrial", **answers, **area).bills
    paid = [[str(line.amount) for line in bill.lines if line.kind == "payment"] for bill in bills]
    assert paid == [[demand], [demand, energy]]


def test_large_volume_green_power_bills_at_least_100_blocks():
    assert Decimal("250.00") in [
        line.amount for line in business("albemarle", "MGS", june(1), "REN-1", green_blocks=40).lines
    ]


def test_a_rider_that_ended_is_priced_only_up_to_its_last_day():
    assert "12.00" in amounts(
        business("carteret-craven", "SGS", june(1), "GP-1", green_blocks=3, day=date(2016, 3, 31))
    )
    with pytest.raises(Refusal, match="GP-1 has no rates in force"):
        business("carteret-craven", "SGS", june(1), "GP-1", green_blocks=3, day=date(2016, 4, 1))
