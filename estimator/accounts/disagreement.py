"""Holds a service's readings against the kWh that it was billed for."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from estimator.models import BilledPeriod
from estimator.usage.readers.clock import clock_end
from estimator.usage.usage import Usage
from tariffs.engine.load import MINUTES_PER_DAY, UKWH_PER_KWH, midnight

LATEST_BILLS = 12
LEAST_COVERED = 0.5
MOST_APART_IN_ALL, MOST_APART_IN_ONE = 0.05, 0.1
SLACK_KWH = 25
"""A meter is not read at midnight, and its dials show whole kWh."""
_SPRING_MINUTES = 60
_OUT_OF_SCALE_TIMES, _LEAST_BILLS_FOR_SCALE, _LEAST_DAYS_FOR_SCALE = 10, 3, 7


class Disagreement(NamedTuple):
    text: str
    stops_advice: bool


class _Compared(NamedTuple):
    bill: BilledPeriod
    billed_kwh: float
    metered_kwh: float
    """The nearest to the bill that the readings allow."""
    has_gaps: bool


def kwh_between(usage: Usage, first: date, last: date) -> float:
    """Delivered, in the readings that start on those days."""
    within = (usage.clock >= midnight(first)) & (usage.clock < midnight(last) + MINUTES_PER_DAY)
    return float(usage.delivered_ukwh[within].sum() / UKWH_PER_KWH)


def find_disagreement(metered: Usage, bills: Sequence[BilledPeriod], multiplier: float = 1) -> Disagreement | None:
    """One guessed read that the year's total bears out is only mentioned."""
    compared = _compare(metered, bills)[-LATEST_BILLS:]
    if not compared:
        return _out_of_scale(metered, bills)
    slack_kwh = SLACK_KWH + multiplier

    def is_apart(some: Sequence[_Compared], share: float) -> bool:
        billed_kwh, metered_kwh = _totals(some)
        return abs(billed_kwh - metered_kwh) > max(share * abs(billed_kwh), slack_kwh)

    apart = [bill for bill in compared if is_apart([bill], MOST_APART_IN_ONE)]
    if is_apart(compared, MOST_APART_IN_ALL) or len(apart) > len(compared) / 2:
        advice = _("Check the meter's number and multiplier, and the bills. We advise no switch until they agree.")
        shown = apart if is_apart(apart, MOST_APART_IN_ONE) else compared
        return Disagreement(f"{_by_how_much(shown)} {advice}", stops_advice=True)
    if apart:
        worst = max(apart, key=lambda bill: abs(bill.billed_kwh - bill.metered_kwh))
        return Disagreement(f"{_by_how_much([worst])} {_('Over all the bills, they agree.')}", stops_advice=False)
    return None


def is_borne_out(metered: Usage, bills: Sequence[BilledPeriod], multiplier: float = 1) -> bool:
    """Bills for other days, or with no kWh, show nothing either way."""
    disagreement = find_disagreement(metered, bills, multiplier)
    return bool(_compare(metered, bills)) and not (disagreement and disagreement.stops_advice)


def _out_of_scale(metered: Usage, bills: Sequence[BilledPeriod]) -> Disagreement | None:
    """With no days in common, a missing multiplier still shows: every bill dwarfs the readings."""
    billed_per_day = [float(bill.kwh) / bill.days for bill in bills if bill.kwh is not None][-LATEST_BILLS:]
    days_read = metered.minutes.sum() / MINUTES_PER_DAY
    if len(billed_per_day) < _LEAST_BILLS_FOR_SCALE or days_read < _LEAST_DAYS_FOR_SCALE:
        return None
    metered_per_day = metered.delivered_ukwh.sum() / UKWH_PER_KWH / days_read
    if min(billed_per_day) <= _OUT_OF_SCALE_TIMES * metered_per_day:
        return None
    text = _(
        "The bills are for %(billed)s kWh a day or more, but the readings, of other days, come to %(metered)s. "
        "Check the meter's multiplier. We advise no switch until a bill for days with readings agrees with them."
    ) % {"billed": f"{min(billed_per_day):,.0f}", "metered": f"{metered_per_day:,.1f}"}
    return Disagreement(text, stops_advice=True)


def _compare(metered: Usage, bills: Sequence[BilledPeriod]) -> list[_Compared]:
    compared: list[_Compared] = []
    if not bills:
        return compared
    starts, ends = metered.clock, clock_end(metered)
    for bill in bills:
        past = midnight(bill.last) + MINUTES_PER_DAY
        rows = slice(np.searchsorted(starts, midnight(bill.first)), np.searchsorted(ends, past, side="right"))
        covered = min((metered.minutes[rows].sum() + _SPRING_MINUTES) / (bill.days * MINUTES_PER_DAY), 1)
        if bill.kwh is None or covered < LEAST_COVERED:
            continue
        billed = float(bill.kwh)
        delivered = metered.delivered_ukwh[rows].sum() / UKWH_PER_KWH
        received = metered.received_ukwh[rows].sum() / UKWH_PER_KWH
        # The time that is missing may have used nothing, or twice as much as the rest.
        unseen = 2 * (1 / covered - 1)
        # Beside exports, a bill may give the net, less any kWh carried over from earlier bills.
        least = min(delivered - received * (1 + unseen), 0) if received else delivered
        nearest = float(np.clip(billed, least, delivered * (1 + unseen)))
        compared.append(_Compared(bill, billed, nearest, has_gaps=covered < 1))
    return compared


def _totals(compared: Sequence[_Compared]) -> tuple[float, float]:
    return sum(bill.billed_kwh for bill in compared), sum(bill.metered_kwh for bill in compared)


def _by_how_much(compared: Sequence[_Compared]) -> str:
    billed, metered = _totals(compared)
    figures = {
        "count": len(compared),
        "day": date_format(compared[-1].bill.last, "M j, Y"),
        "billed": f"{billed:,.0f}",
        "metered": f"{metered:,.0f}",
    }
    sentence = ngettext(
        "The bill to %(day)s is for %(billed)s kWh, but the readings of those days come to %(metered)s.",
        "%(count)s bills up to %(day)s are for %(billed)s kWh, but the readings of those days come to %(metered)s.",
        len(compared),
    )
    gaps = _("That allows for missing readings.") if any(bill.has_gaps for bill in compared) else ""
    return " ".join(filter(None, [sentence % figures, gaps, _in_proportion(billed, metered)]))


def _in_proportion(billed: float, metered: float) -> str:
    if min(billed, metered) <= 0:
        return ""
    times = {"times": f"{max(billed, metered) / min(billed, metered):,.1f}".removesuffix(".0")}
    if billed >= 2 * metered:
        return _("The billed kWh are %(times)s times the readings.") % times
    if metered >= 2 * billed:
        return _("The readings are %(times)s times the billed kWh.") % times
    return _("They are %(percent)s%% apart.") % {"percent": f"{100 * abs(billed - metered) / billed:.0f}"}
