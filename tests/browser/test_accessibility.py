"""Every member page on a phone: no WCAG 2.2 AA violation that axe can find, and no sideways scroll."""

from datetime import datetime, timedelta

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from estimator.models import Estimate, Upload

PHONE = {"width": 360, "height": 740}
WCAG_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
MOST_TABS = 80


@pytest.fixture
def phone(site, books, new_page):
    return new_page(viewport=PHONE)


def assert_usable(page, showing):
    """Waits for the words `showing`, and unfolds everything first."""
    expect(page.get_by_text(showing).first).to_be_visible()
    page.wait_for_load_state()
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    options = {"runOnly": [*WCAG_AA, "best-practice"], "resultTypes": ["violations"]}
    faults = Axe().run(page, options=options).response["violations"]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in faults] == []


def press(page, name):
    page.get_by_role("button", name=name).click()


def unfold(page, words):
    page.locator("summary", has_text=words).click()


def tab_to(page, target):
    expect(target).to_be_visible()
    page.wait_for_load_state()
    element = target.element_handle()
    for _ in range(MOST_TABS):
        page.keyboard.press("Tab")
        if element.evaluate("each => each === document.activeElement"):
            expect(target).to_have_css("outline-style", "solid")
            return
    pytest.fail(f"Tab never reaches {target}")


def enter(page, role, name):
    tab_to(page, page.get_by_role(role, name=name).first)
    page.keyboard.press("Enter")


def test_the_whole_journey_works_by_keyboard_alone(phone):
    phone.goto("/")
    enter(phone, "link", "Piedmont")
    enter(phone, "link", "Type my monthly kWh")
    tab_to(phone, phone.locator("[data-kwh]").first)
    for _ in range(12):
        phone.keyboard.insert_text("1200")
        phone.keyboard.press("Tab")
    enter(phone, "button", "Continue")
    tab_to(phone, phone.get_by_role("group", name="electric water heater").get_by_label("Yes"))
    phone.keyboard.press("Space")
    enter(phone, "button", "Find my best rate")
    expect(phone.locator(".option.best")).to_contain_text("Water heater control")
    enter(phone, "link", "Try a what-if")
    enter(phone, "link", "Use my own figures")
    tab_to(phone, phone.get_by_label("Miles a year"))
    phone.keyboard.type("8000\n")
    expect(phone.locator(".findings")).to_contain_text("8,000 miles")
    for words in ("When you use power", "See the whole year", "Keep this result"):
        tab_to(phone, phone.locator("summary", has_text=words))
        phone.keyboard.press("Enter")
    expect(phone.get_by_role("img", name="Heat map")).to_be_visible()
    enter(phone, "link", "Delete this result")
    enter(phone, "button", "Yes, delete")
    assert_usable(phone, "Your result is deleted")


def test_the_pages_that_take_usage_in(phone, books, tmp_path):
    def upload(rows):
        (path := tmp_path / "usage.csv").write_text("\n".join(["start,kwh", *rows]))
        phone.goto("/coop/piedmont/")
        phone.get_by_label("Your usage file").set_input_files(path)
        press(phone, "Upload and continue")

    phone.goto("/")
    assert_usable(phone, "Piedmont")
    upload(["not usage"])
    assert_usable(phone, "We found no readings")
    upload(f"03/04/2026 {hour:02}:00,1" for hour in range(24))
    assert_usable(phone, "A question about your file")
    hours = [datetime(2026, 1, 1) + timedelta(hours=n) for n in range(744)]
    upload(f"{hour:%Y-%m-%dT%H:%M},{900 if hour == hours[200] else 1}" for hour in hours)
    assert_usable(phone, "Leave it out")
    phone.goto("/coop/piedmont/months/")
    phone.locator("[data-kwh]").first.fill("lots")
    press(phone, "Continue")
    assert_usable(phone, "Please check")
    phone.locator("[data-kwh]").first.fill("900")
    press(phone, "Continue")
    phone.wait_for_url("**/usage/*/")
    phone.goto(f"{phone.url}demand/")
    assert_usable(phone, "Add the kW")
    waiting = Upload.objects.create(coop=books["piedmont"], status="running")
    phone.goto(f"/usage/{waiting.token}/?checks=999")
    assert_usable(phone, "taking too long")


def test_the_quotes_the_rates_and_a_wrong_address(phone):
    phone.goto("/coop/piedmont/lights/")
    phone.locator(".lights > summary").first.click()
    phone.get_by_label("100 W sodium pendant").first.fill("2")
    press(phone, "Price my lights")
    assert_usable(phone, "Your lights, each month")
    phone.goto("/coop/piedmont/charging/")
    phone.get_by_label("How many kWh").fill("30")
    press(phone, "Price this charge-up")
    assert_usable(phone, "Sales tax")
    phone.goto("/coop/piedmont/rates/")
    assert_usable(phone, "Residential Service")
    phone.goto("/coop/piedmont/rates/R/SGS-TOD-E/")
    assert_usable(phone, "Time-of-Day, Energy Only")
    phone.goto("/result/gone/")
    assert_usable(phone, "Go to the start")


def test_the_result_and_the_pages_that_follow_it(phone, books):
    phone.goto("/coop/piedmont/")
    press(phone, "Try a sample home")
    press(phone, "Find my best rate")
    expect(phone.locator("#dollars")).to_be_visible()
    real = phone.url
    books["piedmont"].tax_percent = 8
    books["piedmont"].save()
    phone.reload()
    assert_usable(phone, "Run it again")
    phone.goto(f"{real}option/0/")
    assert_usable(phone, "line by line")
    phone.goto(f"{real}what-if/?edit=vehicle&edit=solar&edit=battery&edit=shift&edit=change_percent")
    phone.get_by_label("Tilt").fill("120")
    press(phone, "Price this what-if")
    assert_usable(phone, "Please check")
    phone.get_by_label("Tilt").fill("30")
    press(phone, "Price this what-if")
    assert_usable(phone, "What each change does")
    phone.goto(f"{real}delete/")
    assert_usable(phone, "cannot be undone")
    Estimate.objects.update(status="failed", error="No rate is open to you.")
    phone.goto(real)
    assert_usable(phone, "No rate is open to you.")
