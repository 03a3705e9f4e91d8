"""Clauses on a whole bill or a whole year, against bills worked out on paper."""

from datetime import date
from decimal import Decimal

import pytest

from estimator.advice.difference import explain_difference
from estimator.advice.interview import interview
from estimator.advice.one_bill import BillPlan
from estimator.advice.request import Request
from estimator.advice.sent_bills import SentBill, price_as_sent
from estimator.models.service import Service, Spell
from tests.loads import TODAY, advised, amounts, metered, priced, year
from tests.paper_rates import adjustment, charge, paper_book, rate

HOME = rate(charge("month", 30), charge("kwh", 10))
APRIL = (date(2026, 4, 1), date(2026, 4, 30))
ON_R = Request(current_schedule="R")
LIGHT = {"code": "LED", "label": "Light", "source": "Rate", "price": "3.25"}
LIGHTING = rate(code="L", kind="lighting", offer="optional", items=[LIGHT])


def one_bill(book, kwh=1000, **answers):
    return BillPlan(book, APRIL, "R", [], answers).price({"kwh": str(kwh)})


def test_a_fee_is_taken_on_the_adjustment_too():
    fee = adjustment("FEE", 5, per="bill", when=["in_town is yes"], steady=True)
    book = paper_book(HOME, adjustments=[fee, adjustment("PCA", 6)])
    in_town = one_bill(book, in_town="yes")
    assert (in_town.total, one_bill(book).total) == (Decimal("199.50"), 190)  # 30 + 100 + 60, and 5%
    assert "in_town" in in_town.questions and "FEE" not in " ".join(in_town.assumptions)
    assert "in_town" in [question.key for question in interview(book.on(TODAY), year(1, minutes=60), {}).questions]


def test_each_percentage_says_what_it_is_taken_on_and_whether_it_is_taxed():
    percentages = [
        adjustment("ENV", {"2026-03-01": 20, "2026-04-01": 10, "2026-05-01": 30}, per="bill"),
        adjustment("SCHOOL", 3, per="bill", taxed=False),
        adjustment("TOWN", 5, per="bill", compounds=True),
    ]
    # 10% and 3% of 130; 5% of 146.90; tax of 10% on 130 + 13 + 7.35.
    bill = one_bill(paper_book(HOME, adjustments=percentages, tax_percent=10))
    assert amounts(bill) == ["30.00", "100.00", "13.00", "3.90", "7.35", "15.04"]


def test_a_bill_is_rounded_up_by_choice():
    book = paper_book(rate(charge("day", "0.95"), charge("kwh", "5.184"), charge("kw", "12.078")), LIGHTING)
    plans = (BillPlan(book, APRIL, "R", [], {"round_up": choice}) for choice in ("no", "yes"))
    # 28.50 + 53.14 + 136.05 + 3.25
    totals = [str(plan.price({"kwh": "1025", "kw": "11.264"}, "", {"L:LED": "1"}).total) for plan in plans]
    assert totals == ["220.94", "221.00"]


def test_rounding_up_changes_no_advice():
    book = paper_book(HOME, rate(charge("month", "29.90"), charge("kwh", 10), code="B", offer="optional"))
    plain, rounding = (advised(book, year(1, minutes=60), "R", round_up=choice) for choice in ("no", "yes"))
    # 8,760 kWh at 10¢, and twelve monthly charges.
    assert [str(option.total) for option in rounding.options] == ["1234.80", "1236.00"]
    assert rounding.options == plain.options


@pytest.mark.parametrize(("prorate_days", "is_first", "total"), [(30, True, 42), (30, False, 60), (None, True, 60)])
def test_only_a_first_or_last_bill_is_prorated(prorate_days, is_first, total):
    book = paper_book(rate(*HOME["charges"], charge("month", 50, effect="minimum")), prorate_days=prorate_days)
    sent = SentBill(date(2026, 4, 19), APRIL[1], ON_R, Decimal(300), is_first_or_last=is_first)
    [price] = price_as_sent(book, metered("2026-04-19", "2026-05-01", 1), [sent])
    assert price.total == total  # 12/30 of $30, and 300 kWh at 10¢


