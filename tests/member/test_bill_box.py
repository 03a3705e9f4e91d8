from datetime import date
from decimal import Decimal
from urllib.parse import urlencode

import pytest

from estimator.models import Estimate, Upload
from tariffs.models import Adjustment

NOVEMBER = {"month": "2025-11"}
TIME_OF_DAY = {"schedule": "R/SGS-TOD-E", "month": "2026-01"}


@pytest.fixture
def box(member):
    def ask(coop="piedmont", **query):
        return member.open(f"/coop/{coop}/?{urlencode({'kwh': '1,200'} | query, doseq=True)}")

    return ask


def total(member):
    return member.text("//*[@id='bill']/p[@class='amount']")


def figures(member):
    return member.page.xpath("//*[@id='bill-box']/form/div[@class='boxes']//input/@name")[1:]


def test_november_is_priced_without_decembers_adjustment(box, books):
    adjustment = Adjustment.objects.get(coop=books["piedmont"], code="WPCA")
    adjustment.factors.create(starts=date(2025, 12, 1), cents=Decimal("0.85"))
    books["piedmont"].save()
    # 36.00 + 31.88 + 60.89 + 31.88 + 0.57 + 0.96 + 0.48 = 162.66, and 11.39 of tax.
    member = box(**NOVEMBER, billed="$184.96")
    assert total(member) == "$174.05"
    assert "rates in force on November 30, 2025" in member.text()
    assert "which is $10.91 more" in member.text()
    assert "we have no value for this bill" in member.text()
    # 1,200 kWh at 0.85 cents add 10.20, and the tax is 12.10.
    assert total(box(month="2025-12")) == "$184.96"
    assert not Upload.objects.exists() and not Estimate.objects.exists()


def test_only_what_the_rate_needs_is_asked(box):
    assert figures(box(**NOVEMBER)) == []
    assert figures(box(**TIME_OF_DAY)) == ["kwh:on-peak"]
    assert figures(box(schedule="R/SGS-TOD-E-PEV", **NOVEMBER)) == ["kwh:on-peak", "kwh:super_off-peak"]
    assert figures(box(schedule="GS-TOD", **NOVEMBER)) == ["kw:on-peak", "kw:off-peak"]
    assert figures(box(riders="SRG-NM", **TIME_OF_DAY)) == ["kwh:on-peak", "received_kwh", "received_kwh:on-peak"]


def test_a_bill_across_two_seasons_is_exact_only_with_each_part(box):
    april = {"schedule": "R/SGS-TOD-E", "month": "2026-04", "kwh:on-peak": "150"}
    member = box(**april)
    assert "Estimate" in total(member) and "Likely between" in member.text()
    assert "from April 1, 2026 to April 10, 2026" in member.text()
    member = box(**april, **{figures(member)[1]: "50"})
    assert "Estimate" not in total(member)
    # 100 summer kWh at 33.69 cents, and 1,050 off-peak at 4.99.
    assert "100 kWh × 33.69¢" in member.text() and "1,050 kWh × 4.99¢" in member.text()


def test_net_metering_bills_the_net_and_estimates_without_the_exports(box):
    assert "200 kWh × 12.75¢" in box(riders="SRG-NM", received_kwh="1000", **NOVEMBER).text()
    member = box(riders="SRG-NM", **NOVEMBER)
    assert "none are paid for" in member.text() and "Likely between" in member.text()


def test_an_answer_that_changes_the_bill_is_never_assumed_in_silence(box):
    assert "we assumed: single" in box(**NOVEMBER).text()
    assert "we assumed" not in box(**NOVEMBER, **{"answer-phase": "three"}).text("//*[@id='bill']")
    member = box("carteret-craven", schedule="SGS", kwh="10", kw="1", **NOVEMBER)
    assert "Estimate" in total(member) and "transformer" in member.text("//*[@id='bill']")


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ({"coop": "randolph", "schedule": "A27TOU"}, "We never guess a price"),
        ({"month": "2019-05"}, "start on October 1, 2020"),
        ({"month": "0001-01"}, "Select a valid choice"),
        ({"kwh": "$174"}, "looks like dollars"),
        ({"kwh": "-140"}, "net below zero"),
        ({"first": "1/5/2026"}, "Give both"),
        ({"first": "1/5/2026", "last": "1/5/2025"}, "Check the dates"),
        ({"first": "12/1/9999", "last": "12/31/9999"}, "up to a year ahead"),
        ({"riders": ["LC-AC-PLUS", "LC-AC-TOTAL"]}, "cannot be held together"),
        ({**TIME_OF_DAY, "kwh:on-peak": "1300"}, "more than the 1,200 kWh"),
        ({"schedule": "GS", "kwh": "90000", "kw": "4"}, "too few kW"),
        ({"schedule": "GS-TOD", "kwh": "90000", "kw:on-peak": "1", "kw:off-peak": "2"}, "too few kW"),
        ({**TIME_OF_DAY, "riders": "SRG-NM", "received_kwh:on-peak": "50"}, "Type all the kWh sent out"),
    ],
)
def test_what_cannot_be_priced_says_why(box, query, said):
    member = box(**query)
    assert said in member.text("//*[@id='bill-box']")
    assert not total(member)


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ({"kwh": "174.05"}, "looks like dollars"),
        ({"kwh": "1.200"}, "If you meant thousands"),
        ({"kwh": "48211"}, "looks like a meter reading"),
        ({"schedule": "R/SGS-TOD-D/E", "kw:on-peak": "200"}, "kW, and not kWh"),
        ({"schedule": "GS-TOD", "kwh": "48211", "kw:on-peak": "0", "kw:off-peak": "150"}, ""),
        ({"coop": "carteret-craven", "schedule": "R-TU", "kwh": "2000", "kw:on-peak": "0"}, ""),
    ],
)
def test_a_likely_slip_is_priced_and_queried(box, query, said):
    member = box(**query)
    warning = member.text("//*[@id='bill']/p[@role='alert']")
    assert "$" in total(member)
    assert said in warning if said else not warning


def test_a_bad_date_keeps_the_rates_own_figures(box):
    assert box(**TIME_OF_DAY, first="soon", **{"kwh:on-peak": "150"}).value("kwh:on-peak") == "150"


def test_no_use_at_all_is_priced_on_a_demand_rate(box):
    assert "$" in total(box(schedule="R/SGS-TOD-D/E", kwh="0"))


def test_pricing_is_limited_and_reading_the_page_is_not(box, member, settings):
    settings.RATE_LIMITS_OFF = False
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"estimate": (0, 600)}
    assert box().response.status_code == 429
    assert member.open("/coop/piedmont/").response.status_code == 200
