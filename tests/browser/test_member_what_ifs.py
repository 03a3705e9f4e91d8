import re

from playwright.sync_api import expect

from tests.browser.test_accessibility import unfold


def sheets_printed(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter")))


def test_a_vehicle_and_then_solar_change_the_recommendation(site, books, page):
    page.goto("/coop/piedmont/")
    page.get_by_role("button", name="Try a sample home").click()
    page.get_by_role("button", name="Find my best rate").click()
    best = page.locator(".option.best")
    expect(best).to_contain_text("Time-of-Day, Energy Only")
    real = page.url
    assert 1 <= sheets_printed(page) <= 2

    unfold(page, "What if you")
    page.get_by_role("button", name="Get an electric vehicle").click()
    expect(page.locator(".findings")).to_contain_text("a mile")
    expect(best).to_contain_text("Plug-In Vehicle")
    expect(page.get_by_text("Our recommendation changes")).to_be_visible()

    unfold(page, "And what if you also")
    page.get_by_role("button", name="Add solar").click()
    unfold(page, "Details: Add solar")
    expect(page.get_by_role("columnheader", name="Payback")).to_be_visible()
    expect(best).to_contain_text("Time-of-Day, Energy Only")
    expect(best).to_contain_text("net metering")
    expect(page.get_by_text("the same rate, with other riders")).to_be_visible()
    assert 1 <= sheets_printed(page) <= 2

    page.get_by_role("button", name="Back to my real result").click()
    expect(page).to_have_url(real)
