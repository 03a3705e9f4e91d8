"""One bill from the figures printed on it, at the rates in force on its dates."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from pydantic import BaseModel, Field

from estimator.advice.account import Account
from estimator.advice.caveats import account_notes
from estimator.advice.determinants import KW, KWH, RECEIVED_KWH, BadFigure, Determinants, Figures, StatedMeter
from estimator.advice.intake import chosen_riders, refuse_a_clash
from estimator.advice.one_bill_words import assumptions, difference_in_words, doubts, queries
from estimator.advice.past import Days
from estimator.advice.result import Figure, Flag, PricedBill
from estimator.advice.showing import lighting_of, show_option
from estimator.usage.model.figures import LoadModel
from estimator.usage.span import Span, billed_periods
from estimator.usage.typed import LONGEST_BILL_DAYS, SHORTEST_BILL_DAYS, add_months, one_bill_usage, read_signed
from tariffs.engine.answers import Answers, read_answers
from tariffs.engine.book import Book, Rates
from tariffs.engine.charge import Charge
from tariffs.engine.condition import SCHEDULE
from tariffs.engine.facts import Facts
from tariffs.engine.implied import with_implied_answers
from tariffs.engine.language import gettext as _
from tariffs.engine.lights import read_lights
from tariffs.engine.line import to_cents
from tariffs.engine.load import MINUTES_PER_DAY, Period
from tariffs.engine.meter import Meter
from tariffs.engine.option import Option
from tariffs.engine.question import (
    CLASS,
    CONTRACT_KW,
    CONTRACT_MINIMUM,
    POWER_FACTOR,
    RESIDENTIAL,
    ROUND_UP,
    TAX_EXEMPT,
    Question,
)
from tariffs.engine.refusal import Refusal
from tariffs.engine.sample_bills import empty_load
from tariffs.engine.tariff import Kind, Tariff
from tariffs.engine.words import long_date

BILLED = "billed"
_MOST_YEARS_BACK = 20


class NeededFigure(BaseModel):
    """A figure besides the kWh that this rate prices a bill on."""

    key: str
    label: str
    unit: str
    help: str
    given: bool


class OneBill(PricedBill):
    schedule: str
    name: str
    riders: list[str]
    rider_names: list[str]
    rates_as_of: date = Field(description="The day whose rates were used: the last day of service.")
    low: Figure
    high: Figure
    at_most: bool = Field(description="A cheaper alternative has no price, so this is a ceiling on the real bill.")
    figures: list[NeededFigure]
    questions: list[str] = Field(description="The keys of the answers that can change this bill.")
    queries: list[str] = Field(description="Figures that were priced as given, but look like slips.")
    doubts: list[str] = Field(description="Why it is an estimate.")
    assumptions: list[str] = Field(description="What was taken for granted, or left out.")
    billed: Figure | None
    difference: Figure | None = Field(description="What was billed, less the total.")
    difference_text: str
    notes: list[str]
    flags: list[Flag]


@dataclass(frozen=True)
class _StatedSpan(Span):
    stated_meters: tuple[Meter, ...] = ()

    @cached_property
    def meters(self) -> tuple[Meter, ...]:
        return self.stated_meters


def days_of_bill(today: date, month: date | None = None, first: date | None = None, last: date | None = None) -> Days:
    """The dates if they are given, or else the calendar month, which is this one by default."""
    if not (first or last):
        first = (month or today).replace(day=1)
        last = add_months(first, 1) - timedelta(days=1)
    if not (first and last):
        raise BadFigure("last" if first else "first", _("Give both the first and the last day of service, or neither."))
    if not SHORTEST_BILL_DAYS <= (last - first).days + 1 <= LONGEST_BILL_DAYS:
        message = _("Check the dates: a bill ends %(least)s to %(most)s days after it starts.")
        raise BadFigure("last", message % {"least": SHORTEST_BILL_DAYS, "most": LONGEST_BILL_DAYS})
    if first.year < today.year - _MOST_YEARS_BACK or first > add_months(today, 12):
        message = _("We can price a bill from the last %(years)s years, or up to a year ahead.")
        raise Refusal(message % {"years": _MOST_YEARS_BACK})
    return first, last


def standard_schedule(rates: Rates, typed_answers: Mapping[str, str]) -> Tariff | None:
    """For the smallest account of the class in the answers, which is a home unless they say otherwise."""
    facts = Facts(read_answers(rates.questions, typed_answers), _empty_meter((rates.day, rates.day)))
    standard = [each for each in rates.of_kind("schedule") if each.offer == "standard" and each.generation == "none"]
    return min(standard, key=lambda schedule: len(facts.on(schedule).unmet_rules(schedule)), default=None)


class BillPlan:
    """An option on a bill's dates. It says what there is to ask before any figure is known, and then prices them."""

    def __init__(
        self, book: Book, days: Days, schedule: str | None, riders: Sequence[str], typed_answers: Mapping[str, str]
    ) -> None:
        self.days, self.rates = days, book.for_bill(*days)
        self.option = _option(self.rates, schedule, riders, typed_answers)
        meter, typed = _empty_meter(days), read_answers(self.rates.questions, typed_answers)
        self._answers, _sentences = with_implied_answers(typed, self.option.tariffs, meter)
        self._facts = Facts(self._answers, meter).on(self.option.schedule)
        always = [rider for rider in self.rates.of_kind("rider") if rider.offer == "always"]
        self._tariffs = [*self.option.tariffs, *always]
        self.determinants = Determinants(self.option, list(self._charges()), *days)

    @cached_property
    def questions(self) -> list[Question]:
        """Those whose answers can change the bill, and that being on the rate does not settle."""
        demand = self.option.schedule.demand
        keys = {TAX_EXEMPT, CONTRACT_MINIMUM, ROUND_UP}
        adjustments = self.rates.book.adjustments
        keys.update(
            *(adjustment.question_keys for adjustment in adjustments if adjustment.covers(self.option.codes[0]))
        )
        if demand.power_factor:
            keys.add(POWER_FACTOR)
        if demand.contract:
            keys.add(CONTRACT_KW)
        audience = ("everyone", "homes" if self._answers.choice(CLASS) in ("", RESIDENTIAL) else "businesses")
        for tariff in self._tariffs:
            keys.update(*(charge.question_keys for charge in tariff.charges))
            if tariff.offer == "always":
                keys.update(*(condition.question_keys for rule in tariff.rules for condition in rule.any_of))
        own = {key for tariff in self.option.tariffs for charge in tariff.charges for key in charge.question_keys}
        asked = (each for each in self.rates.questions.values() if each.asked_of in audience or each.key in own)
        return [each for each in asked if each.key in keys and (each.is_number or len(self.open_values(each)) > 1)]

    @property
    def _has_events(self) -> bool:
        """No figure that we ask for shows the use in an event, so it has to be modelled."""
        return any(charge.event_program for _tariff, charge in self._charges())

    def open_values(self, question: Question) -> list[str]:
        """The answers that an account on this option can give."""
        rules = [rule for tariff in self.option.tariffs for rule in tariff.rules]
        settling = [rule for rule in rules if all(condition.subject == question.key for condition in rule.any_of)]

        def is_open(value: str) -> bool:
            facts = replace(self._facts, answers=self._answers.changed({question.key: value}))
            return all(any(map(facts.holds, rule.any_of)) for rule in settling)

        return list(filter(is_open, question.values))

    def price(
        self,
        typed_figures: Mapping[str, str],
        typed_billed: str = "",
        typed_lights: Mapping[str, str] | None = None,
        model: LoadModel | None = None,
    ) -> OneBill:
        """`typed_figures` holds `KWH`, and any of the other determinants."""
        figures, billed = self._read(typed_figures), _read_billed(typed_billed)
        needed = self.determinants.needed
        missing = [determinant for determinant in needed if determinant.key not in figures]
        span = self._span(figures, model, is_settled=not (missing or self._has_events))
        account = Account(self.rates, span, self._answers, read_lights(self.rates, typed_lights or {}))
        costed = account.cost(self.option)
        shown = show_option(account, costed)
        reasons = list(doubts(account, costed, missing))
        bill = shown.bills[0].model_copy(update={"estimated": shown.estimated or bool(reasons)})
        choices = {question: self.open_values(question) for question in self.questions}
        return OneBill(
            **dict(bill),
            **shown.model_dump(include={"schedule", "name", "riders", "rider_names", "low", "high", "at_most"}),
            rates_as_of=self.rates.day,
            figures=[NeededFigure(**determinant._asdict(), given=determinant not in missing) for determinant in needed],
            questions=[question.key for question in self.questions],
            queries=list(queries(account, figures, needed)),
            doubts=reasons,
            assumptions=list(assumptions(account, costed, choices)),
            billed=billed,
            difference=None if billed is None else billed - bill.total,
            difference_text="" if billed is None else difference_in_words(billed, shown),
            notes=account_notes(account, [*costed.priced.tariffs, *lighting_of(account.lights)]),
            flags=shown.flags,
        )

    def _charges(self) -> Iterator[tuple[Tariff, Charge]]:
        """Those that can be on this bill. The demand is not known yet, so a condition on it may hold."""
        last = self.days[1]
        for tariff in self._tariffs:
            conditions = (rule.any_of for rule in self._facts.unmet_rules(tariff) if tariff.offer == "always")
            if not all(any(condition.is_about_usage for condition in any_of) for any_of in conditions):
                continue
            charges = [c for c in tariff.charges if self._facts.all_hold(w for w in c.when if not w.is_about_usage)]
            unpriced = {charge.alternative for charge in charges if charge.alternative and charge.is_missing_a_price}
            for charge in charges:
                by_last_day = charge.season and not charge.per.endswith("kwh")
                if by_last_day and not tariff.hours.season(charge.season).holds(last, last.month):
                    continue
                if charge.alternative not in unpriced:
                    yield tariff, charge

    def _read(self, typed: Mapping[str, str]) -> dict[str, Decimal]:
        units = {KWH: "kWh"} | {determinant.key: determinant.unit for determinant in self.determinants.needed}
        figures = {}
        for key, text in typed.items():
            if key not in units:
                message = _('This bill is not priced on "%(key)s". It takes: %(known)s.')
                raise Refusal(message % {"key": key, "known": ", ".join(units)})
            if text.strip():
                figures[key] = _read_figure(key, text, units[key])
        if KWH not in figures:
            raise BadFigure(KWH, _("Type the kWh used."))
        self.determinants.check(figures)
        return figures

    def _span(self, figures: Figures, model: LoadModel | None, *, is_settled: bool) -> Span:
        # The figures are totals of the meter's own registers, so the engine must not take them for coarse readings.
        period = Period(*self.days, resolution_minutes=1, filled=not is_settled)
        cases = [figures]
        if RECEIVED_KWH not in figures and any(each.key == RECEIVED_KWH for each in self.determinants.needed):
            cases.append({**figures, RECEIVED_KWH: figures[KWH]})
        meters: list[Meter] = []
        for case in cases:
            loads = [_empty_meter(self.days)] if is_settled else self._modelled(case, model)
            meters += [StatedMeter(loads[0], edge, period, self.determinants, case) for edge in loads]
        best, *variants = (meter.load for meter in meters)
        return _StatedSpan((period,), best, tuple(variants), stated_meters=tuple(meters))

    def _modelled(self, figures: Figures, model: LoadModel | None) -> Sequence[Meter]:
        time_zone = self.rates.book.time_zone
        usage = one_bill_usage(*self.days, figures[KWH], figures.get(KW), figures.get(RECEIVED_KWH), time_zone)
        return billed_periods([self.days], usage, time_zone, None, self._answers, model).meters


