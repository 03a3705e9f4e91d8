"""Charges on dated events, against bills worked out on paper. There is no tax."""

from datetime import date
from decimal import Decimal

import pytest

from estimator.advice.one_bill import BillPlan
from tariffs.engine.refusal import Refusal
from tests.loads import advised, amounts, metered, priced, year
from tests.paper import flat, paper, price, rider, schedule, timed

AFTERNOON = {"start": "14:00", "end": "19:00"}
CRITICAL = price("event_kwh", 80, event_program="P")
CPP = schedule("E", price("kwh", 8), CRITICAL)


def book(*tariffs, events=(), **more):
    program = {"code": "P", "name": "Peak days", "most_a_year": 10, "months": [6, 7, 8, 9], **AFTERNOON}
    listed = [{"day": day, "start": start, "end": end} for day, start, end in events]
    return paper(*tariffs, event_programs=[{**program, "events": listed, **more}])


def july(kw=1, minutes=60, **more):
    return metered("2025-07-01", "2025-08-01", kw, minutes=minutes, **more)


FIFTEENTH = [("2025-07-15", "14:00", "19:00")]


def test_a_critical_peak_price_takes_the_place_of_the_usual_one():
    [bill] = priced(book(CPP, events=FIFTEENTH), "E", july()).bills
    # 739 kWh at 8¢, and 5 at 80¢.
    assert (amounts(bill), bill.total, bill.estimated) == (["59.12", "4.00"], Decimal("63.12"), False)


def test_event_kwh_come_off_the_periods_that_they_fall_in():
    rate = timed()
    rate["charges"].append(CRITICAL)
    [bill] = priced(book(rate, events=FIFTEENTH), "TIMED", july()).bills
    # The peak ends at 6 p.m.: 186 - 4 kWh at 15¢, and 558 - 1 at 5¢.
    assert amounts(bill) == ["27.30", "27.85", "4.00"]


def test_on_a_rider_the_price_is_on_top():
    assert priced(book(flat(), rider("R", CRITICAL), events=FIFTEENTH), "FLAT", july(), "R").total == Decimal("78.40")


def test_demand_is_the_mean_of_the_years_peak_hours_or_the_months_own():
    peaks = {"2025-06-24": 60, "2025-07-29": 70, "2025-08-12": 50, "2025-09-04": 60}
    events = [(day, "16:00", "17:00") for day in peaks]
    usage = year(90, minutes=60, kw_at={f"{day} 16:00": kw for day, kw in peaks.items()})
    rates = [schedule(per, price(per, 5, event_program="P")) for per in ("yearly_event_kw", "event_kw")]
    entered = book(*rates, events=events, most_a_year=4)
    yearly, monthly = (priced(entered, rate["code"], usage) for rate in rates)
    assert [bill.total for bill in yearly.bills] == [300] * 12
    assert [bill.total for bill in monthly.bills] == [0] * 5 + [300, 350, 250, 300] + [0] * 3
    assert not (yearly.estimated or monthly.estimated)


def test_a_years_peaks_are_not_free_on_bills_that_hold_none_of_them():
    rates = book(schedule("E", price("yearly_event_kw", 5, event_program="P")))
    option = priced(rates, "E", metered("2025-01-01", "2025-02-01", 60, minutes=60))
    assert (option.total, option.estimated) == (300, True)


@pytest.mark.parametrize(
    ("day", "event_kw", "dollars", "estimated"), [(15, 1, 8, False), (15, 4, 0, False), (2, 1, 8, True)]
)
def test_a_rebate_is_for_use_below_like_days(day, event_kw, dollars, estimated):
    rebate = price("event_saved_kwh", 100, event_program="P", effect="credit")
    rates = book(flat(), rider("R", rebate), events=[(f"2025-07-{day:02}", "14:00", "18:00")])
    # By day, weekdays are 3 kW and weekends 9, which must not count: 4 hours x (3 - 1) kW at $1.
    in_event = {f"2025-07-{day:02} {hour}:00": event_kw for hour in range(14, 18)}
    usage = july(lambda clock: (3 + 6 * (clock.day_of_week >= 5)) * (clock.hour > 5), kw_at=in_event)
    option = priced(rates, "FLAT", usage, "R")
    assert (priced(rates, "FLAT", usage).total - option.total, option.estimated) == (dollars, estimated)


def test_with_no_events_entered_the_rate_is_a_range_from_the_members_own_days():
    option = priced(book(CPP), "E", year(1, minutes=60, kw_at={"2025-07-15 15:00": 11}))
    # 8,770 kWh at 8¢ are $701.60, and each kWh in an event adds 72¢. One event of 5 kWh; then the day of 15 kWh with
    # five more of 5; then with nine more.
    assert (option.low, option.total, option.high) == (Decimal("705.20"), Decimal("730.40"), Decimal("744.80"))
    assert [bill.estimated for bill in option.bills] == [False] * 5 + [True] * 4 + [False] * 3


def test_a_month_with_no_event_is_known_only_if_staff_say_so():
    usage = year(1, minutes=60)
    assert priced(book(CPP, events=FIFTEENTH), "E", usage).estimated
    option = priced(book(CPP, events=FIFTEENTH, entered_from="2025-01-01", entered_through="2025-12-31"), "E", usage)
    assert (option.low, option.high, option.estimated) == (Decimal("704.40"), Decimal("704.40"), False)


@pytest.mark.parametrize(("cents", "verdict"), [(8, "switch"), (9.7, "too_close"), (9.9, "stay")])
def test_the_verdict_allows_for_the_range(cents, verdict):
    # At 9.7¢ the year is $849.72, and six events add $21.09 but ten add $35.15, against $876.
    rates = book(flat(), schedule("E", price("kwh", cents), CRITICAL))
    advice = advised(rates, year(1, minutes=60), "FLAT")
    assert advice.verdict == verdict
    assert all("no difference" not in option.catch.text for option in advice.options if option.schedule == "E")


def test_daily_readings_and_one_typed_bill_are_estimates_with_ranges():
    rates = book(CPP | {"starts": "2025-01-01"}, events=FIFTEENTH)
    daily = priced(rates, "E", july(minutes=1440))
    typed = BillPlan(rates, (date(2025, 7, 1), date(2025, 7, 31)), "E", [], {}).price({"kwh": "744"})
    for bill in (daily, typed):
        assert bill.estimated
        assert Decimal("59.52") < bill.low < bill.high  # 744 kWh at 8¢


@pytest.mark.parametrize(
    ("events", "cause"),
    [([("2025-07-15", "14:00", "07:00")], "end after they start"), (FIFTEENTH * 2, "overlap on 2025-07-15")],
)
def test_events_that_cannot_be_are_refused(events, cause):
    with pytest.raises(Refusal, match=cause):
        book(CPP, events=events)


def test_a_charge_needs_its_program():
    with pytest.raises(Refusal, match='an event program with the code "P"'):
        paper(CPP)
