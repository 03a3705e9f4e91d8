"""Whatever the prices, the whole dollars on one screen agree with each other."""

import random
import re

import pytest

from estimator.usage.what_ifs.plans import Solar, Vehicle, WhatIfs
from tariffs.roles import Role
from tariffs.store import save_book
from tests.loads import year
from tests.member.test_programs import WORTH, credit, tick_only
from tests.member.test_verdicts import open_result, soon
from tests.paper import flat, paper, price, rider, timed

CARD = "//*[@class='compare']/div"


def figures(text):
    found = re.findall(r"(Costs |−)?\$([\d,]+)", text)
    return [int(digits.replace(",", "")) * (-1 if sign else 1) for sign, digits in found]


def card(member):
    old, new, difference = (figures(member.text(f"{CARD}[{n}]//*[@class='amount']"))[0] for n in (1, 2, 3))
    for monthly in figures(member.text(f"{CARD}[3]/p[contains(., 'a month')]")):
        assert monthly == (difference + 6) // 12
    return old, new, difference


def random_coop(draw, new_rates=False):
    def cents(low, high):
        return round(draw.uniform(low, high), 2)

    peak = cents(12, 18)
    later = [timed(round(peak + 2.37, 2), starts=soon())] if new_rates else []
    programs = [credit(code, cents(0.2, 4)) for code in ("TANK", "COOL")]
    buyers = [
        rider(code, price("received_kwh", cents(2, 4), effect="payment"), generation=way)
        for code, way in (("SOME", "net_billing"), ("ALL", "sell_all"))
    ]
    return save_book(paper(flat(cents=cents(10, 12)), timed(peak), *later, *programs, *buyers, tax_percent=7))


def at_desk(member, staff, estimate):
    member.client.force_login(staff(estimate.coop, Role.REP))
    return member.open(f"/desk/?q={estimate.reference}")


@pytest.mark.parametrize("seed", range(10))
def test_a_saving(member, staff, seed):
    draw = random.Random(seed)
    coop = random_coop(draw, new_rates=seed % 3 == 0)
    estimate = open_result(member, coop, year(draw.uniform(0.5, 3), minutes=60), current_schedule="FLAT")

    def saving_shown(headline):
        old, new, saving = card(member)
        *parts, total = figures(member.text(WORTH))
        assert old - new == saving == sum(parts) == total == figures(member.text(headline))[0]
        return saving

    assert [saving_shown("//h1")] == figures(estimate.result["headline"])
    now = figures(member.text("//li[contains(@class, 'option')][1]/*[@class='option-cost']"))
    assert now[0] + now[1] == int(float(estimate.advice.current.total) + 0.5)
    tick_only(member, "COOL")
    saving_shown("//h1")
    at_desk(member, staff, estimate)
    saving_shown("//*[@id='say']/strong")


@pytest.mark.parametrize("seed", range(4))
def test_a_what_if(member, staff, seed):
    draw = random.Random(seed)
    vehicle = Vehicle(miles=draw.randrange(2000, 15000)) if seed % 4 != 1 else None
    what_ifs = WhatIfs(vehicle=vehicle, solar=Solar(kw=draw.randrange(2, 6)) if seed else None)
    usage = year(draw.uniform(1, 3), minutes=60)
    estimate = open_result(member, random_coop(draw), usage, current_schedule="FLAT", what_ifs=what_ifs)

    def check(headline):
        before, after, change = card(member)
        assert member.text(headline) == estimate.result["what_if"]["headline"]
        assert [abs(after - before)] == [change] == figures(member.text(headline))
        assert ("would add" in member.text(headline)) == (after > before)
        amounts = [each.text_content() for each in member.page.xpath("//*[contains(@class, 'findings')]/li/p")]
        assert sum(figures(text)[0] * (-1 if "less" in text else 1) for text in amounts) == after - before
        for text, finding in zip(amounts, estimate.advice.what_if.findings, strict=False):
            assert figures(text)[0] == figures(finding.text)[0]
        labels = member.page.xpath("//*[@class='finding']//tbody/tr/th/strong/text()")
        assert len(set(labels)) == (2 if what_ifs.solar else 0)

    check("//h1")
    at_desk(member, staff, estimate)
    check("//*[@id='say']/strong[1]")
