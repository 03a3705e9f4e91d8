"""A billing clerk keeps the rates current, in a browser that is held to a strict content security policy."""

import json
import re
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.core.management import call_command
from playwright.sync_api import expect

from estimator.advice.advise import advise
from estimator.advice.request import Request
from estimator.usage.typed import TypedBill, read_bills
from tariffs.models import Coop
from tariffs.store import add_standard_questions, book_of

DAY = date(2026, 1, 15)
PHONE = {"width": 360, "height": 740}


@pytest.fixture
def clerk(page, admin_user):
    page.goto("/admin/login/?next=/admin/")
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password").fill("password")
    page.get_by_role("button", name="Log in").click()
    return page


@pytest.fixture
def usage_file(tmp_path):
    """One kWh in every hour of 2025, but for a Wednesday afternoon and a Saturday afternoon in January."""
    kwh = {datetime(2025, 1, 15, 15): 4, datetime(2025, 1, 18, 15): 7}
    hours = (datetime(2025, 1, 1) + timedelta(hours=n) for n in range(8760))
    path = tmp_path / "usage.csv"
    path.write_text("start,kwh\n" + "".join(f"{hour:%Y-%m-%dT%H:%M},{kwh.get(hour, 1)}\n" for hour in hours))
    return path


def compare_rates(member, slug, usage_file):
    member.goto(f"/coop/{slug}/")
    member.get_by_label("Your usage file").set_input_files(usage_file)
    member.get_by_role("button", name="Upload and continue").click()
    member.get_by_role("button", name="Find my best rate").click()
    member.get_by_role("heading", name="Your options, cheapest first").click()
    expect(member.locator(".options")).to_be_visible()


def assert_usable(page):
    page.wait_for_load_state()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert [fault["id"] for fault in Axe().run(page).response["violations"]] == []


def yearly_dollars(coop):
    """By schedule with no riders, for a home that uses 1,000 kWh in every month."""
    book = book_of(coop)
    usage = read_bills([TypedBill(date(2025, month, 1), "1000") for month in range(1, 13)], book.time_zone, DAY).usage
    options = advise(book.on(DAY), usage, Request()).options
    return {option.schedule: option.total for option in options if not option.riders}


def change_rates(clerk, coop, code):
    clerk.goto(f"/admin/tariffs/tariff/?coop__id__exact={coop.pk}")
    clerk.get_by_role("link", name=f"Change rates: {code}", exact=True).click()


def publish(clerk):
    clerk.get_by_text(re.compile("^(Check and publish|Save and preview)$")).click()
    clerk.get_by_role("button", name="Publish", exact=True).click()
    expect(clerk.locator(".messagelist")).to_contain_text("is published")


def save(clerk):
    clerk.get_by_role("button", name="Save", exact=True).click()
    expect(clerk.locator(".messagelist")).to_contain_text("successfully")


def test_a_changed_price_moves_the_next_estimate_by_the_amount_on_paper(clerk, books):
    coop = books["piedmont"]
    before = yearly_dollars(coop)

    change_rates(clerk, coop, "RS")
    clerk.get_by_label("New rates start on").fill("2026-01-01")
    single_phase = clerk.get_by_label("Facilities charge").first
    expect(single_phase).to_have_value("36.00")
    single_phase.fill("$41")
    clerk.get_by_role("button", name="Save the draft").click()
    expect(clerk.get_by_text("Members do not see it")).to_be_visible()
    assert yearly_dollars(coop) == before
    publish(clerk)

    # $5.00 and 7% tax is $5.35 a bill, and $64.20 a year.
    assert yearly_dollars(coop) == {**before, "RS": before["RS"] + Decimal("64.20")}


def test_a_schedule_is_offered_once_its_missing_prices_are_filled_in(clerk, books, new_page, usage_file):
    member = new_page()
    compare_rates(member, books["randolph"].slug, usage_file)
    expect(member.locator(".options")).not_to_contain_text(re.compile(r"A27TOU(?!-)"))

    clerk.goto("/admin/")
    clerk.get_by_role("heading", name="Randolph").click()
    clerk.get_by_role("link", name="A27TOU, Non-Commercial Time-of-Use, is missing a price").click()
    clerk.get_by_label("On-peak energy").fill("40")
    clerk.get_by_label("Off-peak energy").fill("6")
    publish(clerk)

    compare_rates(member, books["randolph"].slug, usage_file)
    expect(member.locator(".options")).to_contain_text(re.compile(r"A27TOU(?!-)"))


