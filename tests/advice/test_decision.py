from datetime import date
from decimal import Decimal

import pytest

from estimator.advice.decision import surely_open, very_likely_pays
from estimator.advice.intake import open_account
from estimator.advice.request import Request
from tariffs.engine.option import Option
from tariffs.formats.yaml_book import bundled_books
from tests.usage.histories import months


@pytest.mark.parametrize(
    ("saving", "variants", "pays"),
    [
        pytest.param("0.01", [], True, id="any certain saving"),
        pytest.param("0", [], False, id="no saving"),
        pytest.param("-5", ["100", "200"], False, id="a loss that might have been a saving"),
        pytest.param("30", ["10", "50"], True, id="a saving at every edge"),
        pytest.param("200", ["-50", "400"], True, id="a large saving with a small loss at one edge"),
        pytest.param("40", ["-160", "240"], False, id="too close to call"),
        pytest.param("30", ["30", "900"], False, id="a small saving lost in a wide range"),
        pytest.param("100", ["100", "900"], True, id="a fair saving that may be far larger"),
        pytest.param("600", ["-400", "900"], False, id="a heavy loss at one edge"),
    ],
)
def test_a_switch_is_advised_only_when_it_very_likely_pays(saving, variants, pays):
    assert very_likely_pays(Decimal(saving), [Decimal(each) for each in variants], Decimal(2000)) is pays


def test_a_member_whose_year_ends_in_credit_can_still_be_advised():
    assert very_likely_pays(Decimal(5), [Decimal(4)], Decimal(-300))


@pytest.mark.parametrize(
    ("kwh", "kw", "is_open"),
    [
        pytest.param(500, None, True, id="too small to reach the limit"),
        # A mean of 13.7 kW: 50 kW is a load factor of 27%, which is low for a business but is met in real schools.
        pytest.param(10_000, None, False, id="under the limit only on the best estimate"),
        pytest.param(10_000, 20, True, id="under the limit by its bills"),
    ],
)
def test_a_rate_with_a_demand_limit_must_be_open_at_every_edge(kwh, kw, is_open):
    rates = next(book for book in bundled_books() if book.slug == "piedmont").on(date(2026, 12, 1))
    account = open_account(rates, months([kwh] * 12, kw=kw), Request(answers={"class": "commercial"}))
    small, general = (Option(rates.find(code, "schedule")) for code in ("SGS", "GS"))
    assert not account.facts.on(small.schedule).unmet_rules(small.schedule)
    assert surely_open(account, small, general) is is_open
    assert surely_open(account, small, small)
