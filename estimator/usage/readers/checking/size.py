"""Holds a meter's usage against what an account can draw, and against its file's own totals and costs."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal

import numpy as np

from estimator.usage.readers.job import Job
from estimator.usage.readers.questions import SAMPLE_ROWS, show_kwh, show_time
from estimator.usage.readers.roles.evidence import amounts_within
from estimator.usage.readers.roles.flows import Metered
from estimator.usage.readers.series import Flow, Series
from estimator.usage.readers.vocabulary import UNITS
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, UKWH_PER_KWH, Integers

_MOST_KW_ASSUMED = 25
"""With no unit given, kWh is assumed up to this mean load. Above it the numbers could as well be Wh."""
_MOST_KW = 20_000
_LEAST_KW = 0.003
_LEAST_KW_IN_WH = 0.02
"""An ordinary home's kWh, read as Wh, come to less."""
_LARGE_KW = 150
_LEAST_LOAD_FACTOR_IF_LARGE = 0.3
_DOLLARS_PER_KWH = (0.01, 3)
_TOTAL_AGREES_WITHIN = 0.03


def checked(metered: Metered, job: Job, *, may_be_tiny: bool = False) -> Usage:
    """In its true unit. Where the file's own cannot be believed, and nothing else in it says, the member is asked."""
    usage, channel = metered.usage, metered.channel
    key = "unit" if channel.unit_scale is None else "true_unit"
    is_borne_out = any(_agrees(total, usage) for total in metered.totals if total.channel.unit_scale)
    doubt = "" if is_borne_out else _doubt(metered, may_be_tiny=may_be_tiny)
    if doubt or job.choices.get(key, "").strip().lower() in UNITS:
        usage = _ask(key, doubt, metered, job)
    elif channel.kw_taken_as_kwh:
        job.warn(_("This file says kW, but its own figures show that it means kWh."))
    elif channel.unit_scale is None and not is_borne_out:
        job.warn(_("This file does not give the unit of its readings. We took them to be kWh."))
    for total in metered.totals:
        if (total.channel.unit_scale or usage is metered.usage) and _agrees(total, usage) is False:
            job.warn(_disagreement(total, usage) + " " + _("We used the readings. Check them against your bill."))
    if channel.multiplier != 1 and not is_borne_out:
        message = _(
            "This file names a multiplier of %(times)g. If its kWh do not include that, your use is %(kwh)s kWh."
        )
        job.warn(message % {"times": channel.multiplier, "kwh": show_kwh(round(_ukwh(usage) * channel.multiplier))})
    return usage


def _doubt(metered: Metered, *, may_be_tiny: bool) -> str:
    """Why the unit cannot be taken as it stands. Empty if it can."""
    usage, scale = metered.usage, metered.channel.unit_scale
    mean_kw = _ukwh(usage) / UKWH_PER_KWH * HOUR / usage.minutes.sum()
    if scale is None and mean_kw > _MOST_KW_ASSUMED:
        return _("This file does not give the unit of its readings.")
    for total in metered.totals:
        if _agrees(total, usage) is False and any(_agrees(total, each) for each in _in_other_units(metered).values()):
            return _disagreement(total, usage)
    figures = {"kwh": show_kwh(_ukwh(usage)), "days": f"{usage.minutes.sum() / (24 * HOUR):,.0f}"}
    price = _dollars_per_kwh(metered)
    if price is not None and _DOLLARS_PER_KWH[0] <= price <= _DOLLARS_PER_KWH[1]:
        return ""
    if metered.channel.kw_taken_as_kwh:
        return _("This file gives kW for whole days or bills, where it may mean kWh.")
    if (
        price is not None
        and any(_DOLLARS_PER_KWH[0] <= price * times <= 1 for times in (1000, 0.001))
        and not 3 < price < 60
    ):
        return _("As it stands, this file comes to %(kwh)s kWh, which does not fit the cost that it gives.") % figures
    is_too_small = 0 < mean_kw < (_LEAST_KW_IN_WH if scale is not None and scale < 1 else _LEAST_KW)
    if (is_too_small and not may_be_tiny) or mean_kw > _MOST_KW or (mean_kw > _LARGE_KW and _is_a_home_in_wh(usage)):
        return _("As it stands, this file comes to %(kwh)s kWh in %(days)s days, which is hard to believe.") % figures
    return ""


def _is_a_home_in_wh(usage: Usage) -> bool:
    """Whole numbers that come in bursts. A plant that is really so large runs more evenly."""
    if usage.minutes.max() > HOUR or (usage.delivered_ukwh % UKWH_PER_KWH).any():
        return False
    kw = usage.delivered_ukwh / usage.minutes
    return bool(kw.mean() < _LEAST_LOAD_FACTOR_IF_LARGE * kw.max() and np.median(kw) < 0.85 * kw.mean())


