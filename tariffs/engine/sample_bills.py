"""Bills from a few figures rather than a meter's readings: a real bill typed in, or typical ones of several sizes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from tariffs.engine.answers import Answers
from tariffs.engine.book import Rates
from tariffs.engine.facts import Facts
from tariffs.engine.hours import Hours
from tariffs.engine.implied import with_implied_answers
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ONE, ZERO, Bill
from tariffs.engine.load import MINUTES_PER_DAY, UKWH_PER_KWH, Floats, Load, Period, midnight, whole
from tariffs.engine.meter import Meter
from tariffs.engine.option import Option
from tariffs.engine.pricing import Pricer
from tariffs.engine.question import CLASS, RESIDENTIAL
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Tariff

MOST_DAYS = 100
_STEP_MINUTES = 5
# kWh a month, and the kW that usually goes with it.
_HOMES = ((500, 4), (1000, 6), (2000, 9))
_BUSINESSES = (
    *((1500, 10), (6000, 25), (12_000, 45), (18_000, 65), (25_000, 90), (40_000, 130)),
    *((130_000, 400), (250_000, 700), (450_000, 1200), (700_000, 1800), (1_000_000, 2600)),
)
_EXPORTED_SHARE = Decimal("0.3")


@dataclass(frozen=True)
class Figures:
    """What a bill prints. The kWh that no period accounts for are spread evenly over the other hours."""

    first: date
    last: date
    kwh: Decimal
    period_kwh: Mapping[str, Decimal] = field(default_factory=dict)
    kw: Decimal | None = None
    period_kw: Mapping[str, Decimal] = field(default_factory=dict)
    """A period with no figure takes `kw`."""
    received_kwh: Decimal = ZERO
    month_share: Decimal = ONE


class SampleBill(NamedTuple):
    month: str
    figures: Figures
    bill: Bill


def bill_from_figures(
    rates: Rates, schedule_code: str, rider_codes: Sequence[str], figures: Figures, answers: Answers
) -> Bill:
    """Refuses figures that do not fit the schedule, and raises NotPriced where it lacks a price."""
    riders = [rates.find(code, "rider") for code in rider_codes]
    option = Option(rates.find(schedule_code, "schedule"), tuple(each for each in riders if each.offer != "always"))
    return Pricer(rates, _meter(figures, option.hours), answers).price(option).bills[0]


def typical_bills(rates: Rates, code: str) -> list[SampleBill]:
    """January and July at up to three sizes that the schedule or rider is open to, with use even through the month.

    Empty for other kinds, and where a price is missing or no size fits.
    """
    tariff = rates.tariffs.get(code)
    if tariff is None or tariff.kind not in ("schedule", "rider"):
        return []
    accounts = list(_accounts(rates, tariff, _HOMES)) or list(_accounts(rates, tariff, _BUSINESSES))
    months = {_("January"): date(rates.day.year, 1, 1), _("July"): date(rates.day.year, 7, 1)}
    samples = []
    for index in dict.fromkeys((0, len(accounts) // 2, len(accounts) - 1) if accounts else ()):
        kwh, kw, option, answers = accounts[index]
        for month, first in months.items():
            received = kwh * _EXPORTED_SHARE if option.buyer else ZERO
            figures = Figures(first, first + timedelta(days=30), kwh, kw=kw, received_kwh=received)
            try:
                bill = bill_from_figures(rates, option.codes[0], option.codes[1:], figures, answers)
            except Refusal:
                return []
            samples.append(SampleBill(month, figures, bill))
    return samples


def _accounts(
    rates: Rates, tariff: Tariff, sizes: Sequence[tuple[int, int]]
) -> Iterator[tuple[Decimal, Decimal, Option, Answers]]:
    """A rider is shown on the first schedule that allows it."""
    options = (
        [Option(tariff)] if tariff.kind == "schedule" else [Option(s, (tariff,)) for s in rates.of_kind("schedule")]
    )
    given = Answers(rates.questions)
    if sizes is _BUSINESSES and CLASS in rates.questions:
        given = given.changed(
            {CLASS: next((v for v in rates.questions[CLASS].values if v != RESIDENTIAL), RESIDENTIAL)}
        )
    for kwh, kw in sizes:
        year = _year_at(rates.day, kwh, Decimal(kw))
        for option in options:
            answers, _assumptions = with_implied_answers(given, option.tariffs, year)
            facts = Facts(answers, year, option.schedule.code)
            if answers.choice(CLASS) == given.choice(CLASS) and not any(map(facts.unmet_rules, option.tariffs)):
                yield Decimal(kwh), Decimal(kw), option, answers
                break


def _year_at(day: date, kwh: int, kw: Decimal) -> Meter:
    """Twelve bills of one size, for the rules that count months."""
    periods = [Period(day + timedelta(n), day + timedelta(n), stated_kw=kw) for n in range(12)]
    load = empty_load(day, periods[-1].last, MINUTES_PER_DAY)
    return Meter(replace(load, delivered_ukwh=load.delivered_ukwh + kwh * UKWH_PER_KWH), periods)


def empty_load(first: date, last: date, minutes: int) -> Load:
    start = np.arange(midnight(first), midnight(last) + MINUTES_PER_DAY, minutes)
    nothing = np.zeros_like(start)
    return Load(start, nothing + minutes, nothing, nothing, nothing)


def _meter(figures: Figures, hours: Hours) -> Meter:
    days = (figures.last - figures.first).days + 1
    if not 0 < days <= MOST_DAYS:
        raise Refusal(_("A bill runs from its first day to its last, for at most %(days)d days.") % {"days": MOST_DAYS})
    if unknown := [name for name in (*figures.period_kwh, *figures.period_kw) if name not in hours.periods]:
        raise Refusal(_('This schedule has no period called "%(name)s".') % {"name": unknown[0]})
    period = Period(
        figures.first, figures.last, resolution_minutes=days * MINUTES_PER_DAY, month_share=figures.month_share
    )
    empty = Meter(empty_load(figures.first, figures.last, _STEP_MINUTES), [period])
    rest, every_hour = np.ones(len(empty.load.start)), np.ones(len(empty.load.start))
    delivered = _spread(ZERO, rest)
    for name, kwh in figures.period_kwh.items():
        share = empty.share_in(hours, name, "energy")
        delivered, rest = delivered + _spread(kwh, share), rest - share
    delivered += _spread(figures.kwh - sum(figures.period_kwh.values()), rest)
    peak_kw = every_hour * float(figures.kw if figures.kw is not None else figures.kwh / days / 24)
    for name, kw in figures.period_kw.items():
        peak_kw[empty.share_in(hours, name, "demand") > 0] = float(kw)
    received, peaks = _spread(figures.received_kwh, every_hour), dict.fromkeys((5, 15, 30, 60), peak_kw)
    return Meter(replace(empty.load, delivered_ukwh=delivered, received_ukwh=received, peak_kw=peaks), [period])


def _spread(kwh: Decimal, shares: Floats) -> np.ndarray:
    if kwh < 0 or (kwh and shares.sum() < 1):
        raise Refusal(_("The kWh of the periods do not add up to the bill's total."))
    return whole(shares / max(shares.sum(), 1) * float(kwh * UKWH_PER_KWH))
