"""Readings so far above all the others that they must be the meter's or the file's mistake."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from estimator.usage.catch_ups import with_catch_ups_stretched
from estimator.usage.model.demand import mean_kw
from estimator.usage.postings import with_postings_stretched
from estimator.usage.readers.clock import LONGEST_DAY, SHORTEST_DAY
from estimator.usage.readers.merging import take
from estimator.usage.usage import Usage
from tariffs.engine.language import ngettext
from tariffs.engine.load import Integers

MOST_SPIKES = 3
"""A peak that comes back more often than this is how the place uses power."""
TIMES_TYPICAL_PEAK = 5
LEAST_SPIKE_KW = 30
"""An oven, a dryer and a car together can draw nearly this, even in a home that is empty for the rest of the year."""
LEAST_SPIKE_KW_OVER_DAYS = 12


def typical_peak_kw(usage: Usage) -> float:
    """The highest mean kW once the few highest readings are set aside."""
    kw = mean_kw(usage)
    rank = len(kw) - 1 - min(MOST_SPIKES, len(kw) // 4)
    return float(np.partition(kw, rank)[rank])


def find_spikes(usage: Usage) -> Integers:
    """The rows of absurd readings, the highest first. One that holds the energy of a longer time is not absurd."""
    rows = _far_above_the_rest(usage)
    if not len(rows):
        return rows
    stretched = with_catch_ups_stretched(with_postings_stretched(usage)).usage
    same = np.minimum(np.searchsorted(stretched.start, usage.start[rows]), len(stretched.start) - 1)
    return rows[(stretched.start[same] == usage.start[rows]) & (stretched.minutes[same] == usage.minutes[rows])]


def _far_above_the_rest(usage: Usage) -> Integers:
    kw = mean_kw(usage)
    floor = np.where(usage.minutes >= SHORTEST_DAY, LEAST_SPIKE_KW_OVER_DAYS, LEAST_SPIKE_KW)
    # A month of irrigation or crop drying can dwarf the others, so a bill has to stand out further.
    times = np.where(usage.minutes > LONGEST_DAY, 2 * TIMES_TYPICAL_PEAK, TIMES_TYPICAL_PEAK)
    rows = np.flatnonzero((kw > floor) & (kw > times * typical_peak_kw(usage)))
    return rows[np.argsort(-kw[rows])]


def without_spikes(usage: Usage) -> Usage:
    """Each spike becomes a gap."""
    spikes = find_spikes(usage)
    if not len(spikes):
        return usage
    warning = ngettext(
        "We left out %(count)s reading that was far too high to be real.",
        "We left out %(count)s readings that were far too high to be real.",
        len(spikes),
    ) % {"count": len(spikes)}
    kept = take(usage, np.delete(np.arange(len(usage.start)), spikes))
    return replace(kept, warnings=(*usage.warnings, warning))