def test_a_rate_case_and_the_months_factor_are_done_from_the_start_page_on_a_phone(clerk, books):
    coop = books["piedmont"]
    coop.tariffs.exclude(code__in=["RS", "RS-EE"]).delete()
    clerk.set_viewport_size(PHONE)
    clerk.goto("/admin/")
    clerk.get_by_role("heading", name="Piedmont").click()
    assert_usable(clerk)
    clerk.get_by_role("link", name="Raise prices by a percentage").click()
    clerk.get_by_label("Raise by, percent").fill("10%")
    clerk.get_by_label("New rates start on").fill("2026-01-01")
    clerk.get_by_role("button", name="Make the drafts").click()
    expect(clerk.get_by_role("row", name="Facilities charge").first).to_contain_text("39.60")
    assert_usable(clerk)
    clerk.get_by_role("button", name="Publish them all").click()
    expect(clerk.locator(".messagelist")).to_contain_text("are published")

    clerk.get_by_role("heading", name="Piedmont").click()
    clerk.get_by_role("textbox", name="Factor, cents per kWh").fill("0.5")
    clerk.get_by_role("button", name="Save the factor").click()
    expect(clerk.locator(".messagelist")).to_contain_text("$5.00 on 1,000 kWh")


def add_schedule(clerk, code, name):
    clerk.goto("/admin/tariffs/tariff/add/")
    clerk.get_by_label("Code").fill(code)
    clerk.get_by_label("Name").fill(name)
    clerk.get_by_label("Starts on").fill("2025-01-01")
    save(clerk)


def add_charge(clerk, label, per, boxes, period=None):
    clerk.get_by_role("link", name="Add a charge").click()
    clerk.get_by_label("Name on the bill").fill(label)
    clerk.get_by_label("Heading in the book").fill("Monthly Rate")
    clerk.get_by_label("Charged on").select_option(label=per)
    if period:
        clerk.get_by_label("Time of day").select_option(label=period)
    for box, figure in boxes.items():
        clerk.locator(f"#id_blocks-{box}").fill(figure)
    save(clerk)


def unfold(clerk, heading):
    clerk.locator("summary", has_text=heading).click()


def add_single_phase_rule(clerk):
    clerk.get_by_role("link", name="Add a rule").click()
    clerk.locator("#id_conditions-0-subject").select_option("phase")
    expect(clerk.locator("#conditions-0 .ticks input:visible")).to_have_count(2)
    clerk.locator("#conditions-0 [value='phase:single']").check()
    save(clerk)


def build_time_of_day_demand_rate(clerk):
    add_schedule(clerk, "TOD", "Peak demand service")
    unfold(clerk, "Time-of-day periods")
    clerk.locator("#id_periods-0-name").fill("Peak")
    clerk.locator("#id_periods-1-name").fill("Off-peak")
    clerk.locator("#id_periods-1-takes_other_hours").check()
    unfold(clerk, "How demand is measured")
    clerk.get_by_role("combobox", name="Measured over").select_option(label="60 minutes")
    save(clerk)
    unfold(clerk, "Time windows")
    clerk.locator("#id_windows-0-period").select_option(label="Peak")
    clerk.locator("#id_windows-0-days").select_option(label="Monday to Friday")
    clerk.locator("#id_windows-0-start").fill("14:00")
    clerk.locator("#id_windows-0-end").fill("19:00")
    save(clerk)
    expect(clerk.locator(".week")).to_contain_text("2 p.m. to 7 p.m., Monday to Friday")
    add_charge(clerk, "Service charge", "Each month", {"0-price": "25"})
    add_charge(clerk, "Peak energy", "Each kWh billed", {"0-price": "15"}, "Peak")
    expect(clerk.locator(".errornote")).to_contain_text("No charge prices the kWh of Off-peak")
    add_charge(
        clerk, "Off-peak energy", "Each kWh billed", {"0-price": "6", "0-up_to": "600", "1-price": "5"}, "Off-peak"
    )
    add_charge(clerk, "Peak demand", "Each kW of demand", {"0-price": "8"}, "Peak")
    add_single_phase_rule(clerk)
    publish(clerk)


def test_a_demand_rate_is_built_in_the_full_editor_and_bills_as_on_paper(clerk, usage_file, capsys):
    add_standard_questions(Coop.objects.create(slug="made-up", name="Made-up Valley", tax_percent=5))
    build_time_of_day_demand_rate(clerk)

    call_command("bill", "--coop=made-up", "--schedule=TOD", f"--usage={usage_file}", "--json")
    # January has 753 kWh. Its 23 weekdays hold 118 peak kWh, and Saturday's 7 kW is off-peak. $25.00 + 118 at 15 cents,
    # $17.70 + 600 at 6, $36.00 + 35 at 5, $1.75 + 4 kW at $8, $32.00 = $112.45, and $5.62 of tax.
    assert json.loads(capsys.readouterr().out)["bills"][0]["total"] == "118.07"
