"""A rate or rider stands until the member's usage or answers rule it out, and then they are told to move."""

import pytest

from tests.loads import advised, midday, year
from tests.paper import flat, paper, price, rider, schedule, timed
from tests.usage.histories import months

SMALL = flat("SMALL", rules=["demand at most 50"])
LARGE = flat("LARGE", 12, rules=["demand over 50"])
BURST = year(1, kw_at={"2025-05-06 03:00": 61})


def picked(advice):
    return [advice.recommended.schedule, *advice.recommended.riders]


def test_an_outgrown_rate_gives_way_to_the_cheapest_open_one_though_it_costs_more():
    advice = advised(paper(SMALL, LARGE, flat("DEAR", 13, offer="optional")), BURST, "SMALL")
    # 8,775 kWh at 2¢ more: $877.50 is shown as $878, and goes to $1,053.
    assert (advice.verdict, picked(advice), str(advice.saving)) == ("switch", ["LARGE"], "-175.50")
    assert advice.headline == (
        "Switch to Plan LARGE: you no longer qualify for Plan SMALL. You would pay about $175 more a year."
    )
    assert advice.must_move == "Plan SMALL: Needs demand that never passes 50 kW. Yours peaked at 61 kW."
    assert advice.certainty.startswith(advice.must_move)


def test_a_rate_whose_rule_the_member_denies_is_left():
    book = paper(flat(), flat("CAR", 8, offer="optional", rules=["has_ev is yes"]))
    assert picked(advised(book, year(1), "CAR")) == ["CAR"]
    assert picked(advised(book, year(1), "CAR", has_ev="no")) == ["FLAT"]


def test_a_rider_whose_rule_the_member_denies_is_dropped_and_the_rate_kept():
    book = paper(flat(), rider("TANK", price("month", 2, effect="credit"), rules=["electric_water_heater is yes"]))
    advice = advised(book, year(1), "FLAT", "TANK", electric_water_heater="no")
    assert (advice.verdict, picked(advice), advice.saving) == ("switch", ["FLAT"], -24)
    assert advice.headline.startswith("Keep your rate, but you no longer qualify for Rider TANK.")


def test_a_rate_that_cannot_take_a_generators_power_is_left():
    solar = schedule("SUN", price("kwh", 11), price("received_kwh", 3, effect="payment"), generation="net_billing")
    advice = advised(paper(flat(), solar), year(1, export_kw=midday(2)), "FLAT", generator_kw=3)
    assert (picked(advice), bool(advice.must_move)) == (["SUN"], True)


def test_a_demand_that_is_only_estimated_forces_no_move():
    # Hours of 49 kW may or may not hide a quarter over 50.
    advice = advised(
        paper(SMALL, LARGE), year(1, minutes=60, kw_at={"2025-05-06 03:00": 48}), "SMALL", class_="commercial"
    )
    assert (picked(advice), advice.must_move) == (["SMALL"], "")
    assert "check that Plan SMALL is open to you" in advice.certainty


def test_monthly_totals_that_a_flat_load_could_have_used_force_no_move():
    # 32,000 kWh in a month is 43 to 48 kW on average. Most businesses that use so much do pass 50 kW.
    advice = advised(paper(SMALL, LARGE), months([32_000] * 12), "SMALL", class_="commercial")
    assert (advice.verdict, advice.must_move) == ("too_close", "")
    assert advice.headline.startswith("You may no longer qualify for Plan SMALL: that depends on the kW on your bills.")


def test_a_mean_load_over_the_limit_forces_a_move_even_from_monthly_totals():
    # 45,000 kWh in a month is over 60 kW on average.
    advice = advised(paper(SMALL, LARGE), months([45_000] * 12), "SMALL", class_="commercial")
    assert picked(advice) == ["LARGE"]


@pytest.mark.parametrize(
    "rules",
    [
        ["standby_generator_kw over 0"],
        ["curtailed_kw at least 25"],
        ["standby_generator_kw over 0", "load_drop_kw at least standby_generator_kw"],
        ["class is not residential", "class is industrial"],
    ],
)
def test_a_held_rider_stands_while_its_questions_are_skipped(rules):
    advice = advised(
        paper(flat(), rider("HELD", price("month", 2, effect="credit"), rules=rules)), year(1), "FLAT", "HELD"
    )
    assert (advice.verdict, picked(advice), advice.must_move) == ("stay", ["FLAT", "HELD"], "")


@pytest.mark.parametrize(
    ("credit", "denied"),
    [
        (price("answer", 4, answer="load_drop_kw", effect="payment"), {"load_drop_kw": 0}),
        (price("month", 40, effect="credit", when=["has_ev is yes"]), {"has_ev": "no"}),
        (price("month", 40, effect="credit", when=["battery is managed"]), {"battery": "none"}),
    ],
)
def test_a_rider_of_unknown_worth_is_not_dropped_to_save_its_fee(credit, denied):
    book = paper(flat(), timed(), rider("HELD", price("month", 10), credit))
    assert picked(advised(book, year(1), "FLAT", "HELD")) == ["TIMED", "HELD"]
    assert picked(advised(book, year(1), "FLAT", "HELD", **denied)) == ["TIMED"]


def test_no_switch_gives_up_a_rider_of_unknown_worth():
    credit = price("answer", 4, answer="load_drop_kw", effect="credit")
    book = paper(flat(), timed(), rider("HELD", credit, rules=["schedule is FLAT"]))
    advice = advised(book, year(1), "FLAT", "HELD")
    assert (advice.verdict, picked(advice)) == ("too_close", ["FLAT", "HELD"])
    assert "depends on what you left blank: guaranteed load drop" in advice.headline


def test_a_schedules_discount_that_a_skipped_question_hides_is_not_given_up():
    # THEIRS costs $43.80 more, unless its $175.20 discount applies.
    discount = price("kwh", 2, effect="credit", when=["all_electric is yes"])
    book = paper(flat(), schedule("THEIRS", price("kwh", 10.5), discount))
    assert advised(book, year(1), "THEIRS").verdict == "too_close"
    assert advised(book, year(1), "THEIRS", all_electric="no").verdict == "switch"


def test_of_two_standard_rates_the_cheaper_stands_in_and_the_member_is_asked():
    advice = advised(paper(flat(), timed(offer="standard")), year(1))
    assert advice.headline.startswith("Of the rates open to you, we would choose Plan TIMED")
    assert advice.certainty.startswith("Which rate are you on now?")
    assert (advice.current.schedule, advice.saving) == ("TIMED", 0)


def test_with_no_standard_rate_the_rates_are_ranked_and_no_saving_is_claimed():
    book = paper(flat(offer="optional"), timed())
    advice = advised(book, year(1))
    assert advice.headline == "Of the rates open to you, we would choose Plan TIMED, at about $657 a year."
    assert advice.certainty.startswith("Which rate are you on now?")
    assert (advice.current_unknown, advice.saving) == (True, 0)
    assert [(option.saving, option.current) for option in advice.options] == [(None, False)] * 2
    assert advised(book, year(1), "FLAT").saving == 219


@pytest.mark.parametrize(
    ("theirs", "words"),
    [
        (flat("OLD", None, offer="optional"), "We cannot price your rate, OLD."),
        (flat("OLD", offer="optional", ends="2026-09-30"), "Your rate, OLD, is not in force."),
    ],
)
def test_a_member_is_not_told_to_stay_on_a_rate_that_they_are_not_on(theirs, words):
    advice = advised(paper(flat(), theirs), year(1), "OLD")
    assert advice.headline.startswith(words)
    assert (advice.verdict, advice.current_unpriced) == ("too_close", True)
