"""Tells running totals by their numbers, and turns them into the energy of each interval."""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations

import numpy as np

from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.questions import SAMPLE_ROWS, show_kwh, show_time
from estimator.usage.readers.roles.entries import list_as, name_of
from estimator.usage.readers.roles.evidence import has_hours
from estimator.usage.readers.series import Kind, Series
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, UKWH_PER_KWH, Integers

_PROOF_ROWS = 8
"""So many readings rise by chance once in 40,000 times. Bills follow the seasons, but not for so long."""
_LEAST_RISES = 4
_MOST_KW_OF_A_HOME = 25
_MOST_KW_OF_A_HOMES_BILL = 12
_LEVEL_OVER_CHANGE = 200
_LARGEST_RISE_MARGIN = 2


def as_intervals(found: list[Series], job: Job) -> list[Series]:
    """The same series, with each running total replaced by its rises."""
    intervals, found = _from_previous_and_present(found, job)
    totals = [series for series in found if not series.channel.power and _is_a_running_total(series, job)]
    totals += [series for series in found if series not in totals and any(_keeps_step(series, t) for t in totals)]
    for series in found:
        if series not in totals:
            intervals.append(replace(series, channel=replace(series.channel, register=False)))
        elif len(series.start) > 1:
            siblings = [other for other in totals if np.array_equal(other.start, series.start)]
            intervals.append(_rises(series, siblings))
        else:
            list_as(job, series, "not_energy", _("A single meter reading."))
    if not intervals:
        raise Unusable(_("This file gives demand (kW) or a single meter reading, but not the energy used (kWh)."))
    return intervals


