from datetime import date
from decimal import Decimal

import lxml.html
import pytest
from django.core.exceptions import ValidationError

from tariffs.admin.forms.guided import BlocksForm, TimeOfDayForm
from tariffs.admin.forms.typed_prices import KwhPriceField
from tariffs.engine.answers import Answers
from tariffs.engine.sample_bills import Figures, bill_from_figures
from tariffs.models import Coop, Version
from tariffs.store import add_standard_questions, book_of, publish

MOST_SCREENS = 8
FLAT = {"code": "R", "name": "Home", "starts": "2025-01-01", "fixed": "$30", "price_1": "12.5¢"}
TIME_OF_DAY = {
    "code": "TOD",
    "name": "Time of day",
    "starts": "2025-01-01",
    "fixed": "32.50",
    "peak_price": "$0.28",
    "off_peak_price": "7.5",
    "start_1": "14:00",
    "end_1": "19:00",
}
DEFAULTS = {"fixed_per": "month", "peak_days": "weekdays"}


class Clerk:
    """Goes only by the links and buttons on the page, and counts every page that is shown."""

    def __init__(self, client, address):
        self.client, self.screens = client, 0
        self._show(client.get(address), address)

    def _show(self, response, address):
        assert response.status_code == 200
        self.screens += 1
        self.address = response.redirect_chain[-1][0] if getattr(response, "redirect_chain", None) else address
        self.page = lxml.html.fromstring(response.text)

    def follow(self, words):
        [address] = self.page.xpath("//*[@id='content']//a[normalize-space()=$w or strong=$w]/@href", w=words)
        self._show(self.client.get(address), address)

    def press(self, words, typed=()):
        [button] = self.page.xpath("//input[@type='submit'][@value=$w]", w=words)
        form = next(button.iterancestors("form"))
        assert set(typed) <= set(form.inputs.keys())
        values = {**dict(form.form_values()), **dict(typed), button.get("name", "_"): words}
        self._show(self.client.post(self.address, values, follow=True), self.address)


@pytest.fixture
def empty(db):
    coop = Coop.objects.create(slug="made-up", name="Made-up Valley")
    add_standard_questions(coop)
    return coop


def billed(coop, code, month, kwh, **period_kwh):
    figures = Figures(date(2025, month, 1), date(2025, month, 30), Decimal(kwh), period_kwh=period_kwh)
    rates = book_of(coop).on(figures.last)
    return str(bill_from_figures(rates, code, (), figures, Answers(rates.questions)).total)


def test_a_coop_with_one_rate_of_each_kind_is_published_within_eight_screens(admin_client):
    clerk = Clerk(admin_client, "/admin/tariffs/coop/add/")
    clerk.press("Save", {"name": "Made-up Valley", "slug": "made-up"})
    clerk.follow("Rates")
    clerk.follow("Add a flat or block rate")
    clerk.press("Save, and add a time-of-day rate", {**FLAT, "up_to_1": "1,000", "price_2": "0.095"})
    clerk.press("Save and preview", TIME_OF_DAY)
    clerk.press("Publish them all")

    assert "are published" in clerk.page.text_content()
    assert clerk.screens <= MOST_SCREENS
    coop = Coop.objects.get()
    assert {part.code: part.offer for part in book_of(coop).tariffs} == {"R": "standard", "TOD": "optional"}
    assert "Only rates for homes are here" in admin_client.get("/coop/made-up/").text
    # $30 + 1,000 at 12.5 cents + 200 at 9.5.
    assert billed(coop, "R", 1, 1200) == "174.00"
    # $32.50 + 200 at 28 cents + 1,000 at 7.5.
    assert billed(coop, "TOD", 1, 1200, **{"On-peak": Decimal(200)}) == "163.50"


@pytest.mark.parametrize(
    "typed", ["12.5¢", "$0.125", "0.125", "12.5", " 12.50 c ", "$.125", ".125", "12.5 cents per kWh", "$ 0.12500/kWh"]
)
def test_a_price_is_read_however_the_book_prints_it(typed):
    assert KwhPriceField().clean(typed) == Decimal("12.5")


@pytest.mark.parametrize("typed", ["$12.5", "0.125¢", "0.9", "1250", "12,5", "$12.5¢", "-3", "12.5%", "12/month", "."])
def test_a_price_that_could_be_wrong_is_queried(typed):
    with pytest.raises(ValidationError):
        KwhPriceField().clean(typed)


