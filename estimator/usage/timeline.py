"""The local clock of a usage history, carried on through the times for which it has no reading."""

from __future__ import annotations

from copy import copy
from functools import cached_property

import numpy as np

from estimator.usage.catch_ups import with_catch_ups_stretched
from estimator.usage.netting import net_rows
from estimator.usage.postings import with_postings_stretched
from estimator.usage.readers.clock import zone_offsets
from estimator.usage.resolution import at_true_resolution
from estimator.usage.stated_kw import without_impossible_kw
from estimator.usage.usage import Usage
from tariffs.engine.load import MINUTES_PER_DAY, Integers


class Timeline:
    def __init__(self, usage: Usage, time_zone: str) -> None:
        usage, catch_up_starts = with_catch_ups_stretched(with_postings_stretched(at_true_resolution(usage)))
        self.usage = usage = without_impossible_kw(usage)
        self.is_caught_up = np.isin(usage.start, catch_up_starts) if len(catch_up_starts) else None
        """The readings that were stretched back over zeros or a gap. None where there are none."""
        self.is_net = net_rows(usage, self.is_caught_up)
        """Likewise, those that hide energy which went both ways."""
        self.time_zone = time_zone
        self.clock = usage.clock
        self.end = usage.start + usage.minutes

    def with_amounts_of(self, usage: Usage) -> Timeline:
        """For the same readings, with other kWh."""
        changed = copy(self)
        changed.usage = usage
        return changed

    def offset_at(self, moments: Integers) -> Integers:
        """A file that does not change its clock with the zone keeps the offset of its reading before."""
        if self._shift is not None:
            return zone_offsets(moments, self.time_zone) + self._shift
        return self.usage.offset[self.row_at(moments)]

    def saving_at(self, moments: Integers) -> Integers:
        """How many minutes daylight saving has put the clock on."""
        through_the_year = moments[0] + np.arange(4) * 91 * MINUTES_PER_DAY
        return np.maximum(self.offset_at(moments) - self.offset_at(through_the_year).min(), 0)

    def row_at(self, moments: Integers) -> Integers:
        """The last reading that starts at or before each moment, or else the first."""
        return np.maximum(np.searchsorted(self.usage.start, moments, side="right") - 1, 0)

    def moments(self, midnights: Integers) -> Integers:
        """Local midnights as real minutes."""
        row = np.maximum(np.searchsorted(self.clock, midnights, side="right") - 1, 0)
        moments = midnights - self.usage.offset[row]
        unsure = (moments != self.usage.start[row]) & (moments != self.end[row])
        if unsure.any():
            moments[unsure] = midnights[unsure] - self.offset_at(moments[unsure])
        return moments

    def total_until(self, amounts: Integers, moments: Integers) -> np.ndarray:
        """The sum of one amount for each reading, up to each moment. A reading under way counts pro rata."""
        row = self.row_at(moments)
        to_come = np.clip((self.end[row] - moments) / self.usage.minutes[row], 0, 1)
        return np.cumsum(amounts)[row] - amounts[row] * to_come

    @cached_property
    def _shift(self) -> int | None:
        """How far the file's clock is from the zone's, if that never changes."""
        shifts = self.usage.offset - zone_offsets(self.usage.start, self.time_zone)
        return int(shifts[0]) if shifts.min() == shifts.max() else None
