"""Tells running totals by their numbers, and sets aside those that only repeat another column."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.questions import SAMPLE_ROWS, show_kwh, show_time
from estimator.usage.readers.roles.entries import list_as, name_of
from estimator.usage.readers.roles.evidence import agree, amounts_at, has_hours, is_of_bills, ratio, signs_that_add_up
from estimator.usage.readers.roles.rises import mended, previous_and_present, resets_in, rises_of
from estimator.usage.readers.series import Flow, Kind, Series
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, UKWH_PER_KWH, Integers, day_of

_PROOF_ROWS = 8
"""So many readings rise by chance once in 40,000 times. Bills follow the seasons, but not for so long."""
_LEAST_RISES = 4
_LEAST_ROWS_TO_SUSPECT = 6
_MOST_KW_OF_A_HOME = 25
_MOST_KW_OF_A_HOMES_BILL = 12
_LEVEL_OVER_CHANGE = 200
_LEVEL_OF_A_DIAL = 30
"""In steps. Use that grows starts lower than this."""
_MOST_SEASONAL_SWING = 12
_LONGEST_GROWTH_DAYS = 70


def as_intervals(found: list[Series], costs: list[Series], job: Job) -> list[Series]:
    """The energy of each row: the same series, with each running total replaced by its rises."""
    differences, found = previous_and_present(found, job)
    totals = [series for series in found if not series.channel.power and _is_a_running_total(series, costs, job)]
    totals += [series for series in found if series not in totals and any(_keeps_step(series, t) for t in totals)]
    plain = [replace(each, channel=replace(each.channel, register=False)) for each in found if each not in totals]
    rises = []
    for total in totals:
        if len(total.start) < 2:
            list_as(job, total, "not_energy", _("A single meter reading."))
        elif summed := _summed_by(total, plain):
            list_as(job, total, "copy", _("The running total of %(name)s.") % {"name": ", ".join(map(name_of, summed))})
            plain = [_as_energy(each, is_part=len(summed) > 1) if each in summed else each for each in plain]
        else:
            rises.append(rises_of(total, [other for other in totals if np.array_equal(other.start, total.start)]))
    if not (plain or differences or rises):
        raise Unusable(_("This file gives demand (kW) or a single meter reading, but not the energy used (kWh)."))
    return [*plain, *differences, *rises]


def _is_a_running_total(series: Series, costs: list[Series], job: Job) -> bool:
    channel = series.channel
    if len(series.start) < 2:
        return channel.register and not has_hours(series)
    mean_kw = series.amount.mean() / UKWH_PER_KWH * HOUR / series.minutes.mean()
    is_too_much = mean_kw > (_MOST_KW_OF_A_HOME if has_hours(series) else _MOST_KW_OF_A_HOMES_BILL)
    falls_often = np.count_nonzero(series.amount[1:] < series.amount[:-1]) > max(len(series.amount) / 3, _PROOF_ROWS)
    if falls_often and not is_too_much and series.amount.min() >= 0:
        return False
    values = mended(series).amount
    changes = np.diff(values)
    rises, falls = np.count_nonzero(changes > 0), np.count_nonzero(changes < 0)
    if values.min() < 0 or not (rises or falls):
        return channel.register and is_too_much
    if channel.register and not falls:
        return True
    mostly_rises = (
        rises > 20 * falls and falls <= 1 + len(changes) / 200 and rises >= max(_LEAST_RISES, 0.03 * len(changes))
    )
    if len(values) >= _PROOF_ROWS and (mostly_rises or (falls and _climbs_between_resets(values))):
        is_proved = channel.register or has_hours(series) or _is_more_than_growth(series, costs, job)
        return is_proved and job.choices.get("running_total", "").strip().lower() != "no"
    if not falls:
        is_suspect = channel.may_be_register or (len(values) >= _LEAST_RISES and rises == len(changes))
        is_named = channel.whole or channel.part or channel.flow is not Flow.UNKNOWN
        is_odd = is_too_much or (len(values) >= _LEAST_ROWS_TO_SUSPECT and rises == len(changes) and not is_named)
        return is_odd and is_suspect and _ask(series, job)
    if not is_too_much:
        return False
    if channel.register and falls == 1 and rises > 2 and values[changes.argmin() + 1] < values[changes.argmin()] / 2:
        return True  # The meter was changed.
    # With solar a register does fall, but by little beside its size.
    usual_change = np.median(np.abs(changes[changes != 0]))
    if usual_change * (_LEVEL_OVER_CHANGE if has_hours(series) else 10) > np.median(values):
        return False
    if channel.register and usual_change * _LEVEL_OVER_CHANGE < np.median(values):
        return True
    # A steady plant comes back to where it was, and a register drifts away.
    drifts = has_hours(series) and np.ptp(values) > 10 * usual_change and _drift(values) > 5 * usual_change
    return bool(channel.register or drifts) and _ask(series, job)


def _drift(values: Integers) -> float:
    """How far the middle of its first quarter is from that of any other."""
    return float(np.ptp([np.median(quarter) for quarter in np.array_split(values, min(4, len(values)))]))


def _is_more_than_growth(series: Series, costs: list[Series], job: Job) -> bool:
    """For days or bills that rise. So does the use of a flock as it grows, and of a pump or a cabin into summer."""
    rows = mended(series)
    values = rows.amount
    changes, resets = np.diff(values), resets_in(values)
    steps = changes[~resets]
    if values[0] > _LEVEL_OF_A_DIAL * np.median(steps[steps > 0]):
        return True
    if any(_sets_the_cost(series, cost) for cost in costs):
        return False
    starts_from_nothing = values[0] <= 1.5 * steps.max()
    if is_of_bills(series):
        # An account that is in use takes something every month.
        is_steady = 0 < steps.max() <= _MOST_SEASONAL_SWING * steps.min()
        return bool(is_steady and (not resets.any() or _ask(series, job)))
    if resets.any():
        days = (rows.start + rows.offset)[1:][resets] // MINUTES_PER_DAY
        return all(day_of(int(day) * MINUTES_PER_DAY).day <= 2 for day in days) or _ask(series, job)
    return bool(starts_from_nothing or len(values) > _LONGEST_GROWTH_DAYS or _ask(series, job))


def _sets_the_cost(series: Series, cost: Series) -> bool:
    dollars, is_given = amounts_at(series.start, cost)
    if not is_given.all() or not np.ptp(dollars):
        return False
    return bool(np.corrcoef(series.amount, dollars)[0, 1] > 0.99)


def _climbs_between_resets(values: Integers) -> bool:
    """It starts again from about one step's use each time. A load that is only on and then off does not climb."""
    changes = np.diff(values)
    rises, restarts = changes[changes > 0], values[1:][changes < 0]
    climbs = len(rises) >= 3 * len(restarts) and len(np.unique(values)) > _LEAST_RISES
    return climbs and bool(resets_in(values)[changes < 0].all() and np.median(restarts) <= 4 * np.median(rises))


