"""One meter's rows, placed in real time and laid over what is stored. Everything is kept on the co-op's own clock."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.importing.layout import Layout, wrong_setting
from estimator.accounts.importing.readings.sifting import leave_out
from estimator.accounts.importing.readings.stored import StoredMeter
from estimator.accounts.importing.readings.time_marks import are_times_ends
from estimator.accounts.importing.report import Report
from estimator.usage.readers.clock import SHORTEST_DAY, place_times, skipped_hour, zone_offsets
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.merging import take
from estimator.usage.readers.series import Channel, Series, lengths_from_spacing, millionths, tidy
from estimator.usage.readers.times.stamps import ABSENT
from estimator.usage.recent import joined
from estimator.usage.usage import Usage
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Integers, midnight

_LENGTHS = (1, 5, 10, 15, 30, 60, MINUTES_PER_DAY)
_ROWS_THAT_SHOW_SPACING = 5
_SEASONS = np.arange(4) * 91 * MINUTES_PER_DAY


class MeterHistory:
    def __init__(self, time_zone: str, layout: Layout, report: Report) -> None:
        self._zone, self._layout, self._report = time_zone, layout, report
        self._by_end = are_times_ends(layout)
        # Most meters in a file have the very same times, so the last that were worked out are kept.
        self._last_spaced: tuple[bytes, Integers, Integers] | None = None
        self._last_placed: tuple[bytes, Series] | None = None

    def updated(self, stored: Usage | None, readings: np.ndarray) -> Usage | None:
        """As `add`, for usage that is not in the database. None if there is still none."""
        meter = StoredMeter.in_memory(stored, self._zone)
        self.add(meter, readings)
        return meter.whole()

    def add(self, meter: StoredMeter, readings: np.ndarray) -> None:
        """A direction that the file leaves out stays as it is stored."""
        readings = self._with_lengths(readings, meter)
        try:
            delivered, _starts = self._series(readings, "delivered_kwh")
            received, received_starts = self._series(readings, "received_kwh")
        except Unusable as refusal:
            self._report.skip(refusal.reason, np.unique(readings["row"]))
            return
        unplaced = self.lay(meter, delivered, received, is_net=bool(readings["is_net"].any()))
        if len(unplaced):
            alone = np.zeros(len(readings), dtype=bool)
            alone[~np.isnan(readings["received_kwh"])] = np.isin(received_starts, unplaced)
            cause = _("The energy received has no reading of energy delivered beside it.")
            leave_out(cause, readings["row"], alone, self._report)

    def lay(self, meter: StoredMeter, delivered: Series | None, received: Series | None, *, is_net: bool) -> Integers:
        """Gives the starts of the energy received that falls in no reading of energy delivered."""
        unplaced = received.start if received else np.array([], dtype=np.int64)
        if delivered or received:
            since = min(int(series.start[0]) for series in (delivered, received) if series)
            stored = meter.reaching(since)
            usage = _laid_over(stored, delivered, is_net) if delivered else stored
            if usage and received:
                usage = replace(usage, received_ukwh=_at(usage, received, usage.received_ukwh))
                unplaced = unplaced[~_fall_within(unplaced, usage)]
            if usage:
                meter.replace(usage, _start_of_change(stored, since))
        return unplaced

    def _with_lengths(self, readings: np.ndarray, meter: StoredMeter) -> np.ndarray:
        unstated = readings["minutes"] == 0
        if (chosen := self._layout.setting("length")) != "auto":
            readings["minutes"][unstated] = int(chosen)
        elif unstated.any():
            readings["minutes"][unstated] = self._likely_lengths(readings, meter)[unstated]
        unknown = readings["minutes"] == 0
        if not unknown.any():
            return readings
        cause = _("We cannot tell how long the reading lasted. Set its minutes (--length).")
        leave_out(cause, readings["row"], unknown, self._report)
        return readings[~unknown]

    def _likely_lengths(self, readings: np.ndarray, meter: StoredMeter) -> Integers:
        """0 where there is no telling. The spacing of a few scattered corrections says nothing of their length."""
        written = readings["clock"].astype(np.int64)
        times, spaced = self._spacing(written, readings["offset"])
        shows_spacing = len(times) >= _ROWS_THAT_SHOW_SPACING and spaced.all()
        if meter.is_new or (shows_spacing and written.min() >= midnight(meter.row.last) + MINUTES_PER_DAY):
            return spaced
        stored = meter.reaching(int(written.min()) - MINUTES_PER_DAY) or meter.whole()
        assert stored is not None
        clock = stored.clock
        nearest = np.maximum(np.searchsorted(clock, written - self._by_end, side="right") - 1, 0)
        before = np.where(stored.minutes[nearest] >= SHORTEST_DAY, MINUTES_PER_DAY, stored.minutes[nearest])
        is_scattered = (
            len(times) < _ROWS_THAT_SHOW_SPACING and np.diff(times).min(initial=MINUTES_PER_DAY) >= before.min()
        )
        # Coarser rows among finer readings could be totals, or corrections that happen to be evenly spaced.
        doubtful = (spaced > before) & (written < clock[-1])
        return np.where(is_scattered | (spaced == 0), before, spaced * ~doubtful)

    def _spacing(self, written: Integers, offset: Integers) -> tuple[Integers, Integers]:
        """The distinct times, and each row's length by their spacing."""
        real = written - np.where(offset != ABSENT, offset, 0)
        key = real.tobytes()
        if not self._last_spaced or self._last_spaced[0] != key:
            # A length runs back from an end, so ends are mirrored.
            times, places = np.unique(-real if self._by_end else real, return_inverse=True)
            spaced = lengths_from_spacing(times)
            self._last_spaced = key, times, np.where(np.isin(spaced, _LENGTHS), spaced, 0)[places]
        return self._last_spaced[1:]

    def _series(self, readings: np.ndarray, column: str) -> tuple[Series | None, Integers]:
        """One direction's readings in order, and the start of each row that gave one."""
        given = ~np.isnan(readings[column])
        if not given.any():
            return None, np.array([], dtype=np.int64)
        rows = readings if given.all() else readings[given]
        ukwh = millionths(rows[column])
        estimated = rows["is_estimated"].copy() if rows["is_estimated"].any() else None
        key = b"".join(np.ascontiguousarray(rows[name]).tobytes() for name in ("clock", "offset", "minutes"))
        if self._last_placed and self._last_placed[0] == key:
            return replace(self._last_placed[1], amount=ukwh, estimated=estimated), self._last_placed[1].start
        minutes = rows["minutes"].astype(np.int64)
        start, offset = self.placed(rows["clock"] - minutes * self._by_end, rows["offset"], ukwh)
        if (daily := minutes == MINUTES_PER_DAY).any():
            minutes += daily * (offset - zone_offsets(start + minutes, self._zone))
        job = Job(self._zone, {})
        series = tidy(Series(start, minutes, offset, ukwh, Channel(), estimated), job, sparse=True)
        if job.warnings:
            repeats = np.unique(np.delete(rows["row"], np.unique(start, return_index=True)[1]))
            self._report.doubt(_("An earlier row gives the same meter and time. Check which is right."), repeats)
        series = replace(series, offset=zone_offsets(series.start, self._zone))
        if np.array_equal(series.start, start):
            self._last_placed = key, series
        return series, start

    def placed(self, clock: Integers, stated: Integers, ukwh: Integers) -> tuple[Integers, Integers]:
        """The real minute and the zone's offset of each written time, given the offsets that the file states."""
        clock = clock.astype(np.int64)
        setting, unzoned = self._layout.setting("clock"), stated == ABSENT
        standard = int(zone_offsets(clock[0] + _SEASONS, self._zone).min())
        start = clock - np.where(unzoned, 0 if setting == "utc" else standard, stated.astype(np.int64))
        offset = zone_offsets(start, self._zone)
        if setting in ("auto", "local") and unzoned.any():
            start[unzoned], offset[unzoned] = self._placed_locally(clock[unzoned], ukwh[unzoned], standard)
        return start, offset

    def _placed_locally(self, clock: Integers, ukwh: Integers, standard: int) -> tuple[Integers, Integers]:
        start, offset = place_times(clock, self._zone, energy=ukwh)
        if offset.min() != offset.max():
            return start, offset
        # Rows that run straight through a clock change are taken for standard time there. Here that is for staff to
        # say, since one night's file must be read as the rest were.
        offset = zone_offsets(clock - standard - HOUR, self._zone)
        if self._layout.setting("clock") == "auto" and ukwh[skipped_hour(clock - offset, offset)].any():
            raise wrong_setting(_("There are readings in the hour that the clock skips in spring."), "clock")
        return clock - offset, offset


