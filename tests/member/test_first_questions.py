"""The few questions that matter most come first, and the rest stay within reach."""

import pytest

from estimator.models import Estimate


def in_view(member):
    return set(member.page.xpath("//*[@id='questions']//input[not(ancestor::details[not(@open)])]/@name"))


def first(member):
    return {name.removeprefix("answer-") for name in in_view(member) if name.startswith("answer-")}


def test_a_home_is_asked_what_could_save_it_most(typed_year):
    assert first(typed_year) == {"class", "has_ev", "electric_water_heater", "central_ac"}
    assert {"schedule", "riders"} <= in_view(typed_year)


@pytest.mark.parametrize(("coop", "key"), [("carteret-craven", "left_tou_before"), ("randolph", "phase")])
def test_an_answer_that_could_close_a_rate_is_never_folded(member, months, coop, key):
    assert key in first(member.open(f"/coop/{coop}/months/").submit(dict.fromkeys(months, "1,000")))


def test_a_generator_is_never_folded(member, months):
    assert "generator_kw" in first(member.submit({months[0]: "-140", months[5]: "800", "solar": "net"}))


def test_a_folded_answer_stays_in_view_and_counts(typed_year):
    member = typed_year.submit({"answer-energy_star": "yes", "answer-has_ev": "yes"})
    assert {"energy_star", "ev_charging"} <= first(member)
    member.submit()
    assert Estimate.objects.get().request.answers == {"energy_star": "yes", "has_ev": "yes"}


def test_whatever_the_result_offers_is_in_view_on_changing_the_answers(result):
    estimate = Estimate.objects.get()
    offered = {key for offer in estimate.advice.if_eligible for key in offer.answers}
    assert offered and offered | {"energy_star"} <= first(result.open(f"/result/{estimate.token}/change/"))