def riders_for(rates: Rates, schedule: Tariff) -> list[Tariff]:
    """Those that a member chooses, and that the rules on schedule and class allow with this one."""
    meter = _empty_meter((rates.day, rates.day))
    answers, _sentences = with_implied_answers(Answers(rates.questions), [schedule], meter)
    facts = Facts(answers, meter).on(schedule)
    is_for_one_class = any(rule.is_about_class for rule in schedule.rules)
    settled = {SCHEDULE, CLASS} if is_for_one_class else {SCHEDULE}
    return [
        rider
        for rider in rates.of_kind("rider")
        if rider.offer != "always"
        and not Option(schedule, (rider,)).clash()
        and not any({condition.subject for condition in rule.any_of} <= settled for rule in facts.unmet_rules(rider))
    ]


def _empty_meter(days: Days) -> Meter:
    return Meter(empty_load(*days, MINUTES_PER_DAY), [Period(*days)])


def _option(rates: Rates, code: str | None, riders: Sequence[str], typed_answers: Mapping[str, str]) -> Option:
    if not code:
        standard = standard_schedule(rates, typed_answers)
        if standard is None:
            _refuse_a_day_too_early(rates, [each for each in rates.book.tariffs if each.offer == "standard"])
            raise Refusal(_("We hold no standard rate for %(day)s. Choose a rate.") % {"day": long_date(rates.day)})
        code = standard.code
    named: list[tuple[str, Kind]] = [(code, "schedule"), *((rider, "rider") for rider in riders)]
    for spelling, kind in named:
        alike = (each for each in rates.book.tariffs if each.code.casefold() == spelling.strip().casefold())
        _refuse_a_day_too_early(rates, [version for version in alike if version.kind == kind])
    option = Option(rates.find(code, "schedule"), tuple(chosen_riders(rates, riders)))
    refuse_a_clash(option)
    return option


