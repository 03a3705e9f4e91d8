"""A file with a row for each day, and a column for each hour or interval."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.importing.cells import Cells
from estimator.accounts.importing.layout import Layout, WrongLayout
from estimator.accounts.importing.readings.day_columns import Run, runs_in
from estimator.accounts.importing.readings.labels import Labels, kwh_per_unit, qualities, row_qualities
from estimator.accounts.importing.readings.reading_rows import stated_minutes
from estimator.accounts.importing.readings.sifting import Faults, faults_of, meters_of, put_energy
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.spill import READING, Spill
from estimator.accounts.importing.table import Block
from estimator.usage.readers.clock import midnights
from estimator.usage.readers.roles.quality import Quality
from estimator.usage.readers.series import Flow
from estimator.usage.readers.times.stamps import ABSENT
from estimator.usage.readers.vocabulary import flow_in, is_money, says, unit_in
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Floats, Integers

_CHANGE_MINUTE = 2 * HOUR
_TOTALS_WITHIN = 0.02


def energy_runs(headings: list[str], layout: Layout) -> list[Run]:
    """Empty unless the file has a row for each day. Staff can choose its column of totals instead."""
    runs = [] if layout.columns.keys() & {"delivered", "net"} else runs_in(headings)
    of_energy = [run for run in runs if _is_energy(run.name)] or runs[:1]
    has_delivered = any(_flow_of(run) == Flow.DELIVERED for run in of_energy)
    return [run for run in of_energy if not (has_delivered and _flow_of(run) == Flow.NET)]


def _is_energy(name: str) -> bool:
    unit = unit_in(name)
    is_other = is_money(name) or says(name, r"demand|temp\w*") or flow_in(name) == Flow.PRODUCED
    return not is_other and (unit is None or bool(unit.scale and not unit.power))


def _flow_of(run: Run) -> Flow:
    flow = flow_in(run.name)
    return Flow.DELIVERED if flow == Flow.UNKNOWN else flow


def _unheaded_hour(run: Run, headings: list[str]) -> list[str]:
    """Names for the cells of a 25-hour day that runs on past the last heading."""
    is_one_day = run.places == tuple(range(MINUTES_PER_DAY // run.minutes))
    if run.flags or not is_one_day or run.headings[-1] != headings[-1]:
        return []
    return [f"({len(headings) + number})" for number in range(1, HOUR // run.minutes + 1)]


class DayRows:
    def __init__(self, runs: list[Run], cells: Cells, time_zone: str, report: Report) -> None:
        first = runs[0]
        flows = [_flow_of(run) for run in runs]
        if not first.minutes or any(run.places != first.places for run in runs):
            message = _('The columns from "%(first)s" to "%(last)s" do not divide a day evenly, from midnight on.')
            raise WrongLayout(message % {"first": first.headings[0], "last": first.headings[-1]})
        self._kwh_per_unit = [kwh_per_unit(run.headings[0], cells.layout) for run in runs]
        if len(set(flows)) < len(flows) or Flow.GENERATED in flows or not _is_energy(first.name):
            message = _('We cannot tell whether the columns such as "%(heading)s" are energy delivered or received.')
            raise WrongLayout(message % {"heading": runs[-1].headings[0]})
        self.unheaded = _unheaded_hour(first, cells.table.headings) if len(runs) == 1 else []
        if self.unheaded:
            places = tuple(range(len(first.places) + len(self.unheaded)))
            first = replace(first, headings=first.headings + self.unheaded, places=places)
        self._runs = [first, *runs[1:]]
        self._cells = cells
        self._zone = time_zone
        self._report = report
        self._minutes = first.minutes
        self._places = np.array(first.places)
        self._is_added = self._places >= MINUTES_PER_DAY // first.minutes

    def readings(self, block: Block, labels: Labels, spill: Spill) -> tuple[np.ndarray, Integers, Faults]:
        """The readings, their qualities and their faults."""
        cells = self._cells
        meters, faults = meters_of(*cells.distinct(block, "meter"), spill)
        places, meanings = labels.of_rows(cells, block)
        faults |= faults_of(places, [meaning.left_out for meaning in meanings])
        is_wanted = ~np.logical_or.reduce([np.zeros(len(places), dtype=bool), *faults.values()])
        amounts, quality = zip(*(self._amounts(block, run) for run in self._runs), strict=True)
        rows = np.zeros((len(block.rows), len(self._places)), READING)
        rows["row"] = block.rows[:, None]
        rows["meter"] = meters[:, None]
        rows["multiplier"] = cells.numbers(block, "multiplier")[:, None]
        is_used, time_faults = self._put_times(rows, block, np.fmax.reduce(np.abs(amounts)), is_wanted)
        self._check_totals(block, amounts, is_wanted)
        row_of = np.nonzero(is_used)[0]
        found = []
        for run, run_amounts, of_column in zip(self._runs, amounts, self._kwh_per_unit, strict=True):
            flow = flow_in(run.name)
            of_run = meanings if flow == Flow.UNKNOWN else [meaning._replace(flow=flow) for meaning in meanings]
            scales = np.array([meaning.kwh_per_unit or of_column for meaning in meanings])
            found.append(rows[is_used])
            put_energy(found[-1], run_amounts[is_used] * scales[places[row_of]], of_run, places[row_of])
        of_row = row_qualities(cells, block)[row_of]
        return (
            np.concatenate(found),
            np.concatenate([np.maximum(of_run[is_used], of_row) for of_run in quality]),
            {cause: np.tile(marked[row_of], len(found)) for cause, marked in (faults | time_faults).items()},
        )

    def _amounts(self, block: Block, run: Run) -> tuple[Floats, Integers]:
        texts = np.column_stack([block.columns[heading] for heading in run.headings])
        amounts, is_estimated = self._cells.amounts(texts.ravel(), run.name)
        quality = is_estimated * Quality.ESTIMATED
        if run.flags:
            flags = np.column_stack([block.columns[heading] for heading in run.flags])
            quality = np.maximum(quality, qualities(flags.ravel(), run.flags[0], self._cells.layout.flags))
        return amounts.reshape(texts.shape), quality.reshape(texts.shape)

    def _put_times(
        self, rows: np.ndarray, block: Block, amounts: Floats, is_wanted: np.ndarray
    ) -> tuple[np.ndarray, Faults]:
        """Gives a mask of the cells that stand for a reading, and the faults of whole rows."""
        layout = self._cells.layout
        key = next(key for key in ("date", "start", "end") if key in layout.columns)
        day, minute, _offset = self._cells.times(block, key)
        if key == "date" and "start" in layout.columns:
            minute = self._cells.times(block, "start").minute
        is_utc = says(layout.columns[key], "utc|gmt")
        is_dated = (day > 0) & (day < 100_000)
        days = np.where(is_dated, day, 0) * MINUTES_PER_DAY
        day_minutes = np.full(len(day), MINUTES_PER_DAY)
        midnight_offset = np.zeros_like(day)
        if is_dated.any() and layout.setting("clock") in ("auto", "local") and not is_utc:
            begins = midnights(days[is_dated], self._zone)
            day_minutes[is_dated] = midnights(days[is_dated] + MINUTES_PER_DAY, self._zone) - begins
            midnight_offset[is_dated] = days[is_dated] - begins
        is_filled = ~np.isnan(amounts)
        minutes = self._lengths(block, is_filled, is_wanted)
        places = np.tile(self._places, (len(day), 1))
        is_used = np.tile(~self._is_added, (len(day), 1))
        is_in_sequence = np.zeros(len(day), dtype=bool)
        for row in np.flatnonzero(is_wanted & ((day_minutes != MINUTES_PER_DAY) | (minutes != self._minutes))):
            if minutes[row] == self._minutes:
                placed = self._across_a_change(amounts[row], int(day_minutes[row]), int(block.rows[row]))
            else:
                placed = self._of_another_length(is_filled[row], int(minutes[row]), int(day_minutes[row]))
            places[row], is_used[row], is_in_sequence[row] = placed
        clock = days[:, None] + places * minutes[:, None]
        rows["clock"] = np.where(is_dated[:, None], clock, ABSENT)
        rows["read_at"] = clock + minutes[:, None] * (not self._runs[0].is_by_start)
        rows["offset"] = np.where(is_in_sequence | is_utc, midnight_offset, ABSENT)[:, None]
        rows["minutes"] = minutes[:, None]
        is_over = places * minutes[:, None] >= np.maximum(day_minutes, MINUTES_PER_DAY)[:, None]
        return is_used, {
            _("The row's time is not midnight, where its columns begin."): minute > self._minutes,
            _("The row has more readings than its day has hours."): (is_over & (amounts > 0)).any(axis=1),
        }

    def _lengths(self, block: Block, is_filled: np.ndarray, is_wanted: np.ndarray) -> Integers:
        """An hourly meter among 15-minute ones fills every fourth column, or only the first 24."""
        stated = stated_minutes(self._cells, block)
        minutes = np.where(stated > 0, stated, self._minutes)
        counts = is_filled.sum(axis=1)
        for length in (length for length in (15, 30, HOUR) if length > self._minutes):
            in_an_hour = HOUR // length
            fits = (stated <= 0) & (counts > 12 * in_an_hour) & (counts <= 25 * in_an_hour)
            for row in np.flatnonzero(fits):
                if not np.ptp(self._places[is_filled[row]] % (length // self._minutes)):
                    minutes[row] = length
            is_short = fits & (counts == 24 * in_an_hour) & is_filled[:, : 24 * in_an_hour].all(axis=1)
            cause = _("The row stops early. If its readings are longer than the others, add a column of their minutes.")
            self._report.doubt(cause, block.rows[is_short & is_wanted])
        return minutes

    def _of_another_length(
        self, is_filled: np.ndarray, minutes: int, day_minutes: int
    ) -> tuple[Integers, np.ndarray, bool]:
        if is_filled.sum() * minutes == day_minutes:
            return np.cumsum(is_filled) - 1, is_filled, True
        stride = max(minutes // self._minutes, 1)
        is_spaced = is_filled.any() and not np.ptp(self._places[is_filled] % stride)
        places = self._places // stride if is_spaced else self._places
        return places, is_filled if is_filled.any() else self._places == 0, False

    def _across_a_change(self, amounts: Floats, day_minutes: int, row: int) -> tuple[Integers, np.ndarray, bool]:
        """Each column's place in the day, those that stand for a reading, and whether they count real time."""
        in_an_hour = HOUR // self._minutes
        change = _CHANGE_MINUTE // self._minutes
        places, is_added = self._places, self._is_added
        is_filled = ~np.isnan(amounts)
        if day_minutes < MINUTES_PER_DAY:
            is_skipped = (places >= change) & (places < change + in_an_hour)
            is_past_the_end = places * self._minutes >= day_minutes
            if (is_filled & ~is_added).sum() * self._minutes == day_minutes:
                return np.where(is_added, places, np.cumsum(is_filled & ~is_added) - 1), is_filled & ~is_added, True
            if not (amounts[is_skipped] > 0).any():
                return places, ~is_added & ~is_skipped, False
            if not (amounts[is_past_the_end] > 0).any():
                return places, ~is_past_the_end, True
            return places, ~is_added, False
        if not is_filled[is_added].any():
            cause = _("The day has 25 hours and the row has 24. If it keeps standard time, say so (--clock).")
            self._report.doubt(cause, [row] if self._cells.layout.setting("clock") == "auto" else [])
            return places, ~is_added, False
        is_used = np.ones(len(places), dtype=bool)
        if not self._is_last_hour_the_repeat(row):
            return np.arange(len(places)), is_used, True
        ordinary = places + in_an_hour * (places >= change)
        return np.where(is_added, change + np.cumsum(is_added) - 1, ordinary), is_used, True

    def _is_last_hour_the_repeat(self, row: int) -> bool:
        """Systems differ on what an hour 25 is. Intervals past the 96th nearly always just count on."""
        if self.unheaded or not self._is_added[-1]:
            return False
        if self._runs[0].names_repeated_hour:
            return True
        if (chosen := self._cells.layout.setting("hour_25")) != "auto":
            return chosen == "repeated"
        if self._minutes == HOUR:
            cause = _("Hour 25 was taken as the one that autumn repeats. If it is the day's last, say so (--hour-25).")
            self._report.doubt(cause, [row])
        return self._minutes == HOUR

    def _check_totals(self, block: Block, amounts: tuple[Floats, ...], is_wanted: np.ndarray) -> None:
        total = self._cells.numbers(block, "total")
        sums = [np.nansum(np.where(np.isinf(of_run), 0, of_run), axis=1) for of_run in amounts]
        multiplier = np.nan_to_num(self._cells.numbers(block, "multiplier"), nan=1, posinf=1)
        # The total may be net, multiplied, or in kWh beside readings in Wh.
        fair = [sums[0], sums[0] * multiplier, sums[0] / 1000, sums[-1], sums[0] - sums[-1]]
        agrees = np.isclose(fair, total, rtol=_TOTALS_WITHIN, atol=0.5).any(axis=0)
        cause = _("The row's readings do not add up to its total. We used the readings.")
        self._report.doubt(cause, block.rows[is_wanted & np.isfinite(total) & ~agrees])
