"""The result on a phone: what each screen holds, how much is unfolded, and the boxes for programs."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.utils import timezone
from playwright.sync_api import expect

from estimator.advice.request import Request
from estimator.estimates import run_estimate, submit_estimate
from estimator.models import SwitchRequest
from estimator.uploads import accept_usage
from estimator.usage.sample import sample_home
from estimator.usage.what_ifs.typed import read_what_ifs
from tariffs.store import save_book
from tests.advice.test_what_ifs import EVERYTHING
from tests.browser.test_accessibility import WCAG_AA, press
from tests.loads import year
from tests.member.test_verdicts import BURST
from tests.paper import flat, paper, timed
from tests.usage.histories import months

SCREEN = {"width": 390, "height": 844}
PROGRAMS = {"electric_water_heater": "yes", "central_ac": "yes"}


def result_for(coop, usage, current, answers=PROGRAMS, what_if=None):
    asked = Request(current_schedule=current, answers=answers, what_ifs=read_what_ifs(what_if or {}))
    estimate = submit_estimate(accept_usage(coop, usage), asked)
    run_estimate(estimate.pk)
    return f"/result/{estimate.token}/"


def screens_to_end_of(page, selector):
    box = page.locator(selector).first.bounding_box()
    return (box["y"] + box["height"]) / SCREEN["height"]


def assert_accessible(page):
    faults = Axe().run(page, options={"runOnly": [*WCAG_AA, "best-practice"]}).response["violations"]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in faults] == []


def test_every_kind_of_verdict_fits_two_screens_and_400_words(site, books, new_page):
    piedmont, typed = books["piedmont"], months([1100] * 12)
    small, large = flat("SMALL", rules=["demand at most 50"]), timed(40, 10)
    made_up = save_book(paper(small, large, flat("OLD", None, offer="optional")))
    business = {"class": "commercial"}
    results = {
        "Switch to Time-of-Day, Energy Only with 2": result_for(piedmont, typed, None),
        "The catch On-peak demand": result_for(books["carteret-craven"], year(1), "R", {}),
        "Demand is your busiest": result_for(piedmont, months([20000] * 12), "GS", business),
        "You need do nothing": result_for(made_up, year(1), "SMALL", {}),
        "too close to call": result_for(books["albemarle"], months([1100] * 2), "R", {}),
        "no longer qualify": result_for(made_up, BURST, "SMALL", {}),
        "We cannot price your rate": result_for(made_up, year(1), "OLD", {}),
        "Solar panels would take": result_for(piedmont, typed, "RS", what_if={"solar.kw": "6", "solar.price": "18000"}),
        "Together, these changes": result_for(books["albemarle"], year(1), "R", what_if=EVERYTHING),
    }
    page = new_page(viewport=SCREEN)
    for says, path in results.items():
        page.goto(path)
        words = page.inner_text("body").split()
        assert says in " ".join(words)
        assert len(words) <= 400, says
        assert screens_to_end_of(page, ".doubt" if page.locator(".supposing").count() else ".todays-rates") <= 1, says
        assert not page.locator("#catch").count() or screens_to_end_of(page, "#catch") <= 2, says


@pytest.mark.parametrize("scripts", [True, False], ids=["with JavaScript", "without"])
def test_a_member_leaves_a_program_out_asks_to_switch_and_tries_a_vehicle(site, books, new_page, scripts):
    coop = books["piedmont"]
    page = new_page(viewport=SCREEN, java_script_enabled=scripts)
    page.goto(result_for(coop, sample_home(coop.time_zone, timezone.localdate()), "RS"))
    for words in ("1 p.m. to 6 p.m.", "33.69¢", "4.99¢", "You stay on it for a year", "Move laundry"):
        expect(page.locator("#catch").get_by_text(words)).to_be_visible()

    page.get_by_role("link", name="How to switch").click()
    if scripts:
        page.get_by_label("Your account number").fill("40017")
    box = page.get_by_role("checkbox", name="Total air conditioning control")
    box.uncheck()
    if not scripts:
        press(page, "Update the figures")
    expect(page.get_by_role("heading", level=1)).to_contain_text("with Water heater control")
    expect(box).not_to_be_checked()
    expect(box).to_be_in_viewport()
    if scripts:
        expect(box).to_be_focused()
        assert_accessible(page)
    else:
        page.get_by_role("link", name="How to switch").click()
        page.get_by_label("Your account number").fill("40017")
    page.get_by_label("Your phone or email").fill("919 555 0142")
    press(page, "Ask to switch")
    page.get_by_text("Your rate has not changed yet").wait_for()
    assert SwitchRequest.objects.get().wanted.endswith("(R/SGS-TOD-E) + Water heater control (LC-WH)")

    page.get_by_role("link", name="Back to your result").click()
    page.emulate_media(media="print")
    for part in ("#catch", "#programs", "#switch", ".option.best"):
        expect(page.locator(part)).to_be_visible()
    page.emulate_media(media="screen")
    page.get_by_role("link", name="Try a what-if").click()
    press(page, "Get an electric vehicle")
    expect(page.get_by_role("heading", level=1)).to_contain_text("An electric vehicle would add about")
    expect(page.locator(".lead")).to_contain_text("the best rate for it, Time-of-Day, Plug-In Vehicle")
    if scripts:
        assert_accessible(page)
