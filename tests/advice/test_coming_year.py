"""Advice on December 1, 2026, held against what is published for the year after. The load is a steady kW."""

import pytest

from tests.loads import advised, midday, year
from tests.paper import flat, paper, price, rider, timed

STEADY = year(1)


def advice_with(*tariffs, **more):
    return advised(paper(*tariffs, **more), STEADY, "FLAT")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (timed(30, 10, starts="2027-01-01"), "new rates from January 1, 2027 undo the saving"),
        (flat(cents=6, starts="2027-02-01"), "new rates from February 1, 2027 undo the saving"),
        (timed(None, 5, starts="2027-04-01"), "keep it only until March 31, 2027"),
        (timed(starts="2027-04-01", rules=["has_ev is yes"]), "keep it only until March 31, 2027"),
    ],
)
def test_a_published_change_that_undoes_the_saving_stops_the_switch(change, words):
    advice = advice_with(flat(), timed(), change)
    assert (advice.verdict, advice.recommended.schedule) == ("stay", "FLAT")
    assert words in advice.headline


def test_a_factor_on_one_schedule_is_a_change_too():
    factors = [{"starts": "2026-11-01", "cents": 0}, {"starts": "2027-01-01", "cents": 4}]
    adjustment = {"code": "ADJ", "name": "Adjustment", "source": "S", "only_schedules": ["TIMED"], "factors": factors}
    assert advice_with(flat(), timed(), adjustments=[adjustment]).verdict == "stay"


def test_a_rate_that_ends_within_the_year_is_passed_over_for_one_that_lasts():
    advice = advice_with(flat(), timed(ends="2027-06-30"), flat("NEXT", 9, offer="optional"))
    assert (advice.recommended.schedule, advice.options[0].outlook) == ("NEXT", "ends")


def test_a_rider_that_ends_within_the_year_is_not_added():
    assert advice_with(flat(), rider("GIFT", price("month", 5, effect="credit"), ends="2027-01-31")).verdict == "stay"


@pytest.mark.parametrize("later", [{"ends": "2027-12-31"}, {}])
def test_what_comes_after_the_year_does_not_count(later):
    advice = advice_with(flat(), timed(**later), timed(30, 10, starts="2028-01-01"))
    assert advice.headline == "Switch to Plan TIMED and save about $219 a year."


def test_a_smaller_saving_is_given_as_the_coming_years():
    # December's 744 kWh save 2.5¢ each. The other 8,016 save 0.5¢, at 17¢ and 7¢.
    advice = advice_with(flat(), timed(), timed(17, 7, starts="2027-01-01"))
    assert advice.headline == "Switch to Plan TIMED and save about $59 over the coming year."
    assert float(advice.recommended_option.coming_year_saving) == pytest.approx(18.60 + 40.08, abs=0.03)
    assert "$219 a year at today's prices" in advice.certainty


def test_of_two_switches_the_one_that_is_cheaper_over_the_coming_year_is_advised():
    advice = advice_with(flat(), timed(), timed(17, 7, starts="2027-01-01"), flat("NEXT", 9, offer="optional"))
    assert advice.recommended.schedule == "NEXT"


def test_a_member_who_stays_hears_of_a_rise_that_will_turn_the_verdict():
    advice = advice_with(flat(cents=7), timed(), flat(cents=12, starts="2027-01-01"))
    assert advice.headline.startswith("Stay on Plan FLAT for now")
    assert "with them Plan TIMED would be about $357 cheaper" in advice.certainty  # 8,016 x 4.5¢ - 744 x 0.5¢


def test_a_member_whose_own_rate_ends_hears_when_and_what_comes_next():
    advice = advice_with(flat(cents=7, ends="2027-02-28"), timed())
    assert advice.headline.endswith("it ends on February 28, 2027.")
    assert "the cheapest rate we know of is Plan TIMED" in advice.certainty


def test_a_figure_that_only_a_later_version_needs_holds_the_switch():
    later = timed(starts="2027-01-01")
    later["charges"].append(price("answer", 2, answer="transformer_kva"))
    advice = advice_with(flat(), timed(), later)
    assert (advice.verdict, advice.options[0].outlook) == ("too_close", "unanswered")
    assert "transformer size" in advice.certainty


def test_a_switch_is_held_against_what_will_buy_their_power_once_their_rider_ends():
    # 2,190 kWh are sent out. NEXT is open only under FLAT, and from January is worth $200 against $88 on OTHER.
    old = rider("OLD", price("received_kwh", 10, effect="payment"), generation="net_billing", ends="2026-12-31")
    new = old | {"code": "NEXT", "starts": "2027-01-01", "ends": None, "rules": ["schedule is FLAT"]}
    book = paper(flat(), flat("OTHER", 9, offer="optional"), old, new)
    advice = advised(book, year(1, export_kw=midday(2)), "FLAT", "OLD", generator_kw=3)
    assert (advice.verdict, advice.options[0].outlook) == ("stay", "new_rates")


def test_a_later_version_with_no_price_is_not_called_an_end():
    advice = advice_with(flat(), flat(cents=None, starts="2027-01-01"))
    assert "ends" not in advice.headline
    assert "We cannot price Plan FLAT for you after December 31, 2026" in advice.certainty