def _refuse_a_day_too_early(rates: Rates, versions: Sequence[Tariff]) -> None:
    earliest = min(versions, key=lambda version: version.starts, default=None)
    if earliest and earliest.starts > rates.day:
        message = _("Our prices for %(name)s start on %(starts)s, so we cannot price a bill that ends on %(day)s.")
        days = {"starts": long_date(earliest.starts), "day": long_date(rates.day)}
        raise Refusal(message % {"name": earliest.name, **days})


def _read_figure(key: str, text: str, unit: str) -> Decimal:
    if "$" in text:
        raise BadFigure(key, _("This looks like dollars. We need the %(unit)s.") % {"unit": unit})
    try:
        figure = read_signed(text, unit)
    except Refusal as refusal:
        raise BadFigure(key, str(refusal)) from None
    if figure < 0 and key == KWH:
        message = _("For a net below zero, choose your solar rate or rider. Then give the kWh in and the kWh sent out.")
        raise BadFigure(key, message)
    if figure < 0 and key != RECEIVED_KWH and not key.startswith(f"{RECEIVED_KWH}:"):
        raise BadFigure(key, _("This figure cannot be below zero."))
    return abs(figure)  # Bills often print exports with a minus sign.


def _read_billed(text: str) -> Decimal | None:
    try:
        return to_cents(read_signed(text)) if text.strip() else None
    except Refusal as refusal:
        raise BadFigure(BILLED, str(refusal)) from None
