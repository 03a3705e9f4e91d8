"""Conditions and rules in plain words, with the member's own figures where they fall short."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from tariffs.engine.condition import AVERAGE_DEMAND, AVERAGE_KWH, COMPARISONS, DEMAND, KWH, SCHEDULE, Condition
from tariffs.engine.days import MONTHS
from tariffs.engine.facts import BILLS_A_YEAR, Facts
from tariffs.engine.language import gettext as _
from tariffs.engine.language import ngettext
from tariffs.engine.line import to_cents
from tariffs.engine.parts import plain
from tariffs.engine.question import Question
from tariffs.engine.tariff import Rule

Questions = Mapping[str, Question]


def amount(number: Decimal, unit: str = "") -> str:
    figure = f"{plain(round(number, 2)):,}"
    return {"$": f"${figure}", "%": f"{figure}%"}.get(unit, f"{figure} {unit}".strip())


def dollars(number: Decimal) -> str:
    """Whole dollars, as advice gives them, but cents for a small sum."""
    return f"${number:,.0f}" if abs(number) >= 10 or not number % 1 else f"${number:,.2f}"


def money(dollars: Decimal, plus: str = "") -> str:
    """To the cent. `plus` goes before a sum above zero."""
    cents = to_cents(dollars)
    return f"{'−' if cents < 0 else plus if cents else ''}${abs(cents):,}"


def long_date(day: date) -> str:
    return _("%(month)s %(day)d, %(year)d") % {"month": _(MONTHS[day.month - 1]), "day": day.day, "year": day.year}


def listed(names: Iterable[str]) -> str:
    *others, last = names
    return _("%(others)s and %(last)s") % {"others": ", ".join(others), "last": last} if others else last


def either(phrases: Iterable[str]) -> str:
    phrases = list(phrases)
    return (_(", or ") if any("," in phrase for phrase in phrases) else _(" or ")).join(phrases)


def describe_condition(condition: Condition, questions: Questions) -> str:
    """A phrase that can follow "needs" or "with": "a plug-in vehicle", "demand over 50 kW in 3 months or more"."""
    if condition.test in COMPARISONS:
        return _describe_comparison(condition, questions)
    if condition.subject == SCHEDULE:
        phrase = _("schedule %(codes)s") if condition.test == "is" else _("a schedule other than %(codes)s")
        return phrase % {"codes": either(condition.values)}
    question = questions[condition.subject]
    allowed = [value for value in question.values if (value in condition.values) == (condition.test == "is")]
    if question.kind == "yes_no":
        return question.noun if "yes" in allowed else _("an account without %(noun)s") % {"noun": question.noun}
    return either(_lowered(choice.label) for choice in question.choices if choice.value in allowed)


def describe_rule(rule: Rule, questions: Questions) -> str:
    if rule.reason:
        return rule.reason
    needs = _(", or ").join(describe_condition(condition, questions) for condition in rule.any_of)
    return _("Needs %(what)s.") % {"what": needs}


def explain_unmet(rule: Rule, facts: Facts) -> str:
    shortfalls = dict.fromkeys(_shortfall(each, facts) for each in rule.any_of if each.test in COMPARISONS)
    return " ".join([describe_rule(rule, facts.answers.questions), *filter(None, shortfalls)])


def _lowered(label: str) -> str:
    return label if label[1:2].isupper() else label[:1].lower() + label[1:]


def _describe_comparison(condition: Condition, questions: Questions) -> str:
    noun, unit = _noun_and_unit(condition, questions)
    if condition.limit is None:
        limit = _("your %(noun)s") % {"noun": questions[condition.values[0]].noun}
    else:
        limit = amount(condition.limit, unit)
    if condition.subject in (DEMAND, KWH):
        return _monthly_phrase(condition) % {"noun": noun, "limit": limit, "months": condition.months}
    phrases = {
        "over": _("%(noun)s over %(limit)s"),
        "at least": _("%(noun)s of at least %(limit)s"),
        "under": _("%(noun)s under %(limit)s"),
        "at most": _("%(noun)s of at most %(limit)s"),
    }
    return phrases[condition.test] % {"noun": noun, "limit": limit}


def _noun_and_unit(condition: Condition, questions: Questions) -> tuple[str, str]:
    if not condition.is_about_usage:
        return questions[condition.subject].noun, questions[condition.subject].unit
    return {
        DEMAND: (_("demand"), "kW"),
        AVERAGE_DEMAND: (_("average demand"), "kW"),
        KWH: (_("use"), "kWh"),
        AVERAGE_KWH: (_("average monthly use"), "kWh"),
    }[condition.subject]


def _monthly_phrase(condition: Condition) -> str:
    if condition.subject == KWH and condition.months == BILLS_A_YEAR:
        return {
            "over": _("use over %(limit)s in every month"),
            "at least": _("use of %(limit)s or more in every month"),
            "under": _("use under %(limit)s in some month"),
            "at most": _("use of %(limit)s or less in some month"),
        }[condition.test]
    if condition.months == 1:
        return {
            "over": _("%(noun)s over %(limit)s in some month"),
            "at least": _("%(noun)s that reaches %(limit)s in some month"),
            "under": _("%(noun)s that stays under %(limit)s"),
            "at most": _("%(noun)s that never passes %(limit)s"),
        }[condition.test]
    return {
        "over": _("%(noun)s over %(limit)s in %(months)d months or more"),
        "at least": _("%(noun)s of %(limit)s or more in at least %(months)d months"),
        "under": _("%(noun)s of %(limit)s or more in fewer than %(months)d months"),
        "at most": _("%(noun)s over %(limit)s in fewer than %(months)d months"),
    }[condition.test]


def _shortfall(condition: Condition, facts: Facts) -> str:
    if condition.subject == AVERAGE_DEMAND:
        return _("Yours averaged %(kw)s.") % {"kw": _kw(facts.figure(condition), facts)}
    if condition.subject == DEMAND:
        return _demand_shortfall(condition, facts)
    if condition.is_about_kwh:
        return _kwh_shortfall(condition, facts)
    if facts.answers.number(condition.subject) is None:
        return ""
    unit = facts.answers.questions[condition.subject].unit
    return _("Yours is %(figure)s.") % {"figure": amount(facts.figure(condition), unit)}


def _demand_shortfall(condition: Condition, facts: Facts) -> str:
    monthly, limit = facts.monthly_kw, facts.limit(condition)
    passes = COMPARISONS["over" if condition.test in ("over", "at most") else "at least"]
    count = sum(passes(kw, limit) for kw in monthly)
    figures = {"kw": _kw(max(monthly), facts), "count": count}
    if not count or condition.months == 1:
        return _("Yours peaked at %(kw)s.") % figures
    sentence = ngettext(
        "Yours was that high in %(count)d month, and peaked at %(kw)s.",
        "Yours was that high in %(count)d months, and peaked at %(kw)s.",
        count,
    )
    return sentence % figures


def _kwh_shortfall(condition: Condition, facts: Facts) -> str:
    monthly = facts.monthly_kwh
    if condition.subject == AVERAGE_KWH:
        sentence = _("Yours averaged %(kwh)s.") % {"kwh": amount(round(facts.figure(condition), 1), "kWh")}
    else:
        ends = {"least": amount(round(min(monthly), 1)), "most": amount(round(max(monthly), 1), "kWh")}
        sentence = _("Yours ran from %(least)s to %(most)s a month.") % ends
    if facts.kwh_is_measured:
        return sentence
    return " ".join([sentence, _("That is an estimate, since we do not have a whole year of your use.")])


def _kw(kw: Decimal, facts: Facts) -> str:
    figure = amount(round(kw, 1), "kW")
    return figure if facts.meter.demand_is_measured else _("an estimated %(kw)s") % {"kw": figure}
