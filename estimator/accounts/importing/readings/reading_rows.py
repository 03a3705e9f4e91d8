"""A file with a row for each reading."""

from __future__ import annotations

import numpy as np

from estimator.accounts.importing.cells import Cells
from estimator.accounts.importing.readings.labels import Labels, Meaning, kwh_per_unit, row_qualities
from estimator.accounts.importing.readings.sifting import Faults, faults_of, meters_of, put_energy
from estimator.accounts.importing.spill import READING, Spill
from estimator.accounts.importing.table import Block
from estimator.usage.readers.roles.quality import Quality
from estimator.usage.readers.series import Flow
from estimator.usage.readers.times.stamps import ABSENT
from estimator.usage.readers.vocabulary import REGISTER, says
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Floats, Integers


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
    faults |= faults_of(places, [meaning.left_out for meaning in meanings])
    if "previous" not in columns or not says(columns[key], "read|reading|rdg"):
        return readings, quality, faults
    previous = _previous_reads(readings, cells, block)
    put_energy(previous, _kwh(cells, block, "previous", places, meanings)[0], meanings, places)
    is_known = (previous["read_at"] < readings["read_at"]) & np.isfinite(previous["delivered_kwh"])
    rows = np.concatenate((np.flatnonzero(is_known), np.arange(len(readings))))
    both = np.concatenate((previous[is_known], readings))
    both["is_total"] = True
    return both, quality[rows], {cause: marked[rows] for cause, marked in faults.items()}


def _previous_reads(readings: np.ndarray, cells: Cells, block: Block) -> np.ndarray:
    """Copies, as of each row's earlier read where its time is told. A day's closing read moves to that day's end."""
    columns = cells.layout.columns
    previous = readings.copy()
    previous["read_at"] = readings["clock"]
    if "previous_date" in columns:
        day, minute, _offset = cells.times(block, "previous_date")
        written = day * MINUTES_PER_DAY + np.maximum(minute, 0)
        previous["read_at"] = np.where(day == ABSENT, readings["read_at"], written)
    elif says(columns["previous"], r"start\w*|begin\w*") and not columns.keys() & {"start", "end"}:
        readings["read_at"] += MINUTES_PER_DAY * (cells.times(block, "date").minute == ABSENT)
    return previous


def stated_minutes(cells: Cells, block: Block) -> Integers:
    """0 where a row gives no length, and -1 where it gives something else."""
    if "minutes" not in cells.layout.columns:
        return np.zeros(len(block.rows), dtype=np.int64)
    minutes = np.nan_to_num(cells.numbers(block, "minutes"), posinf=-1)
    if (minutes < 0).any():
        on_a_clock = cells.times(block, "minutes").minute
        minutes = np.where((minutes < 0) & (on_a_clock > 0), on_a_clock, minutes)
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
    is_local = says(columns[label], "local")
    if says(columns[label], "utc|gmt") or (says(columns.get("date", ""), "utc|gmt") and not is_local):
        offset = np.where(offset == ABSENT, 0, offset)
    elif "zone" in columns and not is_local:
        places, zones = cells.distinct(block, "zone")
        is_utc = np.array([zone.strip().upper() in ("UTC", "GMT", "Z") for zone in zones])[places]
        offset = np.where(is_utc & (offset == ABSENT), 0, offset)
    clock = np.where((day == ABSENT) | (minute < 0), ABSENT, day * MINUTES_PER_DAY + minute)
    minutes = stated_minutes(cells, block)
    if label == "date" and "minutes" not in columns and says(columns.get("delivered", ""), "daily"):
        minutes[:] = 0 if minute.any() else MINUTES_PER_DAY
    read_at = clock
    if label == "start" and "end" in columns:
        end = cells.times(block, "end")
        if "minutes" not in columns:
            # Across a clock change the difference is an hour out, so only the lengths that cannot be are taken.
            lengths = (end.minute - minute) % MINUTES_PER_DAY
            minutes = np.where((end.minute >= 0) & np.isin(lengths, (5, 10, 15, 30, 60)), lengths, 0)
        written_end = end.day * MINUTES_PER_DAY + np.maximum(end.minute, 0)
        read_at = np.where((minutes > 0) | (end.day == ABSENT), clock + minutes, written_end)
        if "minutes" not in columns and not says(columns.get("delivered", ""), f"{REGISTER}|read|reading|rdg"):
            span = np.where((minutes > 0) | (end.day == ABSENT), 0, written_end - clock)
            is_a_day = np.isin(span, (MINUTES_PER_DAY - 1, MINUTES_PER_DAY))
            minutes = np.where(is_a_day & (minute == 0), MINUTES_PER_DAY, minutes)
            # A month's kWh must not pass for one reading as long as the meter's others.
            if cells.layout.setting("values") != "totals":
                minutes = np.where(span > MINUTES_PER_DAY + HOUR, -1, minutes)
    readings["clock"] = clock
    readings["read_at"] = read_at
    readings["offset"] = offset
    readings["minutes"] = minutes


def _kwh(cells: Cells, block: Block, key: str, places: Integers, meanings: list[Meaning]) -> tuple[Floats, np.ndarray]:
    """NaN where a row gives none, and infinity where it gives something else; and those marked as estimates."""
    of_column = kwh_per_unit(cells.layout.columns[key], cells.layout)
    amounts, is_estimated = cells.amounts(cells.texts(block, key), key)
    return amounts * np.array([meaning.kwh_per_unit or of_column for meaning in meanings])[places], is_estimated
