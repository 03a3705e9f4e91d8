from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from tariffs.admin.scope import page_of
from tariffs.roles import Role
from tariffs.store import book_of
from tariffs.store.drafts import today_at

COSTS = {"cost": "$37,250,000", "bought": "520,000,000", "balance": "-125,000", "sold": "490,000,000"}


@pytest.fixture
def adjustment(coop):
    return coop.adjustments.get()


def factors(adjustment):
    return [str(factor.cents) for factor in adjustment.factors.order_by("starts")]


def press(page, **typed):
    """Sends the form, and takes up the page that comes back. Returns what that page says."""
    response = page.client.post(page.address, {**page.values, **typed}, follow=True)
    page.read(response)
    return page.page.text_content()


def test_a_typed_factor_holds_from_the_first_of_the_month(form, coop, adjustment):
    assert not form(adjustment, "factor").send(cents="-0.412¢")

    [factor] = book_of(coop).adjustments[0].factors
    assert (factor.starts, factor.cents) == (today_at(coop).replace(day=1), Decimal("-0.412"))
    [next_month] = form(adjustment, "factor").values["starts"]
    assert 28 <= (date.fromisoformat(next_month) - factor.starts).days <= 31


@pytest.mark.parametrize(
    ("settings", "inputs", "cents"),
    [
        # (37,250,000 - 0.069 x 520,000,000 - 125,000) / 490,000,000 is 0.25408 of a cent.
        ({}, COSTS, "0.254"),
        # With a base of 7.836 cents it is -3,622,200 / 490,000,000, or -0.73922.
        ({"base_cents": "7.836", "cents_places": 2}, COSTS, "-0.74"),
        # (71,545 - 69,000) / 1,000,000 is exactly 0.2545.
        ({}, {"cost": "71545", "bought": "1000000", "balance": "0", "sold": "1000000"}, "0.255"),
    ],
)
def test_the_formula_is_worked_out_and_shown_before_it_is_saved(form, coop, adjustment, settings, inputs, cents):
    coop.adjustments.update(name="Adjustment", **settings)
    page = form(adjustment, "factor")

    assert f"= {cents}¢ per kWh" in press(page, **inputs)
    assert not factors(adjustment)
    assert not page.send()
    assert factors(adjustment) == [cents]


def test_a_large_coops_billions_of_kwh_are_taken(form, adjustment):
    inputs = {"cost": "372,500,000", "bought": "5,200,000,000", "balance": "-1,250,000", "sold": "4900000000"}

    assert "= 0.254¢ per kWh" in press(form(adjustment, "factor"), **inputs)


@pytest.mark.parametrize(("typed", "hint"), [("41.2", "Should it be 0.412?"), ("0.004", "type 0.4.")])
def test_a_factor_a_hundred_times_off_needs_a_tick(form, adjustment, typed, hint):
    page = form(adjustment, "factor")
    assert hint in press(page, cents=typed)
    tick = page.page.xpath("//input[@name='sure']/@value")
    press(page, cents="60", sure=tick)
    assert not factors(adjustment)

    assert not page.send(cents=typed, sure=tick)
    assert factors(adjustment) == [typed]


def test_a_factor_that_someone_has_just_entered_is_not_replaced_unseen(form, adjustment):
    first, second = form(adjustment, "factor"), form(adjustment, "factor")
    first.send(cents="0.4")

    assert "replaces the factor of 0.4¢" in press(second, cents="0.5")
    assert factors(adjustment) == ["0.4"]
    assert not second.send(sure=second.page.xpath("//input[@name='sure']/@value"))
    assert factors(adjustment) == ["0.5"]


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ({}, "Type the factor"),
        ({"cents": "$0.004"}, "without “$”"),
        ({"cents": "412"}, "a dollar or more"),
        ({"cents": "0.00412"}, "type 0.412"),
        ({**COSTS, "sold": "0"}, "greater than or equal to 1"),
        ({**COSTS, "balance": ""}, "needs this figure"),
        ({**COSTS, "cost": "999,999,999", "sold": "1"}, "a dollar or more"),
        ({**COSTS, "cents": "0.3"}, "give 0.254"),
    ],
)
def test_a_factor_that_cannot_be_right_is_refused(form, adjustment, typed, fault):
    assert fault in form(adjustment, "factor").send(typed)
    assert not factors(adjustment)


def test_an_editor_does_not_enter_factors(client, staff, coop, adjustment):
    client.force_login(staff(coop, Role.EDITOR))

    assert client.post(page_of(adjustment, "factor"), {"starts": today_at(coop), "cents": "1"}).status_code == 403


@pytest.mark.parametrize(("base", "fault"), [("", "needs the base cost"), ("0.069", "in cents")])
def test_a_formula_needs_its_base_cost_in_cents(form, adjustment, base, fault):
    assert fault in form(adjustment).send(base_cents=base)


def test_a_factor_can_be_deleted(form, adjustment):
    form(adjustment, "factor").send(cents="0.4")

    assert not form(adjustment).send({"factors-0-DELETE": "on"})
    assert not factors(adjustment)


def test_a_percentage_of_the_bill_is_entered_and_shown_to_members(form, client, coop, adjustment):
    assert not form(adjustment).send(per="bill", formula="none", steady="on")
    condition = {"subject": "church", "test": "is", "ticked": "yes-no:yes", "months": "1"}
    typed = {f"conditions-0-{name}": value for name, value in condition.items()}
    assert not form(adjustment).send({**typed, "conditions-TOTAL_FORMS": "1"})
    assert "Should it be 3?" in press(form(adjustment, "factor"), cents="30")
    assert "That is $4.50 on a bill of $150" in press(form(adjustment, "factor"), cents="3%")

    [fee] = book_of(coop).adjustments
    assert (fee.factors[0].percent, str(fee.when[0])) == (3, "church is yes")
    assert "in percent" in form(adjustment).send(per="kwh")
    page = client.get(reverse("member:rate", args=[coop.slug, "RS"])).text
    assert "<strong>3%</strong> <small>of the bill" in page and "For a church." in page
