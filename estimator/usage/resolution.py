"""Finds readings that were cut from longer ones into equal parts, and joins them again.

Some meter systems export an hourly meter as four equal quarters, or a daily one as 24 equal hours. Such parts say
nothing of demand or of the time of day, so they must not pass for measured.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from estimator.usage.readers.clock import SHORTEST_DAY
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Integers

_LENGTHS = (MINUTES_PER_DAY, HOUR, 30, 15)
# A steady load, or one on a timer, is flat as well. It takes only a few steps a day, among a few levels.
_LEAST_STEPS = 6
_LEAST_SHARE_OF_STEPS = 0.25
_LEAST_LEVELS = 6
_LEAST_LEVELS_OF_DAYS = 3


def at_true_resolution(usage: Usage) -> Usage:
    """The same usage itself, where nothing in it was cut."""
    lengths = [minutes for minutes in _LENGTHS if usage.minutes.min() <= minutes // 2]
    if not lengths or not _may_have_a_cut_day(usage):
        return usage
    for minutes in lengths:
        if minutes == MINUTES_PER_DAY:
            usage = _joined(usage, usage.clock, minutes)
        usage = _joined(usage, usage.start - _phase(usage, minutes), minutes)
    return usage


def resolution_warnings(usage: Usage) -> list[str]:
    joined = at_true_resolution(usage)
    if joined is usage:
        return []
    was = usage.minutes[np.searchsorted(usage.start, joined.start)]
    longest = int(joined.minutes[joined.minutes > was].max())
    if longest > HOUR:
        message = _(
            "Some or all of these readings are a day's total cut into equal parts. We read them as daily, so costs "
            "that depend on the hour or on your peak are estimates."
        )
    else:
        message = _(
            "Some or all of these readings are %(minutes)d-minute totals cut into equal parts. They do not show "
            "shorter peaks, so a charge on those is an estimate."
        )
    return [message % {"minutes": longest}]


def _may_have_a_cut_day(usage: Usage) -> bool:
    """A quick look that clears most files. Among equal parts, use never steps three times running."""
    steps = np.abs(np.diff(usage.delivered_ukwh)) > np.gcd.reduce(usage.delivered_ukwh)
    restless = usage.start[3:][steps[2:] & steps[1:-1] & steps[:-2]]
    quiet_minutes = np.diff(restless, prepend=usage.start[0], append=usage.start[-1])
    return bool(quiet_minutes.max() >= SHORTEST_DAY - 2 * HOUR)


def _phase(usage: Usage, minutes: int) -> int:
    """How far into a block of this length use most often changes. A meter's hour or day need not be the clock's."""
    changes = np.abs(np.diff(usage.delivered_ukwh))
    return int(np.bincount(usage.start[1:] % minutes, weights=np.sqrt(changes), minlength=1).argmax())


def _joined(usage: Usage, times: Integers, minutes: int) -> Usage:
    """With one reading for each block of this length whose parts were cut from one. Blocks divide `times` evenly."""
    ukwh = usage.delivered_ukwh
    firsts = _firsts(times // minutes)
    counts = np.diff(firsts, append=len(times))
    lasts = firsts + counts - 1
    covered = np.add.reduceat(usage.minutes, firsts)
    is_unbroken = usage.start[lasts] + usage.minutes[lasts] - usage.start[firsts] == covered
    is_aligned = (times[firsts] % minutes == 0) & ((times[lasts] + usage.minutes[lasts]) % minutes == 0)
    is_split = is_unbroken & is_aligned & (counts > 1)

    # Rounding leaves the parts a last digit apart, or leaves one of them with the remainder.
    day = times[firsts] // MINUTES_PER_DAY
    day_firsts = _firsts(day)
    digit = np.repeat(np.gcd.reduceat(ukwh, firsts[day_firsts]), np.diff(day_firsts, append=len(day)))
    level = ukwh[firsts + counts // 2]
    unlike_parts = np.add.reduceat((ukwh != np.repeat(level, counts)).astype(np.int64), firsts)
    has_a_remainder = (counts > 2) & (unlike_parts == 1) & (ukwh[firsts] != ukwh[lasts])
    wobble = np.where(has_a_remainder, 0, np.maximum.reduceat(ukwh, firsts) - np.minimum.reduceat(ukwh, firsts))

    # Days on which every block is flat, in runs that a day of real readings ends.
    real_days = np.unique(day[is_split & (wobble > digit)])
    flat = np.flatnonzero(is_split & ~np.isin(day, real_days))
    is_cut = np.zeros(len(firsts), dtype=bool)
    for run in np.split(flat, _firsts(np.searchsorted(real_days, day[flat]))[1:]):
        if len(run) > _LEAST_STEPS:
            is_cut[run] = _steps_like_a_meter(level[run], int(wobble[run].max()), minutes)
    if not is_cut.any():
        return usage
    starts_a_reading = ~np.repeat(is_cut, counts)
    starts_a_reading[firsts] = True
    return _added_up(usage, np.flatnonzero(starts_a_reading))


def _firsts(labels: Integers) -> Integers:
    return np.flatnonzero(np.diff(labels, prepend=labels[:1] - 1))


def _steps_like_a_meter(levels_ukwh: Integers, wobble_ukwh: int, minutes: int) -> bool:
    """Use moves from block to block, often or among many levels, by more than it ever moves within one."""
    steps = np.flatnonzero(np.abs(np.diff(levels_ukwh)) > wobble_ukwh)
    if len(steps) >= max(_LEAST_STEPS, _LEAST_SHARE_OF_STEPS * len(levels_ukwh)):
        return True
    if minutes == MINUTES_PER_DAY:
        levels = np.unique(levels_ukwh[np.append(steps, steps + 1)])
        return len(levels[levels > 0]) >= _LEAST_LEVELS_OF_DAYS
    return len(np.unique(levels_ukwh[steps + 1])) >= _LEAST_LEVELS


def _added_up(usage: Usage, firsts: Integers) -> Usage:
    return replace(
        usage,
        start=usage.start[firsts],
        offset=usage.offset[firsts],
        minutes=np.add.reduceat(usage.minutes, firsts),
        delivered_ukwh=np.add.reduceat(usage.delivered_ukwh, firsts),
        received_ukwh=np.add.reduceat(usage.received_ukwh, firsts),
        stated_kw=None if usage.stated_kw is None else np.maximum.reduceat(usage.stated_kw, firsts),
        estimated=None if usage.estimated is None else np.logical_or.reduceat(usage.estimated, firsts),
    )
