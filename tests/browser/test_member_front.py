"""The bill box, typed bills and the questions on a phone, with JavaScript and without."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from estimator.models import Estimate

PHONE = {"width": 390, "height": 844}
RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]


@pytest.fixture(params=[True, False], ids=["javascript", "no javascript"])
def scripts(request):
    return request.param


@pytest.fixture
def phone(site, books, new_page, scripts):
    return new_page(viewport=PHONE, java_script_enabled=scripts)


def assert_accessible(page, scripts):
    """Axe is itself a script."""
    if scripts:
        page.wait_for_load_state()
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        faults = Axe().run(page, options={"runOnly": RULES}).response["violations"]
        assert [(fault["id"], fault["nodes"][0]["html"]) for fault in faults] == []


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_a_bill_is_estimated_on_the_first_page(phone, scripts):
    phone.goto("/coop/piedmont/")
    phone.get_by_label("kWh used").fill("1,200")
    phone.keyboard.press("Enter")
    expect(phone.locator("#bill .amount")).to_have_text("$174.05")
    expect(phone.locator("#bill .amount")).to_be_in_viewport()
    phone.get_by_label("Rate", exact=True).select_option("R/SGS-TOD-E")
    if not scripts:
        press(phone, "Show the bill")
    expect(phone.get_by_text("Likely between")).to_be_visible()
    phone.get_by_label("On-peak kWh", exact=True).fill("0")
    phone.get_by_text("Dates, and what I was billed").click()
    phone.get_by_label("What I was billed").fill("$150")
    press(phone, "Show the bill")
    expect(phone.get_by_text("You were billed $150.00")).to_be_visible()
    expect(phone.get_by_role("row", name="1,200 kWh × 4.99¢")).to_contain_text("$59.88")
    assert_accessible(phone, scripts)


def test_typed_bills_survive_back_and_editing_and_the_questions_unfold(phone, scripts):
    def assert_as_typed():
        for box, text in typed:
            expect(box).to_have_value(text)
        expect(phone.get_by_label("kWh in and kWh out")).to_be_checked()

    phone.goto("/coop/piedmont/months/")
    phone.get_by_label("kWh in and kWh out").check()
    phone.get_by_label("Add dates or demand").check()
    year, month = phone.locator("[data-kwh]").first.get_attribute("name").split("-")[1:]
    row = {"kwh": "900", "exported_kwh": "310", "kw": "7.5", "first": f"{month}/03/{year}"}
    typed = [(phone.locator(f"[name={box}-{year}-{month}]"), text) for box, text in row.items()]
    for box, text in typed:
        box.fill(text)
    press(phone, "Continue")
    phone.wait_for_url("**/usage/*/")
    phone.go_back()
    assert_as_typed()
    assert_accessible(phone, scripts)
    press(phone, "Continue")
    phone.get_by_role("link", name="Start again").click()
    phone.get_by_role("link", name="Edit my bills").click()
    assert_as_typed()
    phone.get_by_label("one net figure").check()
    typed[0][0].fill("-140")
    typed[1][0].fill("")
    press(phone, "Continue")
    folded = phone.get_by_role("group", name="Energy Star certified")
    expect(phone.get_by_text("More questions")).to_be_visible()
    expect(folded).to_have_count(0)
    phone.get_by_text("More questions").click()
    assert_accessible(phone, scripts)
    folded.get_by_label("No").check()
    press(phone, "Find my best rate")
    phone.wait_for_url("**/result/**")
    estimate = Estimate.objects.get()
    assert estimate.request.answers == {"energy_star": "no"} and estimate.upload.usage.net_only
