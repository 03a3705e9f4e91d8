"""What a yes to a skipped question would save. The load is a steady kW, which costs $876 on FLAT."""

import pytest

from tests.loads import advised, year
from tests.paper import flat, paper, price, rider, schedule, timed
from tests.usage.histories import months

STEADY = year(1)
TANK = rider("TANK", price("month", 2, effect="credit"), rules=["electric_water_heater is yes"])


def offers(book, **answers):
    advice = advised(book, STEADY, "FLAT", **answers)
    return [(each.answers, [each.schedule, *each.riders], str(each.saving)) for each in advice.if_eligible]


def test_a_skipped_question_is_offered_on_top_of_the_advised_rate():
    advice = advised(paper(flat(), timed(), TANK), STEADY, "FLAT")
    (offer,) = advice.if_eligible
    assert (offer.schedule, offer.riders, offer.saving) == ("TIMED", ["TANK"], 24)
    assert offer.text == "Electric water heater? You could save $24 more a year."


@pytest.mark.parametrize("answer", ["yes", "no"])
def test_an_answered_question_is_not(answer):
    assert offers(paper(flat(), TANK), electric_water_heater=answer) == []


def test_a_rate_that_needs_two_answers_is_offered_with_those_still_skipped():
    book = paper(flat(), flat("SNUG", 9, offer="optional", rules=["all_electric is yes", "efficient_home is yes"]))
    assert offers(book) == [({"all_electric": "yes", "efficient_home": "yes"}, ["SNUG"], "87.60")]
    assert offers(book, all_electric="yes") == [({"efficient_home": "yes"}, ["SNUG"], "87.60")]
    assert offers(book, all_electric="no") == []


def test_a_discount_within_a_rate_is_offered_and_a_surcharge_is_not():
    discount, surcharge = (
        price("month", 3, effect="credit", when=["energy_star is yes"]),
        price("month", 3, when=["prepaid is yes"]),
    )
    assert offers(paper(schedule("FLAT", price("kwh", 10), discount, surcharge))) == [
        ({"energy_star": "yes"}, ["FLAT"], "36.00")
    ]


def test_a_rider_that_needs_another_schedule_is_offered_with_it():
    # TIMED costs $87.60 more at 26¢ and 6¢, and the rider gives $240.
    car = rider("CAR", price("month", 20, effect="credit"), rules=["has_ev is yes", "schedule is TIMED"])
    ((answers, codes, saving),) = offers(paper(flat(), timed(26, 6), car))
    assert (answers, codes) == ({"has_ev": "yes"}, ["TIMED", "CAR"])
    assert float(saving) == pytest.approx(152.40, abs=0.03)


def test_what_would_not_beat_the_advice_is_not_offered():
    assert offers(paper(flat(), timed(), flat("STAR", 9, offer="optional", rules=["energy_star is yes"]))) == []


def test_a_figure_is_offered_at_the_least_that_qualifies():
    credit = price("answer", 1, answer="curtailed_kw", effect="credit")
    book = paper(flat(), rider("CUT", credit, rules=["curtailed_kw at least 5"]))
    assert offers(book, class_="commercial") == [({"curtailed_kw": "5"}, ["FLAT", "CUT"], "60.00")]
    assert offers(book) == [], "a home is never asked it"


@pytest.mark.parametrize("usage", [STEADY, months([1100] * 12)])
@pytest.mark.parametrize("coop", ["piedmont", "randolph"])
def test_answering_gives_what_was_offered(coop, usage):
    before = advised(coop, usage)
    assert before.if_eligible
    for offer in before.if_eligible:
        after = advised(coop, usage, **offer.answers)
        assert before.recommended_option.total - after.recommended_option.total >= offer.saving


def test_an_offer_counts_only_what_is_left_after_a_published_rise():
    # December and January's 1,488 kWh save 5¢ each.
    car = flat("CAR", 5, offer="optional", rules=["has_ev is yes"])
    book = paper(flat(), car, flat("CAR", 9.9, offer="optional", starts="2027-02-01", rules=["has_ev is yes"]))
    ((_answers, _codes, saving),) = offers(book)
    assert float(saving) == pytest.approx(74.40 + 7.27, abs=0.03)


def test_an_offer_is_made_though_the_members_rate_is_not_known():
    (offer,) = advised(paper(flat(offer="optional"), TANK), STEADY).if_eligible
    assert offer.text == "Electric water heater? You could save $24 a year."
