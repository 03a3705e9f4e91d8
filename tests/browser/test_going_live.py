"""A new co-op, from nothing to a member's advice."""

import json
from io import BytesIO

from PIL import Image
from playwright.sync_api import expect

from tests.browser.test_admin_rates import PHONE, assert_usable, clerk, compare_rates, save, usage_file  # noqa: F401
from tests.urdb_records import energy


def made_up_record(name, dollars_a_month, *prices):
    return {**energy(*prices), "name": name, "sector": "Residential", "fixedchargefirstmeter": dollars_a_month}


RECORDS = [
    made_up_record("Residential Service", 25, [[{"rate": 0.12}]]),
    made_up_record(
        "Residential Time of Use", 28, [[{"rate": 0.08}], [{"rate": 0.2}]], lambda month, hour: int(14 <= hour < 19), 0
    ),
    made_up_record("Controlled Water Heater, Separately Metered", 12, [[{"rate": 0.05}]]),
]


def add_coop(page):
    Image.new("RGB", (40, 40), "navy").save(logo := BytesIO(), "PNG")
    page.goto("/admin/tariffs/coop/add/")
    page.get_by_label("Name:", exact=True).fill("Made-up Valley")
    page.keyboard.press("Tab")
    page.get_by_label("Phone").fill("919-555-0100")
    page.get_by_label("Colour").fill("#1a5c38")
    page.get_by_label("New logo").set_input_files({"name": "a.png", "mimeType": "image/png", "buffer": logo.getvalue()})
    save(page)


def import_records(page):
    page.get_by_role("link", name="Import rates").click()
    records = {"name": "urdb.json", "mimeType": "application/json", "buffer": json.dumps({"items": RECORDS}).encode()}
    page.get_by_label("URDB file").set_input_files(records)
    page.get_by_role("button", name="Make drafts").click()
    page.get_by_role("link", name="Say who may take them").click()
    expect(page.get_by_label("Controlled Water Heater")).to_have_value("")
    page.get_by_role("button", name="Save, and check the drafts").click()
    page.get_by_role("button", name="Publish them all").click()


def add_test_bill(page):
    page.get_by_role("link", name="RS", exact=True).click()
    # $25.00 + 1,000 kWh at 12 cents.
    boxes = {"name": "January", "first": "2025-01-01", "last": "2025-01-31", "kwh": "1,000", "total": "145.00"}
    for name, typed in boxes.items():
        page.locator(f"#id_{name}").fill(typed)
    save(page)


def add_administrator(page):
    page.get_by_label("User name").fill("made-up-manager")
    page.locator("#id_is_administrator").check()
    for label in ("New password", "The password again"):
        page.get_by_label(label).fill("made-up but long enough")
    save(page)


def test_a_new_coop_goes_from_its_urdb_records_to_a_members_advice(clerk, new_page, usage_file):  # noqa: F811
    def take_step(title):
        clerk.locator(".checklist").get_by_role("link", name=title, exact=True).click()

    member = new_page()
    add_coop(clerk)
    checklist = clerk.url
    clerk.get_by_role("button", name="Open to members").click()
    expect(clerk.get_by_role("alert")).to_contain_text("members could get no estimate")

    take_step("Rates")
    import_records(clerk)
    take_step("A standard rate for each class")
    clerk.get_by_label("A home").select_option("RS")
    clerk.get_by_role("button", name="Save and preview").click()
    clerk.get_by_role("button", name="Publish", exact=True).click()
    take_step("Rates that still stand")
    clerk.get_by_role("button", name="They all still stand").click()
    take_step("The power cost adjustment")
    clerk.get_by_role("button", name="We have none").click()
    take_step("A real bill matched")
    add_test_bill(clerk)
    clerk.goto(checklist)
    take_step("Staff")
    add_administrator(clerk)

    clerk.set_viewport_size(PHONE)
    clerk.goto(checklist)
    expect(clerk.locator(".checklist .mark")).to_have_text(["Done"] * 7 + ["Optional"])
    assert_usable(clerk)
    assert member.goto("/coop/made-up-valley/").status == 404
    clerk.get_by_role("button", name="Open to members").click()
    expect(clerk.locator(".messagelist")).to_contain_text("is open to members")

    compare_rates(member, "made-up-valley", usage_file)
    # The year has 8,769 kWh. The standard rate: $300.00 + 8,769 at 12 cents = $1,352.28. Its 261 weekdays hold 1,308
    # peak kWh, so time of use is $336.00 + 1,308 at 20 cents + 7,461 at 8 = $1,194.48, which is $157.80 less.
    # The water heater's rate would be cheapest of all, at $582.45.
    expect(member.locator(".headline")).to_have_text("Switch to Residential Time of Use and save about $158 a year.")
    for yearly_cost in ("$1,352", "$1,194"):
        expect(member.locator("#dollars")).to_contain_text(yearly_cost)
    expect(member.locator(".options")).not_to_contain_text("Water Heater")
    expect(member.locator("main")).to_contain_text("the co-op confirmed that its rates still stand")
    expect(member.locator("#switch")).to_contain_text("919-555-0100")
