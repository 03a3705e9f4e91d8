"""Lengths for readings taken on uneven dates, where a register shows which days each row's use covers."""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations

import numpy as np

from estimator.usage.readers.times.lengths import Timing
from estimator.usage.readers.unpacking.amounts import read_amounts
from estimator.usage.readers.unpacking.grid import Grid
from tariffs.engine.language import gettext as _
from tariffs.engine.load import MINUTES_PER_DAY, Floats

_MOST_COLUMNS = 20


def from_reading_to_reading(timing: Timing, grid: Grid) -> Timing | None:
    """None unless dates are skipped, and the use beside them is the register's whole rise across the skip."""
    clock = timing.clock // MINUTES_PER_DAY * MINUTES_PER_DAY
    order = np.argsort(clock)
    steps = np.diff(clock[order])
    if len(steps) < 3 or not steps.all() or grid.width > _MOST_COLUMNS:
        return None
    usual = int(np.median(steps)) // MINUTES_PER_DAY * MINUTES_PER_DAY
    skips = steps > 1.5 * usual
    if not skips.any():
        return None
    columns = [read_amounts(grid, n)[timing.rows[order]] for n in range(grid.width) if n not in timing.columns]
    minutes = np.empty_like(clock)
    for register, used in permutations(columns, 2):
        if _is_the_rise(used[1:], register, skips):
            minutes[order] = np.append(usual, steps)
            note = _("The meter was read on uneven dates. We took each row's use to run from the reading before it.")
            return replace(timing, clock=clock - minutes, minutes=minutes, label=clock, notes=(note,))
        if _is_the_rise(used[:-1], register, skips):
            minutes[order] = np.append(steps, usual)
            return replace(timing, clock=clock, minutes=minutes, label=clock)
    return None


def _is_the_rise(used: Floats, register: Floats, skips: np.ndarray) -> bool:
    rises = np.diff(register)
    agrees = np.isclose(used, rises, rtol=0.05) & (rises > 0)
    # A row number rises by a steady 1, which proves nothing.
    return bool(agrees[skips].all() and agrees.mean() > 0.75 and np.ptp(rises[agrees]) > 0)
