"""A file with a row for each reading."""

from __future__ import annotations

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.importing.cells import Cells
from estimator.accounts.importing.layout import WrongLayout
from estimator.accounts.importing.readings.labels import Labels, Meaning, kwh_per_unit, row_qualities
from estimator.accounts.importing.readings.sifting import Faults, faults_of, meters_of, put_energy
from estimator.accounts.importing.spill import READING, Spill
from estimator.accounts.importing.table import Block
from estimator.usage.readers.roles.quality import Quality
from estimator.usage.readers.series import Flow
from estimator.usage.readers.times.stamps import ABSENT
from estimator.usage.readers.vocabulary import says, unit_in
from tariffs.engine.load import MINUTES_PER_DAY, Floats, Integers


def readings_in_rows(cells: Cells, block: Block, labels: Labels, spill: Spill) -> tuple[np.ndarray, Integers, Faults]:
    """The readings, their qualities and their faults."""
    columns = cells.layout.columns
    readings = np.empty(len(block.rows), READING)
    readings["row"] = block.rows
    readings["meter"], faults = meters_of(*cells.distinct(block, "meter"), spill)
    readings["multiplier"] = cells.numbers(block, "multiplier")
    _put_times(readings, cells, block)
    places, meanings = labels.of_rows(cells, block)
    key = "delivered" if "delivered" in columns else "net"
    if key == "net":
        meanings = [meaning._replace(flow=Flow.NET) for meaning in meanings]
    kwh, is_estimated = _kwh(cells, block, key, places, meanings)
    put_energy(readings, kwh, meanings, places)
    if key == "delivered" and "received" in columns:
        received = _kwh(cells, block, "received", places, meanings)[0]
        readings["received_kwh"] = np.where(np.isnan(readings["received_kwh"]), received, readings["received_kwh"])
    quality = np.maximum(row_qualities(cells, block), is_estimated * Quality.ESTIMATED)
    return readings, quality, faults | faults_of(places, [meaning.left_out for meaning in meanings])


def check_time_columns(cells: Cells) -> None:
    """Rows that differ only in a column of hours that nobody chose would be taken for copies of one day."""
    columns = cells.layout.columns
    if columns.keys() & {"start", "end"}:
        return
    days = [(row.get(columns["meter"]), row.get(columns["date"])) for row in cells.table.sample]
    for heading in cells.table.headings:
        if heading not in columns.values() and says(heading, "hour|hr|interval|period|slot") and not unit_in(heading):
            times = [row.get(heading) for row in cells.table.sample]
            if len(set(zip(days, times, strict=True))) > 2 * len(set(days)):
                message = _(
                    'The column "%(heading)s" seems to divide each day. If it holds hours or times, choose it as the '
                    "time that each reading starts (start) or ends (end). For numbered intervals, export their times."
                )
                raise WrongLayout(message % {"heading": heading})


def stated_minutes(cells: Cells, block: Block) -> Integers:
    """0 where a row gives no length, and -1 where it gives something else."""
    if "minutes" not in cells.layout.columns:
        return np.zeros(len(block.rows), dtype=np.int64)
    minutes = np.nan_to_num(cells.numbers(block, "minutes"), posinf=-1)
    # No reading lasts 900 minutes, so such a length is in seconds.
    is_seconds = np.isin(minutes, (300, 600, 900, 1800, 3600, 86_400))
    return np.where(is_seconds, minutes / 60, minutes).clip(-1, 2 * MINUTES_PER_DAY).astype(np.int64)


def _put_times(readings: np.ndarray, cells: Cells, block: Block) -> None:
    """Each row's written time (ABSENT if it has none), offset and stated length. The time is its start, if given."""
    columns = cells.layout.columns
    label = next(key for key in ("start", "end", "date") if key in columns)
    day, minute, offset = cells.times(block, label)
    if label != "date" and "date" in columns:
        day = np.where(day == ABSENT, cells.times(block, "date").day, day)
        minute = np.where(minute == ABSENT, -1, minute)
    # A spreadsheet writes midnight as the date alone.
    minute = np.where(minute == ABSENT, 0, minute)
    if says(columns[label], "utc|gmt"):
        offset = np.where(offset == ABSENT, 0, offset)
    clock = np.where((day == ABSENT) | (minute < 0), ABSENT, day * MINUTES_PER_DAY + minute)
    minutes = stated_minutes(cells, block)
    read_at = clock
    if label == "start" and "end" in columns:
        end = cells.times(block, "end")
        if "minutes" not in columns:
            # Across a clock change the difference is an hour out, so only the lengths that cannot be are taken.
            lengths = (end.minute - minute) % MINUTES_PER_DAY
            minutes = np.where((end.minute >= 0) & np.isin(lengths, (5, 10, 15, 30, 60)), lengths, 0)
        written_end = end.day * MINUTES_PER_DAY + np.maximum(end.minute, 0)
        read_at = np.where((minutes > 0) | (end.day == ABSENT), clock + minutes, written_end)
    readings["clock"] = clock
    readings["read_at"] = read_at
    readings["offset"] = offset
    readings["minutes"] = minutes


def _kwh(cells: Cells, block: Block, key: str, places: Integers, meanings: list[Meaning]) -> tuple[Floats, np.ndarray]:
    """NaN where a row gives none, and infinity where it gives something else; and those marked as estimates."""
    of_column = kwh_per_unit(cells.layout.columns[key], cells.layout)
    amounts, is_estimated = cells.amounts(cells.texts(block, key), key)
    return amounts * np.array([meaning.kwh_per_unit or of_column for meaning in meanings])[places], is_estimated
