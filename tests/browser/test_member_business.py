from datetime import datetime, timedelta

from playwright.sync_api import expect

from estimator.models import Estimate
from tests.browser.test_accessibility import unfold


def upload(page, path, rows):
    path.write_text("\n".join(rows))
    page.goto("/coop/piedmont/")
    page.get_by_label("Your usage file").set_input_files(path)
    page.get_by_role("button", name="Upload and continue").click()


def test_a_business_adds_a_light_and_is_asked_nothing_about_homes(site, books, page):
    page.goto("/coop/piedmont/")
    page.get_by_role("button", name="Try a sample business").click()
    expect(page.get_by_label("A business")).to_be_checked()
    expect(page.get_by_role("group", name="Energy Star certified")).to_have_count(0)
    page.get_by_text("Add outdoor lights").click()
    page.locator(".lights > summary").first.click()
    page.get_by_label("100 W sodium pendant").first.fill("2")
    page.get_by_role("button", name="Find my best rate").click()
    expect(page.locator(".options")).to_contain_text("General Service")
    unfold(page, "Your options")
    page.get_by_role("link", name="See each bill").first.click()
    expect(page.get_by_role("row", name="100 W sodium pendant").first).to_contain_text("$20.30")


def test_a_member_leaves_a_spike_out(site, books, page, tmp_path):
    hours = [datetime(2026, 1, 1) + timedelta(hours=n) for n in range(744)]
    rows = [f"{hour:%Y-%m-%dT%H:%M},{900 if hour == hours[200] else 1}" for hour in hours]
    upload(page, tmp_path / "usage.csv", ["start,kwh", *rows])
    page.get_by_label("Leave it out").check()
    page.get_by_role("button", name="Find my best rate").click()
    expect(page.locator("#dollars")).to_be_visible()
    assert Estimate.objects.get().advice.usage.delivered_kwh == 743


def test_a_member_says_whether_the_day_or_the_month_comes_first(site, books, page, tmp_path):
    rows = [f"03/04/2026 {hour:02}:00,1" for hour in range(24)]
    upload(page, tmp_path / "usage.csv", ["start,kwh", *rows])
    page.get_by_role("radio").first.check()
    page.get_by_role("button").click()
    expect(page.get_by_text("24 kWh")).to_be_visible()
