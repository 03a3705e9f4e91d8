"""From a running total to the energy of each interval, through its dropouts, rollovers and resets."""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations

import numpy as np

from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.roles.entries import list_as
from estimator.usage.readers.roles.evidence import has_hours
from estimator.usage.readers.series import Kind, Series
from tariffs.engine.language import gettext as _
from tariffs.engine.load import MINUTES_PER_DAY, UKWH_PER_KWH, Integers, day_of

_LARGEST_RISE_MARGIN = 2
_LEAST_KWH_TO_ROLL_OVER = 500


def previous_and_present(found: list[Series], job: Job) -> tuple[list[Series], list[Series]]:
    """Where each row's first reading is the second of the row before, their difference is the row's own use.

    Gives those differences, and the other series.
    """
    for previous, present in permutations(found, 2):
        if len(previous.start) < 2 or previous.channel.power or not np.array_equal(previous.start, present.start):
            continue
        carries_over = (previous.amount[1:] == present.amount[:-1])[np.diff(previous.amount) != 0]
        if np.count_nonzero(carries_over) < max(0.75 * len(carries_over), 1):
            continue
        used = present.amount - previous.amount
        rolled_over = _fell_far(previous.amount, present.amount) & (
            previous.amount > 0.5 * top_of_dials(previous.amount)
        )
        used += rolled_over * top_of_dials(previous.amount)
        if previous.channel.register or present.channel.register or np.mean(used >= 0) >= 0.75:
            list_as(job, previous, "copy", _("The meter's reading at the start of each row."))
            is_known = rolled_over | ~_fell_far(previous.amount, present.amount)
            channel = replace(present.channel, kind=Kind.ENERGY)
            difference = _from_a_register(replace(present, amount=used, channel=channel).take(is_known))
            more, others = previous_and_present([each for each in found if each not in (previous, present)], job)
            return [difference, *more], others
    return [], found


def mended(register: Series) -> Series:
    """Without the zeros that a logger writes while it has lost touch, and carried on past a rollover of the dials."""
    register = _without_dropouts(register)
    values = register.amount
    changes = np.diff(values)
    falls = np.flatnonzero(changes < 0)
    if not 0 < len(falls) <= 2 or changes.max() <= 0:
        return register
    usual, values = np.median(changes[changes > 0]), values.copy()
    for row in falls:
        before, after = register.amount[row], register.amount[row + 1]
        rolled = top_of_dials(before) - before + after
        is_high = before >= _LEAST_KWH_TO_ROLL_OVER * UKWH_PER_KWH
        # A reset would make the reading after it the whole of that step's use.
        is_a_reset = _at_a_boundary(register)[row : row + 2].any() and abs(after - usual) <= abs(rolled - usual)
        if is_high and _fell_far(before, after) and rolled <= _LARGEST_RISE_MARGIN * changes.max() and not is_a_reset:
            values[row + 1 :] += top_of_dials(before)
    return replace(register, amount=values)


def resets_in(values: Integers) -> np.ndarray:
    """For each step, whether it falls to no more than a step's use."""
    changes = np.diff(values)
    return (changes < 0) & (values[1:] >= 0) & (values[1:] <= _LARGEST_RISE_MARGIN * changes.max())


def rises_of(register: Series, siblings: list[Series]) -> Series:
    """A total is that of the instant of its row, unless it starts from nothing with its first row's own use in it.

    `siblings` are the running totals on the same rows, this one too.
    """
    counts_its_own_row = _count_their_own_rows([mended(sibling) for sibling in siblings])
    at_rest = np.logical_and.reduce([sibling.amount == 0 for sibling in siblings])
    rows = mended(register)
    values, resets = rows.amount, resets_in(rows.amount)
    amounts = np.where(resets, values[1:], np.diff(values))
    # What was used just before a reset to zero is lost, and any other long fall is a new meter.
    is_lost = at_rest[np.isin(register.start, rows.start)][1:] & (not counts_its_own_row)
    is_known = np.where(resets, ~is_lost, ~_fell_far(values[:-1], values[1:]))
    if not is_known.any():
        raise Unusable(_("The meter readings in this file do not rise, so we cannot tell the usage."))
    if not (register.channel.read_at_end or counts_its_own_row):
        rises = replace(rows.take(slice(-1)), minutes=np.diff(rows.start), amount=amounts)
        return _from_a_register(rises.take(is_known))
    edges = np.append(rows.start[0], rows.start + rows.minutes)
    rises = replace(rows, start=edges[:-1], minutes=np.diff(edges), amount=np.append(values[0], amounts))
    first_is_known = counts_its_own_row and all(_starts_from_nothing(mended(sibling)) for sibling in siblings)
    return _from_a_register(rises.take(np.append(first_is_known, is_known)))


def _without_dropouts(register: Series) -> Series:
    values = register.amount
    rows = np.flatnonzero(values)
    if not 0.9 * len(values) < len(rows) < len(values):
        return register
    before = np.searchsorted(rows, np.arange(len(values))) - 1
    was, becomes = values[rows[np.maximum(before, 0)]], values[rows[np.minimum(before + 1, len(rows) - 1)]]
    # Only among large totals: interval readings and daily resets have zeros of their own.
    steps = np.abs(np.diff(values[rows]))
    is_large = np.minimum(was, becomes) > 20 * (np.median(steps[steps > 0]) if steps.any() else 0)
    return register.take(~((values == 0) & (becomes >= was) & is_large))


def top_of_dials(values: Integers) -> Integers:
    """Where the dials turn from all nines to all zeros."""
    return (10 ** np.ceil(np.log10(np.maximum(values, 1)))).astype(np.int64)


def _fell_far(before: Integers, after: Integers) -> np.ndarray:
    return after < before // 2


def _at_a_boundary(register: Series) -> np.ndarray:
    """The rows at which a total is likely to be reset: each midnight of hours, and each first of the month of days."""
    clock = (register.start + register.offset).astype("datetime64[m]")
    return clock == clock.astype("datetime64[D]" if has_hours(register) else "datetime64[M]")


def _count_their_own_rows(registers: list[Series]) -> bool:
    """A reset on time shows it, by whether anything is left. With no resets, they must all start from nothing."""
    if not any(resets_in(register.amount).any() for register in registers):
        return any(register.amount[0] for register in registers) and all(map(_starts_from_nothing, registers))
    for register in registers:
        resets = np.flatnonzero(resets_in(register.amount)) + 1
        if register.amount[resets[_at_a_boundary(register)[resets]]].any():
            return True
    return False


def _starts_from_nothing(register: Series) -> bool:
    """Its first figure is no more than one step's use. One that is reset each month does so only on the first."""
    values = register.amount
    days = (register.start[-1] - register.start[0]) // MINUTES_PER_DAY
    is_monthly = 0 < resets_in(values).sum() < days / 4
    is_a_first = day_of(int(register.start[0] + register.offset[0])).day == 1
    return (is_a_first or not is_monthly) and bool(values[0] <= _LARGEST_RISE_MARGIN * np.diff(values).max(initial=0))


def _from_a_register(rises: Series) -> Series:
    channel, note = rises.channel, _("A running total: we took its rise between readings.")
    if channel.multiplier != 1:
        note = _("A running total: we took its rise, times the multiplier of %(times)g.") % {
            "times": channel.multiplier
        }
    amount = np.rint(rises.amount * channel.multiplier).astype(np.int64)
    return replace(rises, amount=amount, channel=replace(channel, register=True, multiplier=1, note=note))