def _ukwh(usage: Usage) -> int:
    return int(usage.delivered_ukwh.sum()) or int(usage.received_ukwh.sum())


def _within(spans: Series, usage: Usage, ukwh: Integers) -> tuple[Integers, np.ndarray]:
    """A total that spans the whole of the readings is of those that there are, gaps or not."""
    series = Series(usage.start, usage.minutes, usage.offset, ukwh, spans.channel)
    amounts, covered = amounts_within(spans.start, spans.minutes, series)
    slack = usage.minutes.max()
    is_of_all = (abs(spans.start - usage.start[0]) <= slack) & (
        abs(spans.start + spans.minutes - usage.start[-1]) <= 2 * slack
    )
    return amounts, covered | is_of_all


def _agrees(total: Series, usage: Usage) -> bool | None:
    """None where the readings do not cover it. A total may be of what was delivered, or of the net."""
    delivered, covered = _within(total, usage, usage.delivered_ukwh)
    if not covered.any():
        return None
    received = _within(total, usage, usage.received_ukwh)[0]
    is_of_exports = total.channel.flow in (Flow.RECEIVED, Flow.GENERATED, Flow.PRODUCED)
    stated = int(total.amount[covered].sum())
    read = [received, -received] if is_of_exports else [delivered, delivered - received]
    slack = _TOTAL_AGREES_WITHIN * abs(stated) + UKWH_PER_KWH // 2 * (stated % UKWH_PER_KWH == 0)
    return any(abs(int(amounts[covered].sum()) - stated) <= slack for amounts in read)


def _disagreement(total: Series, usage: Usage) -> str:
    is_of_exports = total.channel.flow in (Flow.RECEIVED, Flow.GENERATED, Flow.PRODUCED)
    read, covered = _within(total, usage, usage.received_ukwh if is_of_exports else usage.delivered_ukwh)
    message = _("The readings add up to %(read)s kWh, where the file's own total is %(stated)s kWh.")
    return message % {"read": show_kwh(read[covered].sum()), "stated": show_kwh(total.amount[covered].sum())}


def _dollars_per_kwh(metered: Metered) -> float | None:
    """Of the largest cost. With exports, or a bill that is mostly a fixed charge, the cost says nothing."""
    usage = metered.usage
    costs = [each for each in metered.costs if np.ptp(each.amount)]  # One that never changes is a price.
    if not costs or usage.received_ukwh.any():
        return None
    cost = max(costs, key=lambda each: each.amount.sum())
    used, covered = _within(cost, usage, usage.delivered_ukwh)
    if used[covered].sum() <= 0 or cost.amount[covered].sum() <= 0:
        return None
    return float(cost.amount[covered].sum() / used[covered].sum())


def _in_other_units(metered: Metered) -> dict[str, Usage]:
    """As it would be had its numbers been in each unit, the one that it was read in too."""
    usage, channel = metered.usage, metered.channel
    hours = usage.minutes / HOUR
    read_as = (channel.unit_scale or 1) * (hours if channel.from_power else 1)
    readings = {}
    for name, unit in UNITS.items():
        times = unit.scale * (hours if unit.power else 1) / read_as
        is_absurd = np.mean(times * usage.delivered_ukwh / hours) > 100 * _MOST_KW * UKWH_PER_KWH and np.max(times) > 1
        if not (unit.power and channel.register) and not is_absurd:
            delivered, received = np.rint([usage.delivered_ukwh * times, usage.received_ukwh * times]).astype(np.int64)
            readings[name] = replace(usage, delivered_ukwh=delivered, received_ukwh=received)
    return readings


def _ask(key: str, doubt: str, metered: Metered, job: Job) -> Usage:
    names = {
        "kwh": _("Kilowatt-hours (kWh)"),
        "wh": _("Watt-hours (Wh)"),
        "mwh": _("Megawatt-hours (MWh)"),
        "kw": _("Kilowatts (kW)"),
        "w": _("Watts (W)"),
    }
    as_read, readings = metered.usage, _in_other_units(metered)
    label = _("%(unit)s: %(kwh)s kWh in all")
    choices = [(name, label % {"unit": names[name], "kwh": show_kwh(_ukwh(each))}) for name, each in readings.items()]
    written = readings["kwh"].delivered_ukwh if "kwh" in readings else as_read.delivered_ukwh
    rows = [[show_time(at), show_kwh(amount)] for at, amount in zip(as_read.clock[:SAMPLE_ROWS], written, strict=False)]
    usage = readings[
        job.ask(key, f"{doubt} " + _("What are the readings in?"), choices, [[_("Time"), _("Amount")], *rows])
    ]
    times = Decimal(_ukwh(usage)) / max(_ukwh(as_read), 1)
    for number, entry in enumerate(job.ledger):
        if entry.used and entry.kwh:
            job.ledger[number] = entry.model_copy(update={"kwh": round(entry.kwh * times, 3)})
    return usage
