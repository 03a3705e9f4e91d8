"""Reads a request against a rate book, and fills in what the member left unsaid but the rest implies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from estimator.advice.account import Account
from estimator.advice.generation import highest_export_kw, shows_exports, with_generator_meter
from estimator.advice.request import Request
from estimator.usage.model.figures import LoadModel
from estimator.usage.netting import looks_netted
from estimator.usage.span import Span, latest_year
from estimator.usage.usage import Usage
from tariffs.engine.answers import Answers, read_answers
from tariffs.engine.book import Rates
from tariffs.engine.implied import with_implied_answers
from tariffs.engine.language import gettext as _
from tariffs.engine.lights import read_lights
from tariffs.engine.meter import Meter
from tariffs.engine.option import Option
from tariffs.engine.question import GENERATOR_KW, GENERATOR_METER
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Tariff

Cutter = Callable[[Usage, str, int | None, Answers, LoadModel | None], Span]


def open_account(
    rates: Rates,
    usage: Usage,
    request: Request,
    model: LoadModel | None = None,
    cut: Cutter = latest_year,
    *,
    sells_power: bool = False,
) -> Account:
    """`cut` picks the billing periods. `sells_power` says that there is a generator, whatever the request says."""
    held, typed = current_tariffs(rates, request), read_answers(rates.questions, request.answers)
    has_generator = sells_power or typed.number(GENERATOR_KW) or any(tariff.generation != "none" for tariff in held)
    if usage.net_only or looks_netted(usage):
        # With nothing to send back, the net is what was delivered.
        usage = replace(usage, net_only=bool(has_generator) or shows_exports(usage))
    span = cut(usage, rates.book.time_zone, request.read_day, typed, model)
    exports = shows_exports(span.load)
    answers, assumptions = with_implied_answers(typed, held, Meter(span.load, span.periods))
    if any(
        not rates.questions[key].is_number
        for key in answers.given.keys() - typed.given.keys()
        if key in rates.questions
    ):
        span = cut(usage, rates.book.time_zone, request.read_day, answers, model)
    if (
        exports
        and not typed.number(GENERATOR_KW)
        and (size_kw := highest_export_kw(span.load)) > (answers.number(GENERATOR_KW) or 0)
    ):
        answers = answers.assuming({GENERATOR_KW: size_kw})
        message = _("You export power but gave no generator size, so we assumed %(kw)s kW, from your highest export.")
        assumptions.append(message % {"kw": size_kw})
    generates = bool(answers.number(GENERATOR_KW)) or any(tariff.generation != "none" for tariff in held)
    if generates and not exports:
        assumptions.append(_("You have a generator, but this usage shows no exports, so none are paid for."))
    if generates and answers.choice(GENERATOR_METER) == "yes":
        span = with_generator_meter(span)
    lights, named_schedule = read_lights(rates, request.lights), (request.current_schedule or "").strip()
    in_force = {code.casefold() for code in rates.tariffs}
    ended_riders = tuple(code.strip() for code in request.current_riders if code.strip().casefold() not in in_force)
    return Account(
        rates,
        span,
        answers,
        lights,
        generates,
        tuple(assumptions),
        named_schedule=named_schedule,
        ended_riders=ended_riders,
    )


def current_tariffs(rates: Rates, request: Request) -> list[Tariff]:
    """What the member says they have, as far as it is in force. A code that the book has never had is refused."""
    known = {(tariff.code.casefold(), tariff.kind) for tariff in rates.book.tariffs}
    in_force = {code.casefold() for code in rates.tariffs}
    ended = {(code, kind) for code, kind in known if code not in in_force}
    held = []
    if (code := request.current_schedule) and (code.strip().casefold(), "schedule") not in ended:
        held.append(rates.find(code, "schedule"))
    riders = [code for code in request.current_riders if (code.strip().casefold(), "rider") not in ended]
    return held + chosen_riders(rates, riders)


def chosen_riders(rates: Rates, codes: Sequence[str]) -> list[Tariff]:
    """In the book's order, once each, and without those that are on every bill anyway."""
    named = {rates.find(code, "rider").code for code in codes}
    return [rider for rider in rates.of_kind("rider") if rider.code in named and rider.offer != "always"]


def refuse_a_clash(option: Option) -> None:
    if clash := option.clash():
        message = _("%(first)s and %(second)s cannot be held together. Choose one of them.")
        raise Refusal(message % {"first": clash[0].code, "second": clash[1].code})
