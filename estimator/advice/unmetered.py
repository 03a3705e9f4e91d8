"""Prices that need no usage: a month of lights on their own, and one charge-up at a public station."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal

from pydantic import BaseModel

from estimator.advice.caveats import rate_notes
from estimator.advice.result import Figure, Flag, PricedLine, ShownTerm
from estimator.advice.showing import lighting_of, show_flags, show_line, show_terms
from tariffs.engine.answers import read_answers
from tariffs.engine.book import Rates
from tariffs.engine.facts import Facts
from tariffs.engine.language import gettext as _
from tariffs.engine.lights import Light, read_lights
from tariffs.engine.line import ZERO, Bill, Line, total_of
from tariffs.engine.load import MINUTES_PER_DAY, Period
from tariffs.engine.meter import Meter
from tariffs.engine.option import Option
from tariffs.engine.quantities import Quantities
from tariffs.engine.question import Question
from tariffs.engine.refusal import Refusal
from tariffs.engine.sample_bills import empty_load
from tariffs.engine.sheet import price_sheet
from tariffs.engine.split import Stage, shared_by_days
from tariffs.engine.tariff import Tariff
from tariffs.engine.totals import Closing, rounded_up


class Quote(BaseModel):
    total: Figure
    lines: list[PricedLine]
    terms: list[ShownTerm]
    flags: list[Flag]
    notes: list[str]


def price_lights(rates: Rates, typed_lights: Mapping[str, str], typed_answers: Mapping[str, str]) -> Quote:
    """One month's bill."""
    lights = _some_lights(rates, typed_lights)
    facts = _facts(rates, typed_answers)
    closing = Closing(rates, facts.answers, lights)
    return _quote(rates, lighting_of(lights), [], facts, closing, lights)


def bill_of_lights(
    rates: Rates, typed_lights: Mapping[str, str], typed_answers: Mapping[str, str], month_share: Decimal
) -> Bill:
    """A bill as it was sent, from `Book.for_bill`."""
    lights, answers = _some_lights(rates, typed_lights), read_answers(rates.questions, typed_answers)
    stages = []
    for first, last in rates.stages_of_bill():
        then = rates.book.for_bill(last, last)
        closing = Closing(then, answers, [light.at(then) for light in lights])
        stages.append(Stage(first, last, closing.before_tax([], None, ZERO, month_share=month_share)))
    lines = shared_by_days(stages)
    lines += closing.tax(lines)
    bill = Bill(Period(stages[0].first, rates.day), lines, total_of(lines), estimated=False)
    return rounded_up(bill) if closing.rounds_up else bill


def _some_lights(rates: Rates, typed_lights: Mapping[str, str]) -> list[Light]:
    lights = read_lights(rates, typed_lights)
    if not lights:
        raise Refusal(_("Say how many you have of at least one light."))
    return lights


def charging_questions(rates: Rates, station: Tariff) -> list[Question]:
    keys = {key for charge in station.charges for key in charge.question_keys}
    return [question for question in rates.questions.values() if question.key in keys]


def price_charge_up(rates: Rates, typed_answers: Mapping[str, str], code: str | None = None) -> Quote:
    stations = rates.of_kind("charging")
    if not stations:
        raise Refusal(_("%(coop)s has no public charging rate.") % {"coop": rates.book.name})
    station = rates.find(code, "charging") if code else stations[0]
    facts = _facts(rates, typed_answers)
    lines = price_sheet([station], Quantities(Option(station), facts)).lines[0]
    if not lines:
        keys = ", ".join(question.noun for question in charging_questions(rates, station) if question.is_number)
        raise Refusal(_("There is nothing to price yet. Give at least one of: %(keys)s.") % {"keys": keys})
    return _quote(rates, [station], lines, facts, Closing(rates, facts.answers))


def _facts(rates: Rates, typed_answers: Mapping[str, str]) -> Facts:
    """One day with nothing on the meter."""
    load = empty_load(rates.day, rates.day, MINUTES_PER_DAY)
    return Facts(read_answers(rates.questions, typed_answers), Meter(load, [Period(rates.day, rates.day)]))


def _quote(
    rates: Rates,
    tariffs: Sequence[Tariff],
    lines: list[Line],
    facts: Facts,
    closing: Closing,
    lights: Sequence[Light] = (),
) -> Quote:
    lines = lines + closing.last_lines(lines, None, ZERO)
    return Quote(
        total=total_of(lines),
        lines=[show_line(line) for line in lines],
        terms=show_terms(tariffs, facts, lights),
        flags=show_flags(tariffs, facts),
        notes=rate_notes(rates, tariffs, closing),
    )
