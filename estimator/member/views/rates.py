"""Each schedule and rider in plain words, from the same data that prices the bills."""

from __future__ import annotations

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from estimator.estimates import rates_of
from tariffs.engine.book import Rates
from tariffs.engine.price_list import ListedPrice, price_list
from tariffs.engine.question import CLASS, RESIDENTIAL
from tariffs.engine.satisfiable import can_be_met
from tariffs.engine.tariff import Rule, Tariff
from tariffs.engine.week import season_extent, week_grids
from tariffs.engine.whole_bill_prices import billing_remarks, whole_bill_prices
from tariffs.engine.words import describe_rule
from tariffs.models import Coop


def rates(request: HttpRequest, slug: str) -> HttpResponse:
    coop = get_object_or_404(Coop, slug=slug)
    today = rates_of(coop)
    if not today.tariffs:
        return render(request, "member/no_rates.html", {"coop": coop})
    return render(request, "member/rates.html", {"coop": coop, "groups": _groups(today)})


def rate(request: HttpRequest, slug: str, code: str) -> HttpResponse:
    coop = get_object_or_404(Coop, slug=slug)
    today = rates_of(coop)
    if not (tariff := today.tariffs.get(code)):
        raise Http404
    context = {
        "coop": coop,
        "tariff": tariff,
        "rules": [describe_rule(rule, today.questions) for rule in tariff.rules],
        "sections": _sections(tariff, today),
        "weeks": week_grids(tariff.hours),
        "has_demand": any(charge.per in ("kw", "kva") for charge in tariff.charges),
        "notes": [note for note in tariff.notes if not note.confirmed],
        "next_version": min(
            (v for v in today.later_versions() if v.code == code), key=lambda v: v.starts, default=None
        ),
        "billing_remarks": list(billing_remarks(today)),
        "tax_percent": today.book.tax_percent,
    }
    return render(request, "member/rate.html", context)


def _groups(today: Rates) -> dict[str, list[Tariff]]:
    schedules, riders = today.of_kind("schedule"), today.of_kind("rider")
    offered = [schedule for schedule in schedules if schedule.offer != "on_request"]
    return {
        _("Rates for homes"): [each for each in offered if _is_for(each, f"{CLASS} is {RESIDENTIAL}", today)],
        _("Rates for businesses"): [each for each in offered if _is_for(each, f"{CLASS} is not {RESIDENTIAL}", today)],
        _("Programs that you can add"): [rider for rider in riders if rider.offer != "always"],
        _("Lights and public charging"): today.of_kind("lighting") + today.of_kind("charging"),
        _("Added to every bill"): [rider for rider in riders if rider.offer == "always"],
        _("Special contracts"): [schedule for schedule in schedules if schedule.offer == "on_request"],
    }


def _is_for(schedule: Tariff, account: str, today: Rates) -> bool:
    rules = [*schedule.rules, Rule.model_validate(account)] if CLASS in today.questions else schedule.rules
    return can_be_met(rules, today.questions, [schedule.code])


def _sections(tariff: Tariff, today: Rates) -> dict[tuple[str, str], list[ListedPrice]]:
    """The prices under a heading and a line of explanation: all year first, then by season, then the minimums."""
    headings = {season.name: (season.name, season_extent(season)) for season in tariff.hours.seasons}
    minimums = (_("The least that a bill can be"), _("whichever is highest"))
    sections: dict[tuple[str, str], list[ListedPrice]] = {}
    for price in sorted(
        [*price_list(tariff, today.questions), *whole_bill_prices(tariff, today)],
        key=lambda each: (each.effect == "minimum", bool(each.season)),
    ):
        heading = minimums if price.effect == "minimum" else headings.get(price.season, ("", ""))
        sections.setdefault(heading, []).append(price)
    return sections
