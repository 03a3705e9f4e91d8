"""Whether a book has what members need: a rate to be priced on, a standard one, and prices known to be current."""

from __future__ import annotations

from datetime import date, timedelta

from tariffs.engine.book import Book, Rates
from tariffs.engine.language import gettext as _
from tariffs.engine.question import CLASS, RESIDENTIAL
from tariffs.engine.sample_bills import typical_bills
from tariffs.engine.satisfiable import can_be_met
from tariffs.engine.tariff import Rule, Tariff
from tariffs.engine.words import listed, long_date

OLD_AFTER = timedelta(days=731)


def offered_schedules(rates: Rates) -> list[Tariff]:
    return [schedule for schedule in rates.of_kind("schedule") if schedule.offer != "on_request"]


def classes_of(rates: Rates) -> dict[str, str]:
    """The label of each kind of account, by its key."""
    if CLASS not in rates.questions:
        return {RESIDENTIAL: _("A home")}
    return {choice.value: choice.label for choice in rates.questions[CLASS].choices}


def suits(schedule: Tariff, account_class: str, rates: Rates) -> bool:
    """Whether it is open to an ordinary account of that class: one that answers no to every yes-or-no question."""
    facts = [f"{key} is no" for key, question in rates.questions.items() if question.kind == "yes_no"]
    if CLASS in rates.questions:
        facts.append(f"{CLASS} is {account_class}")
    return can_be_met([*schedule.rules, *map(Rule.model_validate, facts)], rates.questions, [schedule.code])


def schedules_for(account_class: str, rates: Rates) -> list[Tariff]:
    return [schedule for schedule in offered_schedules(rates) if suits(schedule, account_class, rates)]


def is_for_homes_only(rates: Rates) -> bool:
    others = [key for key in classes_of(rates) if key != RESIDENTIAL]
    is_offered = any(suits(schedule, key, rates) for key in others for schedule in offered_schedules(rates))
    return CLASS in rates.questions and not is_offered


def standards_for(account_class: str, rates: Rates) -> list[Tariff]:
    standards = [schedule for schedule in rates.of_kind("schedule") if schedule.offer == "standard"]
    return [schedule for schedule in standards if suits(schedule, account_class, rates)]


def why_no_estimate(rates: Rates) -> str:
    """In words for staff. Empty when an ordinary home can be priced."""
    if not rates.of_kind("schedule"):
        if starts := [version.starts for version in rates.later_versions() if version.kind == "schedule"]:
            return _("No schedule is in force until %(day)s.") % {"day": long_date(min(starts))}
        return _("No schedule is published and in force.")
    for_homes = schedules_for(RESIDENTIAL, rates)
    if not for_homes:
        return _("No schedule is offered to an ordinary home. Each is on request, or has a rule that keeps it out.")
    if not any(typical_bills(rates, schedule.code) for schedule in for_homes):
        codes = listed(schedule.code for schedule in for_homes)
        return _("No bill for a home can be priced on %(codes)s. Look for a missing price.") % {"codes": codes}
    return ""


def last_known_right(version: Tariff, book: Book, day: date) -> date:
    """The day it started, or the later one on which staff confirmed that the rates still stand."""
    confirmed = book.rates_confirmed_on
    return confirmed if confirmed and version.starts < confirmed <= day else version.starts


def old_schedules(rates: Rates) -> list[Tariff]:
    schedules = rates.of_kind("schedule")
    return [each for each in schedules if rates.day - last_known_right(each, rates.book, rates.day) > OLD_AFTER]