def _keeps_step(series: Series, total: Series) -> bool:
    """Beside a running total, so is one that hardly moves and falls only when that one does."""
    if series.channel.power or not np.array_equal(series.start, total.start):
        return False
    values, theirs = mended(series).amount, np.diff(mended(total).amount)
    changes = np.diff(values)
    if not changes.any():
        return series.channel.kind is Kind.ENERGY and bool(values[0] > 5 * np.abs(theirs).mean())
    return len(changes) == len(theirs) and values.min() >= 0 and bool((theirs[changes < 0] < 0).all())


def _summed_by(total: Series, plain: list[Series]) -> list[Series]:
    """The columns whose running total it is, whether it counts each row before or after that row's own use."""
    beside = [each for each in plain if not each.channel.power and amounts_at(each.start, total)[1].all()]
    values = total.amount
    steps = np.where(resets_in(values), values[1:], np.diff(values)) * total.channel.multiplier
    for rows in (slice(1, None), slice(-1)):
        rises = replace(total.take(rows), amount=np.rint(steps).astype(np.int64))
        others = [replace(total, amount=amounts_at(total.start, each)[0]).take(rows) for each in beside]
        for series, other in zip(beside, others, strict=True):
            if rises.amount.any() and (
                agree(rises, other) or (series.channel.kind is Kind.ENERGY and ratio(rises, other))
            ):
                return [series]
        if signs := signs_that_add_up(rises, others, (0, 1)):
            return [series for series, sign in zip(beside, signs, strict=True) if sign]
    return []


def _as_energy(series: Series, *, is_part: bool) -> Series:
    return replace(series, channel=replace(series.channel, kind=Kind.ENERGY, part=is_part or series.channel.part))


def _ask(series: Series, job: Job) -> bool:
    message = _("Is %(name)s the energy of each row, or the meter's running total?")
    choices = [
        ("no", _("Each row's own: %(kwh)s kWh in all") % {"kwh": show_kwh(series.amount.sum())}),
        (
            "yes",
            _("A running total: %(kwh)s kWh in all") % {"kwh": show_kwh(abs(rises_of(series, [series]).amount.sum()))},
        ),
    ]
    sample = series.take(slice(SAMPLE_ROWS))
    figures = zip(sample.start + sample.offset, sample.amount, strict=True)
    rows = [[_("Time"), _("Amount")], *([show_time(at), show_kwh(amount)] for at, amount in figures)]
    return job.ask("running_total", message % {"name": name_of(series)}, choices, rows) == "yes"
