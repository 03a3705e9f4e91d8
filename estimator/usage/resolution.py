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
_MOST_REMAINDER_UKWH = 30_000
# A steady load, or one on a timer, is flat as well. It takes only a few steps a day, among a few levels.
_LEAST_STEPS = 6
_LEAST_SHARE_OF_STEPS = 0.25


def at_true_resolution(usage: Usage) -> Usage:
    """The same usage itself, where nothing in it was cut."""
    lengths = [minutes for minutes in _LENGTHS if usage.minutes.min() <= minutes // 2]
    rounding_ukwh = _rounding_ukwh(usage)
    if lengths and _may_have_a_cut_day(usage, rounding_ukwh):
        for minutes in lengths:
            usage = _joined(usage, minutes, rounding_ukwh)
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


def _rounding_ukwh(usage: Usage) -> int:
    """How far apart equal parts can be: the file's last digit, or a few of them where one part takes the remainder."""
    digit = int(np.gcd.reduce(usage.delivered_ukwh))
    return max(digit, min(3 * digit, _MOST_REMAINDER_UKWH))


def _may_have_a_cut_day(usage: Usage, rounding_ukwh: int) -> bool:
    """A quick look that clears most files. Among equal parts, use never steps twice running."""
    steps = np.abs(np.diff(usage.delivered_ukwh)) > rounding_ukwh
    twice_running = usage.start[1:-1][steps[1:] & steps[:-1]]
    quiet_minutes = np.diff(twice_running, prepend=usage.start[0], append=usage.start[-1])
    return bool(quiet_minutes.max() >= SHORTEST_DAY - 2 * HOUR)


def _joined(usage: Usage, minutes: int, rounding_ukwh: int) -> Usage:
    """With one reading for each block of this length whose parts were cut from one."""
    clock = usage.clock
    # The hour that autumn repeats is two blocks.
    block = clock // minutes if minutes > HOUR else (usage.start + usage.offset % minutes) // minutes
    firsts = np.flatnonzero(np.diff(block, prepend=block[0] - 1))
    counts = np.diff(firsts, append=len(block))
    spread = _spread(usage.delivered_ukwh, firsts)
    covered = np.add.reduceat(usage.minutes, firsts)
    is_full = (clock[firsts] % minutes == 0) & (covered >= min(minutes, SHORTEST_DAY))
    is_split = is_full & (counts > 1)
    is_flat = is_split & (spread <= rounding_ukwh)
    if not is_flat.any():
        return usage
    lasts = firsts + counts - 1
    ends = usage.start[lasts] + usage.minutes[lasts]
    is_flat &= (ends - usage.start[firsts] == covered) & ((ends + usage.offset[lasts]) % minutes == 0)

    # Days on which every block is flat, in runs that a day of real readings ends.
    day = clock[firsts] // MINUTES_PER_DAY
    real_days = np.unique(day[is_split & (spread > rounding_ukwh)])
    flat = np.flatnonzero(is_flat & ~np.isin(day, real_days))
    runs = np.split(flat, np.flatnonzero(np.diff(np.searchsorted(real_days, day[flat]))) + 1)
    is_cut = np.zeros(len(firsts), dtype=bool)
    for run in runs:
        if len(run) > _LEAST_STEPS:
            is_cut[run] = _steps_like_a_meter(usage.delivered_ukwh[firsts[run]], int(spread[run].max()))
    if not is_cut.any():
        return usage
    starts_a_reading = ~np.repeat(is_cut, counts)
    starts_a_reading[firsts] = True
    return _added_up(usage, np.flatnonzero(starts_a_reading))


def _spread(ukwh: Integers, firsts: Integers) -> Integers:
    return np.maximum.reduceat(ukwh, firsts) - np.minimum.reduceat(ukwh, firsts)


def _steps_like_a_meter(levels_ukwh: Integers, spread_ukwh: int) -> bool:
    """Use moves from block to block, often or among many levels, by more than it ever moves within one."""
    stepped_to = levels_ukwh[1:][np.abs(np.diff(levels_ukwh)) > spread_ukwh]
    is_often = len(stepped_to) >= max(_LEAST_STEPS, _LEAST_SHARE_OF_STEPS * len(levels_ukwh))
    return is_often or len(np.unique(stepped_to)) >= _LEAST_STEPS


def _added_up(usage: Usage, firsts: Integers) -> Usage:
    return replace(
        usage,
        start=usage.start[firsts],
        offset=usage.offset[firsts],
        minutes=np.add.reduceat(usage.minutes, firsts),
        delivered_ukwh=np.add.reduceat(usage.delivered_ukwh, firsts),
        received_ukwh=np.add.reduceat(usage.received_ukwh, firsts),
        stated_kw=None if usage.stated_kw is None else np.maximum.reduceat(usage.stated_kw, firsts),
    )