def _from_previous_and_present(found: list[Series], job: Job) -> tuple[list[Series], list[Series]]:
    """Where each row's first reading is the second of the row before, their difference is the row's own use.

    Gives those differences, and the other series.
    """
    for previous, present in permutations(found, 2):
        if len(previous.start) < 2 or previous.channel.power or not np.array_equal(previous.start, present.start):
            continue
        follows_on = previous.amount[1:] == present.amount[:-1]
        used = present.amount - previous.amount
        is_tagged = previous.channel.register or present.channel.register
        if follows_on.mean() >= 0.75 and used.any() and (is_tagged or np.mean(used >= 0) >= 0.75):
            list_as(job, previous, "copy", _("The meter's reading at the start of each row."))
            used = np.where(
                _fell_far(present.amount, previous.amount), _over_the_top(previous.amount, present.amount), used
            )
            difference = _from_a_register(replace(present, amount=used).take(used > -previous.amount // 2))
            more, others = _from_previous_and_present([each for each in found if each not in (previous, present)], job)
            return [difference, *more], others
    return [], found


def _is_a_running_total(series: Series, job: Job) -> bool:
    channel = series.channel
    if len(series.start) < 2:
        return channel.register and not has_hours(series)
    values = _without_dropouts(series).amount
    changes = np.diff(values)
    falls = changes < 0
    mean_kw = values.mean() / UKWH_PER_KWH * HOUR / series.minutes.mean()
    if falls.mean() > 0.02 and not _resets(values)[falls].all():
        # With solar a register does fall, but by little beside its size.
        usual_change = np.median(np.abs(changes[changes != 0]))
        if mean_kw <= _MOST_KW_OF_A_HOME or usual_change * _LEVEL_OVER_CHANGE > np.median(values):
            return channel.register and bool(
                falls.sum() == 1 and len(values) >= _PROOF_ROWS and mean_kw > _MOST_KW_OF_A_HOME
            )
        return channel.register or (np.ptp(values) > 10 * usual_change and _ask(series, job))
    rises = np.count_nonzero(changes > 0)
    if values.min() < 0 or not rises:
        return channel.register and mean_kw > _MOST_KW_OF_A_HOME
    if falls.any():
        return len(values) >= _PROOF_ROWS and (rises > 20 * falls.sum() or _climbs_between_resets(values))
    if channel.register or (len(values) >= _PROOF_ROWS and rises >= max(_LEAST_RISES, 0.03 * len(changes))):
        return True
    is_too_much = mean_kw > (_MOST_KW_OF_A_HOME if has_hours(series) else _MOST_KW_OF_A_HOMES_BILL)
    is_suspect = channel.may_be_register or (len(values) >= _LEAST_RISES and rises == len(changes))
    return is_too_much and is_suspect and _ask(series, job)


def _climbs_between_resets(values: Integers) -> bool:
    """It starts again from about one step's use each time. A load that is only on and then off does not climb."""
    changes = np.diff(values)
    rises, restarts = changes[changes > 0], values[1:][changes < 0]
    climbs = len(rises) >= 3 * len(restarts) and len(np.unique(values)) > _LEAST_RISES
    return climbs and bool(_resets(values)[changes < 0].all() and np.median(restarts) <= 4 * np.median(rises))


def _keeps_step(series: Series, total: Series) -> bool:
    """Beside a running total, so is one that hardly moves and falls only when that one does."""
    if series.channel.power or not np.array_equal(series.start, total.start):
        return False
    changes = np.diff(series.amount)
    if not changes.any():
        return series.channel.kind is Kind.ENERGY and bool(series.amount[0] > 5 * np.abs(np.diff(total.amount)).mean())
    return series.amount.min() >= 0 and bool((np.diff(total.amount)[changes < 0] < 0).all())


def _without_dropouts(series: Series) -> Series:
    """A logger that loses touch writes zero for a while, and then the total goes on from where it was."""
    values = series.amount
    if values.all() or not values.any():
        return series
    rows = np.flatnonzero(values)
    before = np.searchsorted(rows, np.arange(len(values))) - 1
    was, becomes = values[rows[np.maximum(before, 0)]], values[rows[np.minimum(before + 1, len(rows) - 1)]]
    # Only among large totals: interval readings and daily resets have zeros of their own.
    is_large = np.minimum(was, becomes) > 20 * np.median(np.abs(np.diff(values[rows]))) if len(rows) > 2 else False
    dropped = (values == 0) & (becomes >= was) & is_large
    return series.take(~dropped) if np.mean(dropped) < 0.1 else series


def _fell_far(after: Integers, before: Integers) -> np.ndarray:
    return after < before // 2


def _resets(values: Integers) -> np.ndarray:
    """For each step, whether it falls to no more than a step's use."""
    changes = np.diff(values)
    return (changes < 0) & (values[1:] >= 0) & (values[1:] <= _LARGEST_RISE_MARGIN * changes.max())


def _over_the_top(before: Integers, after: Integers) -> Integers:
    """The rise, if the dials rolled over from all nines. Otherwise the fall."""
    top = (10 ** np.ceil(np.log10(np.maximum(before, 1)))).astype(np.int64)
    return np.where(before > 0.8 * top, top - before + after, after - before)


def _rises(register: Series, siblings: list[Series]) -> Series:
    """A total is that of the instant of its row, unless it starts from nothing with its first row's own use in it."""
    counts_its_own_row = any(map(_counts_its_own_row, siblings))
    at_rest = np.logical_and.reduce([sibling.amount == 0 for sibling in siblings])
    cleaned = _without_dropouts(register)
    at_rest = at_rest[np.isin(register.start, cleaned.start)]
    values = cleaned.amount
    amounts, resets = np.diff(values), _resets(values)
    rolled = _over_the_top(values[:-1], values[1:])
    is_a_rollover = (
        (amounts < 0) & (rolled >= 0) & (rolled <= _LARGEST_RISE_MARGIN * amounts.max()) & (resets.sum() <= 1)
    )
    is_a_rollover &= values[:-1] > 50 * max(amounts.max(), 1) * has_hours(register)
    amounts = np.where(is_a_rollover, rolled, np.where(resets, values[1:], amounts))
    # What was used just before a reset to zero is lost, and any other long fall is a new meter.
    is_known = is_a_rollover | np.where(resets, counts_its_own_row | ~at_rest[1:], ~_fell_far(values[1:], values[:-1]))
    if not is_known.any():
        raise Unusable(_("The meter readings in this file do not rise, so we cannot tell the usage."))
    if register.channel.read_at_end or counts_its_own_row:
        ends = cleaned.start + cleaned.minutes
        rises = replace(cleaned.take(slice(1, None)), start=ends[:-1], minutes=np.diff(ends), amount=amounts)
        if counts_its_own_row and values[0] <= _LARGEST_RISE_MARGIN * max(amounts.max(), 0):
            rises = replace(
                cleaned,
                start=np.append(cleaned.start[0], ends[:-1]),
                minutes=np.append(cleaned.minutes[0], np.diff(ends)),
                amount=np.append(values[0], amounts),
            )
            is_known = np.append(True, is_known)
    else:
        rises = replace(cleaned.take(slice(-1)), minutes=np.diff(cleaned.start), amount=amounts)
    return _from_a_register(rises.take(is_known))


def _counts_its_own_row(register: Series) -> bool:
    values = register.amount
    resets = np.flatnonzero(_resets(values)) + 1
    at_midnight = resets[(register.start + register.offset)[resets] % MINUTES_PER_DAY == 0]
    if len(at_midnight):
        return bool(values[at_midnight].any())
    return not len(resets) and bool(0 < values[0] <= _LARGEST_RISE_MARGIN * np.diff(values).max(initial=0))


def _from_a_register(rises: Series) -> Series:
    channel, note = rises.channel, _("A running total: we took its rise between readings.")
    if channel.multiplier != 1:
        note = _("A running total: we took its rise, times the multiplier of %(times)g.") % {
            "times": channel.multiplier
        }
    amount = np.rint(rises.amount * channel.multiplier).astype(np.int64)
    return replace(rises, amount=amount, channel=replace(channel, register=True, multiplier=1, note=note))


def _ask(series: Series, job: Job) -> bool:
    message = _("Is %(name)s the energy of each row, or the meter's running total?")
    choices = [
        ("no", _("Each row's own: %(kwh)s kWh in all") % {"kwh": show_kwh(series.amount.sum())}),
        ("yes", _("A running total: %(kwh)s kWh in all") % {"kwh": show_kwh(series.amount[-1] - series.amount[0])}),
    ]
    sample = series.take(slice(SAMPLE_ROWS))
    rows = [
        [show_time(at), show_kwh(amount)]
        for at, amount in zip(sample.start + sample.offset, sample.amount, strict=True)
    ]
    return (
        job.ask("running_total", message % {"name": name_of(series)}, choices, [[_("Time"), _("Amount")], *rows])
        == "yes"
    )
