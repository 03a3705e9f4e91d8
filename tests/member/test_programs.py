"""Each program's own saving, and what follows the box that leaves it out. A steady kW costs $876 a year on FLAT."""

import pytest
from django.test import Client

from estimator.models import Estimate, SwitchRequest
from tariffs.roles import Role
from tariffs.store import save_book
from tests.loads import year
from tests.member.conftest import Member
from tests.member.test_verdicts import open_result
from tests.paper import flat, paper, price, rider, timed
from tests.usage.histories import months

PARTS = "//*[@id='programs']//*[contains(@class, 'part')]"
WORTH = "//*[@class='worth']"


def credit(code, dollars, **more):
    terms = [{"kind": "give_up", "text": f"We may switch {code} off."}]
    return rider(code, price("month", dollars, effect="credit"), terms=terms, **more)


def only_on(code):
    return {"rules": [f"schedule is {code}"]}


def on_flat(member, *tariffs, usage=None, riders=()):
    coop = save_book(paper(flat(), *tariffs))
    return open_result(member, coop, usage or year(1), current_schedule="FLAT", current_riders=list(riders))


def tick_only(member, *codes):
    offered = [f"without={code}" for code in member.page.xpath("//input[@name='without']/@value")]
    return member.open(f"{member.path}?{'&'.join([*offered, *(f'with={code}' for code in codes)])}")


def test_everything_follows_the_boxes(member, client):
    on_flat(member, timed(), credit("TANK", 2), credit("COOL", 3, group="Air"), credit("MILD", 1, group="Air"))
    assert member.text(WORTH) == "$219 $24 $36 $279"
    assert "Rider COOL We may switch COOL off. $36" in member.text(PARTS)

    tick_only(member, "TANK")
    assert member.text("//h1") == "Switch to Plan TIMED with Rider TANK and save about $243 a year."
    assert member.text(WORTH) == "$219 $24 Left out $243"
    assert "$633 a year" in member.text("//*[@id='dollars']")
    # January: 186 kWh at 15¢ and 558 at 5¢, less $2.
    assert "$53.80" in member.text("//*[@id='months']//tbody/tr[1]")
    assert "MILD" not in member.text("//ol[contains(@class, 'options')]")
    download = client.get(member.page.xpath("//a[contains(., 'Download')]/@href")[0]).text
    assert "save about $243" in download and "Program left out,Rider COOL" in download
    assert "today's rates" in download and "Rider TANK + Rider COOL" not in download

    member.press("Ask to switch", {"account_number": "1", "contact": "919 555 0142"})
    assert "We have your request" in member.text()
    assert SwitchRequest.objects.get().wanted == "Plan TIMED (TIMED) + Rider TANK (TANK)"
    assert "$243" in member.follow("Back to your result").text("//h1")


@pytest.mark.parametrize(
    ("rate", "usage", "turn"),
    [
        (timed(27), year(1), "a switch no longer pays"),  # $919.80 without the credit
        (timed(21), months([900]), "no switch is sure to pay"),
    ],
)
def test_a_switch_that_hangs_on_a_program_is_withdrawn_without_it(member, rate, usage, turn):
    on_flat(member, rate, credit("TANK", 60, **only_on("TIMED")), usage=usage)
    assert member.text("//h1").startswith("Switch to")
    tick_only(member)
    assert member.text("//h1").startswith("Stay on Plan FLAT")
    assert f"Without Rider TANK, {turn}." in member.text()
    assert "How to switch" not in member.text() and "You would" not in member.text("//*[@id='dollars']")
    assert tick_only(member, "TANK").text("//h1").startswith("Switch to")


def test_the_next_best_rate_brings_its_own_boxes(member):
    on_flat(member, timed(27), credit("TANK", 9, **only_on("TIMED")), credit("COOL", 1, **only_on("FLAT")))
    assert member.text(WORTH) == "Costs $44 $108 $64"
    assert tick_only(member).text("//h1") == "Keep your rate, add Rider COOL, and save about $12 a year."
    assert member.text(WORTH) == "Left out $12 $12"
    assert tick_only(member).text("//h1").startswith("Stay on")


def test_what_they_hold_is_no_new_saving_and_comes_back_when_its_upgrade_is_left_out(member):
    programs = credit("TANK", 2), credit("COOL", 3, group="Air"), credit("MILD", 1, group="Air")
    on_flat(member, timed(), *programs, riders=["TANK", "MILD"])
    assert member.page.xpath("//input[@name='with']/@value") == ["COOL"]
    assert member.text(WORTH) == "$219 $24 $243"
    assert "You keep Rider TANK + Rider MILD, which is no new saving." in tick_only(member).text()
    assert "$219" in member.text("//h1")


def test_a_code_that_is_not_offered_changes_nothing(member):
    on_flat(member, timed(), credit("TANK", 2))
    page = member.text()
    assert member.open(f"{member.path}?without=TIMED&without=%00&with=X").text() == page


def test_a_link_starts_without_what_the_caller_turned_down_and_can_take_it_back(member, staff):
    estimate = on_flat(member, timed(), credit("TANK", 2))
    member.client.force_login(staff(estimate.coop, Role.REP))
    tick_only(member.open(f"/desk/?q={estimate.reference}"))
    assert "$219" in member.press("Price it again").text("//*[@id='say']")
    assert "$219" in member.press("Make the member's link").text()
    holder = Member(Client()).open(member.page.get_element_by_id("link-address").value)
    assert "$219" in holder.text("//h1")
    assert "$243" in tick_only(holder, "TANK").text("//h1")
    holder.press("Ask to switch", {"account_number": "1", "contact": "919 555 0142"})
    assert "TANK" in SwitchRequest.objects.get().wanted
    assert "$243" in holder.follow("Back to your result").text("//h1")


def test_a_result_stored_without_parts_gives_the_programs_terms_in_the_catch(member):
    stored = on_flat(member, timed(), credit("TANK", 2)).result
    for option in (*stored["options"], stored["current"]):
        del option["catch"]
    del stored["saving_parts"], stored["without_programs"]
    Estimate.objects.update(result=stored)
    catch = member.open(member.path).text("//*[@id='catch']")
    assert "in its peak hours" in catch and "We may switch TANK off." in catch
    assert not member.page.xpath("//*[@id='programs']")