def test_summer_blocks_a_daily_charge_and_a_minimum(empty):
    summer = {"summer_months": [6, 7, 8], "summer_price_1": "10", "summer_up_to_1": "500", "summer_price_2": "15"}
    form = BlocksForm(empty, {**FLAT, **summer, "fixed": "98¢ a day", "fixed_per": "day", "minimum": "$45"})
    assert form.is_valid(), form.errors
    publish(form.save())

    # 30 days at 98 cents is $29.40. June: 500 at 10 cents + 300 at 15. April: 800 at 12.5, or 40 and the minimum.
    assert [billed(empty, "R", *bill) for bill in [(6, 800), (4, 800), (4, 40)]] == ["124.40", "129.40", "45.00"]


def test_summer_hours_holidays_and_a_third_price(empty):
    summer = {"months": [7], "peak_price": "40", "off_peak_price": "8", "start_1": "15:00", "end_1": "18:00"}
    night = {"night_price": "5", "night_start": "22:00", "night_end": "05:00", "holidays": ["Independence Day"]}
    typed = {**DEFAULTS, **TIME_OF_DAY, **night, **{f"summer_{name}": value for name, value in summer.items()}}
    form = TimeOfDayForm(empty, typed)
    assert form.is_valid(), form.errors
    publish(form.save())

    # 1 kW from July 1 to 30, 2025, which has 22 weekdays, one of them the holiday: 63 kWh on-peak, 210 at night and
    # 447 others. $32.50 + $25.20 + $10.50 + $35.76.
    assert billed(empty, "TOD", 7, 720) == "103.96"


@pytest.mark.parametrize(
    ("kind", "changes", "box"),
    [
        (BlocksForm, {"price_1": ""}, "price_1"),
        (BlocksForm, {"up_to_1": "500"}, "price_2"),
        (BlocksForm, {"price_2": "9"}, "up_to_1"),
        (BlocksForm, {"up_to_1": "500", "price_2": "9", "up_to_2": "300", "price_3": "8"}, "up_to_2"),
        (BlocksForm, {"summer_price_1": "14"}, "summer_months"),
        (BlocksForm, {"summer_months": [7]}, "summer_price_1"),
        (BlocksForm, {"fixed": "$1 a day"}, "fixed_per"),
        (BlocksForm, {"fixed": "98", "fixed_per": "day"}, "fixed"),
        (BlocksForm, {"code": "R 1"}, "code"),
        (BlocksForm, {"starts": "0025-01-01"}, "starts"),
        (BlocksForm, {"minimum": "4500"}, "minimum"),
        (BlocksForm, {"price_1": "0"}, "price_1"),
        (TimeOfDayForm, {"end_1": "07:00"}, "end_1"),
        (TimeOfDayForm, {"start_1": "02:00"}, "start_1"),
        (TimeOfDayForm, {"start_1": "06:00", "end_1": "00:00"}, "end_1"),
        (TimeOfDayForm, {"night_price": "50", "night_start": "22:00", "night_end": "05:00"}, "night_price"),
        (TimeOfDayForm, {"start_2": "06:00"}, "end_2"),
        (TimeOfDayForm, {"peak_price": "5"}, "peak_price"),
        (TimeOfDayForm, {"night_price": "5", "night_start": "18:00", "night_end": "05:00"}, "__all__"),
        (TimeOfDayForm, {"other_holidays": "Payday"}, "other_holidays"),
    ],
)
def test_what_is_half_typed_is_marked_at_its_box(empty, kind, changes, box):
    form = kind(empty, {**DEFAULTS, **(FLAT if kind is BlocksForm else TIME_OF_DAY), **changes})

    assert list(form.errors) == [box]


def test_nothing_typed_is_lost_or_saved_on_an_error(admin_client, empty):
    typed = {**FLAT, "summer_months": "7", "summer_price_1": "$14"}
    clerk = Clerk(admin_client, f"/admin/tariffs/coop/{empty.pk}/rates/blocks/")
    clerk.press("Save and preview", typed)

    assert "That is 1,400¢ for one kWh" in clerk.page.xpath("//details[@open]")[0].text_content()
    assert typed.items() <= dict(clerk.page.forms[-1].form_values()).items()
    assert not Version.objects.exists()
