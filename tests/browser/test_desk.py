"""A rep takes a call, from the search box to the member's link."""

import pytest
from playwright.sync_api import expect

from tariffs.roles import Role
from tests.accounts import make_account
from tests.browser.test_accessibility import PHONE, assert_usable, press
from tests.desk.calls import PERSONAL, billed_account
from tests.membership.office import Office

LAPTOP = {"width": 1366, "height": 768}
PASSWORD = "a long enough password"


@pytest.fixture
def at_desk(site, books, staff, new_page):
    coop = books["piedmont"]
    billed_account(coop)
    make_account(coop, "40018", name="Made-up Dellinger", schedule="RS", answers={"central_ac": "yes"}, is_demo=True)

    def sign_in(role=Role.REP, at=coop, **options):
        user = staff(at, role)
        user.set_password(PASSWORD)
        user.save()
        page = new_page(**options)
        page.goto("/desk/")
        page.get_by_label("Username").fill(user.username)
        page.get_by_label("Password").fill(PASSWORD)
        page.keyboard.press("Enter")
        expect(page.get_by_label("Find an account")).to_be_focused()
        page.wait_for_load_state()
        return page

    return sign_in


def answer(page, question, choice):
    box = page.get_by_role("group", name=question).get_by_label(choice)
    box.check()
    return box


def test_a_call_from_search_to_the_members_link(at_desk, new_page):
    page = at_desk(viewport=LAPTOP)
    page.keyboard.type("made-up 4001")
    expect(page.get_by_text("2 matches")).to_be_visible()
    for key in ("ArrowDown", "ArrowDown", "ArrowUp", "ArrowDown"):
        page.keyboard.press(key)
    expect(page.get_by_role("link", name="40017")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#say")).to_contain_text("about $158 a month")
    expect(page.get_by_role("button", name="Make the member's link")).to_be_in_viewport(ratio=1)

    page.get_by_label("Add a note").fill("Asked about the water heater")
    box = answer(page, "electric water heater", "Yes")
    expect(page.locator("#say")).to_contain_text("Water heater control")
    expect(box).to_be_focused()
    page.get_by_role("checkbox", name="Water heater control").uncheck()
    expect(page.locator("#say")).not_to_contain_text("Water heater control")
    page.get_by_role("checkbox", name="Water heater control").check()
    expect(page.locator("#say")).to_contain_text("Water heater control")
    press(page, "Save the note")
    expect(page.locator(".note")).to_contain_text("Asked about the water heater")
    press(page, "Make the member's link")

    member = new_page(viewport=PHONE)
    member.goto(page.get_by_label("Link", exact=True).input_value())
    assert_usable(member, "Water heater control")
    expect(member.locator("body")).not_to_contain_text(PERSONAL["name"])
    expect(member.get_by_role("checkbox", name="Water heater control")).to_be_checked()
    member.get_by_label("Your account number").fill("40017")
    member.get_by_label("Your phone or email").fill(PERSONAL["phone"])
    press(member, "Ask to switch")
    assert_usable(member, "We have your request")

    page.set_viewport_size(PHONE)
    assert_usable(page, "It shows this result")
    page.get_by_role("link", name="Requests").click()
    assert_usable(page, "Account given")
    page.get_by_role("link", name="40017").click()
    assert_usable(page, "is the contact on file")
    page.get_by_label("How did you confirm").fill("Still on the line")
    press(page, "I confirmed who asked")
    expect(page.get_by_text("Nobody is waiting")).to_be_visible()


def test_a_call_from_a_farm_with_two_services(at_desk, tmp_path):
    office = Office(tmp_path)
    office.accounts("Account,Name,Meter,Rate,Address", "1,Made-up Farm,H,HOME,The house", "1,,B77,HOME,The barn")
    office.read("H", "2025-01-01", "2026-01-01")
    office.read("B77", "2025-01-01", "2026-01-01", kw=2)
    page = at_desk(at=office.coop, viewport=PHONE)
    page.keyboard.type("b77\n")
    expect(page.locator("#say")).to_contain_text("about $166 a month")
    page.get_by_role("link", name="The house").click()
    expect(page.locator("#say")).to_contain_text("about $93 a month")  # 20 + 730 kWh at 10¢.
    page.get_by_role("link", name="The barn").click()
    expect(page.locator("#say")).to_contain_text("about $166 a month")
    press(page, "Record their switch")
    assert_usable(page, "A request to switch has waited")

    office.accounts("Account,Meter,Rate,Riders", "1,B77,TIMED,HEATER")
    page.reload()
    expect(page.locator("#notes")).to_contain_text("now has the rate that was asked for")
    expect(page.get_by_text("has waited")).to_have_count(0)


def test_a_call_without_javascript(at_desk):
    page = at_desk(java_script_enabled=False)
    page.keyboard.type("hollow\n")
    answer(page, "phase", "Three")
    press(page, "Price it again")
    expect(page.locator("#say")).to_contain_text("about $208 a month")


def test_an_accounts_pages_are_accessible_on_a_phone(at_desk):
    page = at_desk(Role.ADMINISTRATOR, viewport=PHONE)
    page.keyboard.type("hollow")
    assert_usable(page, "1 match")
    page.keyboard.press("Enter")
    assert_usable(page, "Read aloud")
    page.get_by_role("link", name="Why is this bill higher?").click()
    page.get_by_label("Against").select_option("2025-07-01")
    assert_usable(page, "−$3.79")
    page.get_by_role("link", name="Jul 1").click()
    assert_usable(page, "less than we price")
    page.get_by_role("link", name="Access log").click()
    assert_usable(page, "Checked a bill")
