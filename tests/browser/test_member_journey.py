from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from estimator.models import Estimate, Upload
from tests.browser.test_accessibility import unfold

PHONE = {"width": 360, "height": 740}


@pytest.fixture
def steady_year(tmp_path):
    """One kWh in every hour of 2025."""
    hours = (datetime(2025, 1, 1) + timedelta(hours=n) for n in range(8760))
    path = tmp_path / "usage.csv"
    path.write_text("start,kwh\n" + "".join(f"{hour:%Y-%m-%dT%H:%M},1\n" for hour in hours))
    return path


def answer(page, question, choice):
    page.get_by_role("group", name=question).get_by_label(choice).check()


def test_a_member_uploads_a_file_on_a_phone_and_reads_a_bill(site, books, new_page, steady_year):
    page = new_page(viewport=PHONE)
    page.goto("/")
    page.get_by_role("link", name="Piedmont").click()
    page.get_by_label("Your usage file").set_input_files(steady_year)
    page.get_by_role("button", name="Upload and continue").click()
    expect(page.get_by_text("8,760 kWh")).to_be_visible()
    answer(page, "electric water heater", "Yes")
    page.get_by_role("button", name="Find my best rate").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Switch to")
    expect(page.locator(".option.best")).to_contain_text("Water heater control")
    expect(page.locator("#programs label").get_by_text("may switch your water heater off")).to_be_visible()
    page.get_by_role("link", name="Residential Service (RS)").click()
    # January's 744 kWh leave 494 for the second block.
    expect(page.get_by_role("row", name="494 kWh × 11.07¢").first).to_contain_text("$54.69")


def test_a_member_types_months_with_javascript_off(site, books, new_page):
    page = new_page(java_script_enabled=False)
    page.goto("/coop/albemarle/")
    page.get_by_role("link", name="Type my monthly kWh").click()
    for month in range(12):
        page.locator("[data-kwh]").nth(month).fill("1,200 kWh")
    page.keyboard.press("Enter")
    expect(page.get_by_text("14,400 kWh")).to_be_visible()
    page.get_by_role("button", name="Find my best rate").click()
    expect(page.get_by_role("heading", name="Your options, cheapest first")).to_be_visible()
    headline = Estimate.objects.get().advice.headline
    expect(page.get_by_role("heading", level=1)).to_have_text(headline)
    unfold(page, "What if you")
    page.get_by_role("button", name="Use more or less").click()
    expect(page.locator(".findings")).to_contain_text("less a year")
    expect(page.get_by_role("button", name="Print")).to_have_count(0)
    page.get_by_role("button", name="Back to my real result").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(headline)
    unfold(page, "Keep this result")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as CSV").click()
    assert headline in download.value.path().read_text()
    page.get_by_role("link", name="Delete this result").click()
    page.get_by_role("button", name="Yes, delete").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Your result is deleted")


def test_the_questions_follow_the_answers_and_keep_the_focus(site, books, page):
    page.goto("/coop/piedmont/")
    page.get_by_role("button", name="Try a sample home").click()
    page.get_by_text("More questions").click()
    expect(page.get_by_role("group", name="Energy Star certified")).to_be_visible()
    answer(page, "kind of account", "A business")
    expect(page.get_by_label("Small General Service")).to_be_visible()
    expect(page.get_by_role("group", name="Energy Star certified")).to_have_count(0)
    expect(page.get_by_label("A business")).to_be_focused()
    page.get_by_role("button", name="Find my best rate").click()
    expect(page.locator(".options")).to_contain_text("Small General Service")


def test_a_column_pasted_into_one_month_is_spread_over_them(site, books, new_page):
    page = new_page(viewport=PHONE, permissions=["clipboard-read", "clipboard-write"])
    page.goto("/coop/albemarle/months/")
    page.evaluate("navigator.clipboard.writeText('900\\n1,100\\n')")
    page.locator("[data-kwh]").first.press("ControlOrMeta+v")
    page.get_by_role("button", name="Fill in the months").click()
    expect(page.locator("[data-kwh]").nth(11)).to_have_value("1,100")


def test_progress_stops_and_says_so_when_the_connection_drops(site, books, page):
    upload = Upload.objects.create(coop=books["piedmont"], status="running")
    page.route("**/*checks=*", lambda route: route.abort())
    page.goto(f"/usage/{upload.token}/")
    expect(page.get_by_text("This is taking too long")).to_be_visible()
    expect(page.get_by_role("progressbar")).to_have_count(0)