def _laid_over(stored: Usage | None, delivered: Series, is_net: bool) -> Usage:
    """New readings replace all those that they touch."""
    estimated = delivered.estimated if delivered.estimated is not None and delivered.estimated.any() else None
    columns = (delivered.start, delivered.minutes, delivered.offset, delivered.amount, np.zeros_like(delivered.amount))
    new = Usage(*columns, estimated=estimated, net_only=is_net)
    if stored is None:
        return new
    if stored.start[-1] + stored.minutes[-1] <= new.start[0]:
        return joined(stored, slice(None), new)
    exports = Series(stored.start, stored.minutes, stored.offset, stored.received_ukwh, Channel())
    new = replace(new, received_ukwh=_at(new, exports, new.received_ukwh))
    first = np.searchsorted(new.start + new.minutes, stored.start, side="right")
    both = joined(stored, np.searchsorted(new.start, stored.start + stored.minutes) <= first, new)
    return take(both, np.argsort(both.start, kind="stable"))


def _start_of_change(stored: Usage | None, since: int) -> int:
    """A stored reading that began earlier goes too, if the change touches it."""
    if stored is None:
        return since
    touched = int(np.searchsorted(stored.start + stored.minutes, since, side="right"))
    return min(since, int(stored.start[touched])) if touched < len(stored.start) else since


def _fall_within(starts: Integers, usage: Usage) -> np.ndarray:
    reading = np.searchsorted(usage.start, starts, side="right") - 1
    return (reading >= 0) & (starts < (usage.start + usage.minutes)[reading])


def _at(usage: Usage, series: Series, otherwise: Integers) -> Integers:
    """For each reading of `usage`, the sum of the series' amounts that start within it, if any do."""
    first, past = (np.searchsorted(series.start, edge) for edge in (usage.start, usage.start + usage.minutes))
    running = np.concatenate(([0], np.cumsum(series.amount)))
    return np.where(past > first, running[past] - running[first], otherwise)
