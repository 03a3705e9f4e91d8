"""A second meter, against bills worked out on paper. There is no tax."""

from datetime import date
from decimal import Decimal

import pytest

from estimator.advice.interview import interview
from tariffs.engine.sheet import NotPriced
from tests.loads import advised, amounts, metered, priced, year
from tests.paper import flat, paper, price, rider, schedule, timed

QUESTION = {
    "key": "heat",
    "text": "Heat kWh?",
    "noun": "heating use",
    "kind": "number",
    "unit": "kWh",
    "by_month": True,
}
HOUSE = price("month", 20), price("kwh", 0, blocks=[{"up_to": 600, "price": 9.1}, {"price": 8.2}])
ADJUSTMENT = {"code": "PCA", "name": "PCA", "source": "S", "factors": [{"starts": "2020-01-01", "cents": 1}]}


def heat(where="inside", **more):
    return price("answer", 5.4, answer="heat", second_meter=where, **more)


def book(*tariffs, **more):
    return paper(*tariffs, questions=[QUESTION], **more)


def april(kwh):
    return metered("2025-04-01", "2025-05-01", 1, minutes=60, kw_at={"2025-04-02 10:00": kwh - 719})


@pytest.mark.parametrize(("where", "usage_kwh"), [("inside", 3000), ("beside", 1000)])
def test_two_thousand_of_three_thousand_kwh_are_heat(where, usage_kwh):
    rate = schedule("H", *HOUSE, heat(where))
    [bill] = priced(book(rate), "H", april(usage_kwh), heat=2000).bills
    # $20, 600 kWh at 9.1¢, 400 at 8.2¢, and 2,000 at 5.4¢.
    assert (amounts(bill), bill.total) == (["20.00", "54.60", "32.80", "108.00"], Decimal("215.40"))
    # The adjustment and a rider each take 1¢ on all 3,000.
    with_more = book(rate, rider("EE", price("kwh", 1), offer="always"), adjustments=[ADJUSTMENT])
    assert priced(with_more, "H", april(usage_kwh), heat=2000).total == Decimal("275.40")


def test_a_rider_takes_its_meter_off_the_schedule_only_where_it_is_chosen():
    advice = advised(book(flat(), rider("H", heat())), year(1, minutes=60), "FLAT", heat="January 500; February 500")
    # 1,000 kWh move from 10¢ to 5.4¢.
    assert (advice.current.total, advice.saving, advice.recommended.riders) == (876, 46, ["H"])


def test_out_of_its_season_the_meter_is_billed_with_the_house():
    winter = {"seasons": [{"name": "Winter", "months": [1, 2]}]}
    rate = schedule("H", price("kwh", 10), heat(season="Winter"), hours=winter)
    assert priced(book(rate), "H", april(3000), heat=2000).total == 300


def test_time_of_day_periods_give_up_their_shares_as_an_estimate():
    rate = timed()
    rate["charges"].append(heat())
    [bill] = priced(book(rate), "TIMED", april(720), heat=360).bills
    # Half of 180 kWh at 15¢ and of 540 at 5¢, and 360 at 5.4¢.
    assert (amounts(bill), bill.estimated) == (["13.50", "13.50", "19.44"], True)


def test_with_no_answer_it_is_asked_for_and_neither_priced_nor_advised():
    rates, usage = book(flat(), schedule("H", price("kwh", 9), heat())), year(1, minutes=60)
    with pytest.raises(NotPriced, match="Heat kWh"):
        priced(rates, "H", usage)
    advice = advised(rates, usage, "FLAT")
    assert (advice.verdict, [left_out.schedule for left_out in advice.not_eligible]) == ("stay", ["H"])
    assert advised(rates, usage, "H").verdict == "too_close"
    assert "heat" in [question.key for question in interview(rates.on(date(2026, 8, 1)), usage, {}).questions]


def test_more_heat_than_the_whole_bill_is_refused():
    with pytest.raises(NotPriced, match="more than all 1,000 kWh"):
        priced(book(schedule("H", *HOUSE, heat())), "H", april(1000), heat=2000)


def test_a_meter_beside_the_first_is_not_compared_with_rates_that_would_leave_it_unbilled():
    rates, usage = book(flat(), schedule("H", price("kwh", 10), heat("beside"))), year(1, minutes=60)
    for current in ("H", "FLAT"):
        advice = advised(rates, usage, current, heat=2000)
        assert (advice.verdict, [option.schedule for option in advice.options]) == ("stay", [current])
