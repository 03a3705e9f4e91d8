"""Advice where a clause turns on something that the usage and the answers do not settle."""

from decimal import Decimal

import pytest

from tests.loads import advised, year
from tests.paper import AFTERNOONS
from tests.paper_rates import QUESTIONS, adjustment, charge, paper_book, rate
from tests.usage.histories import months

HOME = rate(charge("month", 30), charge("kwh", 10))
STEADY = year(1, minutes=60)
HEAT = charge("answer", 5, answer="heat", second_meter="inside")
HEAT_QUESTION = {"key": "heat", "text": "Heat kWh?", "noun": "heating use", "kind": "number", "unit": "kWh"}


def other(*charges, **more):
    return rate(*charges, code="B", name="Other", offer="optional", **more)


def timed(dollars, peak_cents, rest_cents, *more):
    by_hour = charge("kwh", peak_cents, period="Peak"), charge("kwh", rest_cents, period="Rest")
    return other(charge("month", dollars), *by_hour, *more, hours=AFTERNOONS)


def book(*tariffs, **more):
    return paper_book(*tariffs, questions=[*QUESTIONS, HEAT_QUESTION], rates_confirmed_on="2026-11-01", **more)


def option(advice, code="B"):
    return next(option for option in advice.options if option.schedule == code)


@pytest.mark.parametrize(
    ("percent", "only", "when", "verdict", "words"),
    [
        (5, [], "yes", "switch", "left out the FEE"),
        (5, ["B"], "yes", "too_close", "left out the FEE"),  # In town, $1,260 against $1,236.
        (1, ["B"], "yes", "switch", "left out the FEE"),  # $1,212
        (5, ["B"], "no", "stay", "counted the FEE"),
    ],
)
def test_a_skipped_fee_is_named_and_stops_a_switch_that_it_could_undo(percent, only, when, verdict, words):
    fee = adjustment("FEE", percent, per="bill", when=[f"in_town is {when}"], steady=True, only_schedules=only)
    rates = book(HOME, other(charge("month", 27), charge("kwh", 10)), adjustments=[fee])
    advice = advised(rates, STEADY, "R")
    assert advice.verdict == verdict and words in advice.certainty
    assert "to the cent" in advised(rates, STEADY, "R", in_town="no").certainty


def test_fees_and_tax_do_not_move_the_break_even():
    fees = [
        adjustment("A", 10, per="bill", taxed=False),
        adjustment("B", 20, per="bill", compounds=True),
    ]
    advice = advised(book(HOME, timed(32, 15, 5), adjustments=fees, tax_percent=7), STEADY, "R")
    assert option(advice).why.break_even_percent == 47.3  # 5¢ + 10¢ x share + $24 over 8,760 kWh is 10¢


def test_an_inside_meter_ranges_over_the_hours_that_it_could_run_in():
    # Against $1,236, B is 360 + 2,190 kWh at 30¢ + 6,570 at 6¢ + 3,600 at 5¢, less the 3,600 at their own hours' price:
    # $216 if all are off-peak, or 657 + 84.60 if they fill the peak first.
    advice = advised(book(HOME, timed(30, 30, 6, HEAT)), STEADY, "R", heat=300)
    assert (option(advice).saving_low, option(advice).saving_high) == (Decimal("-139.20"), Decimal("386.40"))
    assert advice.verdict == "too_close" and "hours in which the second meter runs" in advice.certainty


def test_a_member_on_a_second_meter_is_told_which_answer_is_lacking():
    assert "Heat kWh?" in advised(book(HOME, other(charge("kwh", 10), HEAT)), STEADY, "B").certainty


@pytest.mark.parametrize(("percent", "verdict"), [(70, "too_close"), (95, "switch")])
def test_one_months_power_factor_is_tried_on_the_rest(percent, verdict):
    # 80 kW at $7 is $560. At $6 a kVA it is $533 at the usual 90%, $686 at 70% and $505 at 95%.
    rates = book(rate(charge("kw", 7)), other(charge("kva", 6)))
    assert advised(rates, year(80), "R", class_="commercial", power_factor=f"January {percent}").verdict == verdict


@pytest.mark.parametrize(("most", "words"), [(10, "up to 10 a year, and called 1"), (1, "to the cent")])
def test_a_year_with_few_events_is_named(most, words):
    hours = {"start": "14:00", "end": "19:00"}
    program = {"code": "P", "name": "Peak days", "most_a_year": most, "events": [{"day": "2025-07-15", **hours}]}
    program |= {"entered_from": "2025-01-01", "entered_through": "2025-12-31", **hours}
    peak = other(charge("month", 30), charge("kwh", 9), charge("event_kwh", 80, event_program="P"))
    assert words in advised(book(HOME, peak, event_programs=[program]), STEADY, "R").certainty


@pytest.mark.parametrize("first", ["2025-01-01", "2025-07-01"])
@pytest.mark.parametrize(("dollars", "total"), [(40, 660), (50, 748)])
def test_the_coming_year_meets_a_yearly_minimum_once(first, dollars, total):
    # December is $20, then eleven bills of $50 or $60: $570, raised to $600, or $680. The tax is 10%.
    versions = (
        other(charge("month", monthly), charge("kwh", 10), yearly_minimum=600, starts=starts)
        for monthly, starts in ((10, "2020-01-01"), (dollars, "2027-01-15"))
    )
    advice = advised(book(HOME, *versions, tax_percent=10), months([100] * 12, first), "R")
    assert option(advice).coming_year_total == total


@pytest.mark.parametrize(("dollars", "verdict"), [(5, "too_close"), (1, "switch")])
def test_a_skipped_question_stops_a_switch_that_its_charge_could_undo(dollars, verdict):
    # $3 a month less saves $36. In town, $5 a month costs $60, and $1 costs $12.
    cheaper = other(charge("month", 27), charge("kwh", 10), charge("month", dollars, when=["in_town is yes"]))
    assert advised(book(HOME, cheaper), STEADY, "R").verdict == verdict
