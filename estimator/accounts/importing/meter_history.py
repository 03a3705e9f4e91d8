"""One meter's rows, placed in real time and laid over what is stored. Everything is kept on the co-op's own clock."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.importing.layout import Layout, wrong_setting
from estimator.accounts.importing.report import Report
from estimator.usage.readers.clock import SHORTEST_DAY, place_times, skipped_hour, zone_offsets
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.merging import take
from estimator.usage.readers.series import Channel, Series, lengths_from_spacing, millionths, tidy
from estimator.usage.readers.times.stamps import ABSENT
from estimator.usage.usage import Usage
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Integers

_LENGTHS = (1, 5, 10, 15, 30, 60, MINUTES_PER_DAY)
_ROWS_THAT_SHOW_SPACING = 5
_SEASONS = np.arange(4) * 91 * MINUTES_PER_DAY


class MeterHistory:
    def __init__(self, time_zone: str, layout: Layout, report: Report) -> None:
        self._zone, self._layout, self._report = time_zone, layout, report
        self._by_end = "start" not in layout.columns and "end" in layout.columns

    def updated(self, stored: Usage | None, readings: np.ndarray) -> Usage | None:
        """None if no row could be used. A direction that the file leaves out stays as it is stored."""
        readings = self._with_lengths(readings, stored)
        try:
            delivered, _starts = self._series(readings, "delivered_kwh")
            received, received_starts = self._series(readings, "received_kwh")
        except Unusable as refusal:
            self._report.skip(refusal.reason, readings["row"])
            return None
        is_net = "delivered" not in self._layout.columns
        usage = _laid_over(stored, delivered, is_net) if delivered else stored
        if received:
            given = readings[~np.isnan(readings["received_kwh"])]
            known = usage.start if usage else np.array([], dtype=np.int64)
            alone = np.isnan(given["delivered_kwh"]) & ~np.isin(received_starts, known)
            self._report.skip(
                _("The energy received has no reading of energy delivered beside it."), given["row"][alone]
            )
        if usage and received:
            usage = replace(usage, received_ukwh=_at(usage, received, usage.received_ukwh))
        return usage

    def _with_lengths(self, readings: np.ndarray, stored: Usage | None) -> np.ndarray:
        unstated = readings["minutes"] == 0
        if (chosen := self._layout.setting("length")) != "auto":
            readings["minutes"][unstated] = int(chosen)
        elif unstated.any():
            readings["minutes"][unstated] = self._likely_lengths(readings, stored)[unstated]
        unknown = readings["minutes"] == 0
        self._report.skip(_("We cannot tell how long the reading lasted. Set its minutes."), readings["row"][unknown])
        return readings[~unknown] if unknown.any() else readings

    def _likely_lengths(self, readings: np.ndarray, stored: Usage | None) -> Integers:
        """0 where there is no telling. The spacing of a few scattered corrections says nothing of their length."""
        written = readings["clock"].astype(np.int64)
        # A length runs back from an end, so ends are mirrored.
        sign = -1 if self._by_end else 1
        zoned = readings["offset"] != ABSENT
        times, places = np.unique(sign * (written - np.where(zoned, readings["offset"], 0)), return_inverse=True)
        spaced = lengths_from_spacing(times)
        spaced = np.where(np.isin(spaced, _LENGTHS), spaced, 0)[places]
        if stored is None:
            return spaced
        nearest = np.maximum(np.searchsorted(stored.clock, written - self._by_end, side="right") - 1, 0)
        before = np.where(stored.minutes[nearest] >= SHORTEST_DAY, MINUTES_PER_DAY, stored.minutes[nearest])
        is_scattered = (
            len(times) < _ROWS_THAT_SHOW_SPACING and np.diff(times).min(initial=MINUTES_PER_DAY) >= before.min()
        )
        # Coarser rows among finer readings could be totals, or corrections that happen to be evenly spaced.
        doubtful = (spaced > before) & (written < stored.clock[-1])
        return np.select([is_scattered | (spaced == 0), doubtful], [before, 0], spaced)

    def _series(self, readings: np.ndarray, column: str) -> tuple[Series | None, Integers]:
        """One direction's readings in order, and the start of each row that gave one."""
        given = ~np.isnan(readings[column])
        rows = readings if given.all() else readings[given]
        if not len(rows):
            return None, np.array([], dtype=np.int64)
        minutes, ukwh = rows["minutes"].astype(np.int64), millionths(rows[column])
        start, offset = self._placed(rows["clock"] - minutes * self._by_end, rows["offset"].astype(np.int64), ukwh)
        if (daily := minutes == MINUTES_PER_DAY).any():
            minutes += daily * (offset - zone_offsets(start + minutes, self._zone))
        job = Job(self._zone, {})
        series = tidy(Series(start, minutes, offset, ukwh, Channel()), job, sparse=True)
        if job.warnings:
            repeats = np.delete(rows["row"], np.unique(start, return_index=True)[1])
            self._report.doubt(_("An earlier row gives the same meter and time. Check which is right."), repeats)
        return replace(series, offset=zone_offsets(series.start, self._zone)), start

    def _placed(self, clock: Integers, stated: Integers, ukwh: Integers) -> tuple[Integers, Integers]:
        setting, unzoned = self._layout.setting("clock"), stated == ABSENT
        standard = int(zone_offsets(clock[0] + _SEASONS, self._zone).min())
        start = clock - np.where(unzoned, 0 if setting == "utc" else standard, stated)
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
    new = Usage(delivered.start, delivered.minutes, delivered.offset, delivered.amount, np.zeros_like(delivered.amount))
    if stored is None:
        return replace(new, net_only=is_net)
    exports = Series(stored.start, stored.minutes, stored.offset, stored.received_ukwh, Channel())
    new = replace(new, received_ukwh=_at(new, exports, new.received_ukwh))
    first = np.searchsorted(new.start + new.minutes, stored.start, side="right")
    kept = take(stored, np.searchsorted(new.start, stored.start + stored.minutes) <= first)
    start = np.concatenate((kept.start, new.start))
    estimated = None
    if kept.estimated is not None and kept.estimated.any():
        estimated = np.concatenate((kept.estimated, np.zeros(len(new.start), dtype=bool)))
    joined = Usage(
        start=start,
        minutes=np.concatenate((kept.minutes, new.minutes)),
        offset=np.concatenate((kept.offset, new.offset)),
        delivered_ukwh=np.concatenate((kept.delivered_ukwh, new.delivered_ukwh)),
        received_ukwh=np.concatenate((kept.received_ukwh, new.received_ukwh)),
        estimated=estimated,
        net_only=is_net or (kept.net_only and len(kept.start) > 0),
        ledger=kept.ledger,
    )
    return take(joined, np.argsort(start, kind="stable"))


def _at(usage: Usage, series: Series, otherwise: Integers) -> Integers:
    """For each reading of `usage`, the sum of the series' amounts that start within it, if any do."""
    first, past = (np.searchsorted(series.start, edge) for edge in (usage.start, usage.start + usage.minutes))
    running = np.concatenate(([0], np.cumsum(series.amount)))
    return np.where(past > first, running[past] - running[first], otherwise)