def test_lights_alone_are_prorated():
    held = Request(lights={"L:LED": "2"})
    sent = SentBill(date(2026, 4, 19), APRIL[1], held, is_for_lights=True, is_first_or_last=True)
    assert price_as_sent(paper_book(LIGHTING, prorate_days=30), None, [sent])[0].total == Decimal("2.60")  # 0.4 x 6.50


def test_a_service_knows_its_first_and_last_bills():
    service = Service(spells=[Spell(first=date(2026, 4, 19), last=date(2026, 6, 10))])
    bills = [((4, 19), (4, 30)), ((5, 1), (5, 31)), ((6, 1), (6, 10))]
    found = [service.starts_or_ends_in(date(2026, *first), date(2026, *last)) for first, last in bills]
    assert found == [True, False, True]


def changing(**settings):
    versions = [
        rate(charge("month", "4.95"), charge("kwh", "4.9417"), whole_kwh=True),
        rate(charge("month", "4.95"), charge("kwh", "4.9407"), whole_kwh=True, starts="2026-04-14"),
    ]
    supply = adjustment("Supply", {"2026-01-01": "11.9903", "2026-04-14": "12.8593"})
    return paper_book(*versions, adjustments=[supply], **settings)


def test_a_bill_across_a_change_is_split_by_days():
    # 13 days of 30 have 103 of the 238 kWh.
    bill = one_bill(changing(splits_bills=True), 238)
    assert (amounts(bill), str(bill.total)) == (["4.95", "5.09", "6.67", "12.35", "17.36"], "46.42")
    assert not bill.estimated
    assert one_bill(changing(), 238).total == Decimal("47.32")  # 4.95 + 11.76 + 30.61


def test_past_bills_are_split_and_their_difference_is_put_down_to_the_change():
    sent = [SentBill(*days, ON_R, Decimal(238)) for days in (APRIL, (date(2026, 5, 1), date(2026, 5, 30)))]
    april, may = price_as_sent(changing(splits_bills=True), metered("2026-04-01", "2026-06-01", 1), sent)
    assert (str(april.total), str(may.total)) == ("46.42", "47.32")
    parts = explain_difference(april.past, may.past).parts
    assert {part.cause: str(part.amount) for part in parts if part.amount} == {"adjustments": "0.90"}


def test_a_year_is_priced_at_one_days_rates():
    usage = metered("2026-04-01", "2026-05-01", 1)
    # 4.95 + 720 kWh at 4.9407¢ and at 12.8593¢
    assert priced(changing(splits_bills=True), "R", usage, day=APRIL[1]).total == Decimal("133.11")


def test_days_before_the_first_version_make_a_split_bill_an_estimate():
    bill = one_bill(paper_book({**HOME, "starts": "2026-04-14"}, splits_bills=True))
    assert (bill.total, bill.estimated) == (130, True) and "first days" in " ".join(bill.doubts)


def test_a_seasonal_factor_is_each_months_own():
    factors = {"2025-03-01": 9, "2026-01-01": 2, "2026-02-01": 4, "2026-11-01": 1}
    book = paper_book(HOME, adjustments=[adjustment("FCA", factors, seasonal=True)])
    usage = metered("2025-01-01", "2025-04-01", kw_at={f"2025-0{month}-05": 1000 for month in (1, 2, 3)}, minutes=60)
    option = priced(book, "R", usage)
    # March's is over a year old, so it takes November's.
    assert [bill.total for bill in option.bills] == [150, 170, 140]
    assert "no value for March, April" in " ".join(option.notes)
    assert one_bill(book).total == 170


def test_the_last_of_twelve_bills_makes_up_the_yearly_minimum():
    book = paper_book(rate(charge("month", 25), yearly_minimum=380))
    assert [bill.total for bill in priced(book, "R", year(minutes=60)).bills] == [25] * 11 + [105]
    assert advised(book, year(1, minutes=60), "R").options[0].total == 380
    part = priced(book, "R", metered("2025-01-01", "2025-04-01", minutes=60))
    assert part.total == 75 and "yearly minimum of $380.00" in part.flags[0].text
    assert one_bill(book).estimated
