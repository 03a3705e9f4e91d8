"""Readings of many meters. The whole file is read and sorted by meter on disk before any is stored."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from django.conf import settings

from estimator.accounts.importing.cells import Cells
from estimator.accounts.importing.readings.batches import Batch, BatchImport
from estimator.accounts.importing.readings.cmep import CmepLines
from estimator.accounts.importing.readings.day_columns import Run
from estimator.accounts.importing.readings.day_rows import DayRows, energy_runs
from estimator.accounts.importing.readings.labels import Labels
from estimator.accounts.importing.readings.multipliers import Multipliers
from estimator.accounts.importing.readings.reading_rows import readings_in_rows
from estimator.accounts.importing.readings.sifting import Faults, sifted
from estimator.accounts.importing.readings.time_marks import TimeMarks, check_time_columns, note_days_in_doubt
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.spill import Spill
from estimator.accounts.importing.storing import Progress, one_writer
from estimator.accounts.links import withdraw_unsound_links
from tariffs.engine.load import Integers
from tariffs.models import Coop
from tariffs.store.drafts import today_at

BATCH_METERS, BATCH_READINGS = 200, 500_000
_DENSITY_OF_MANY_TO_A_ROW = 5
"""A file with many readings to a row holds about so many times as many in each byte."""


def import_intervals(coop: Coop, cells: Cells, report: Report, progress: Progress) -> None:
    table, layout = cells.table, cells.layout
    runs = energy_runs(table.headings, layout)
    in_runs = {heading for run in runs for heading in (*run.headings, *run.flags)}
    report.unused_columns = [heading for heading in report.unused_columns if heading not in in_runs]
    value_heading = runs[0].name if runs else layout.columns.get("delivered", layout.columns.get("net", ""))
    multipliers = Multipliers(layout, value_heading, report.unused_columns, report)
    note_days_in_doubt(layout, report)
    size, today = table.size_bytes, today_at(coop)
    settings.UPLOADS_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Beside members' files, so that the sweep deletes it if this process dies. Touching it holds the sweep off.
    with tempfile.TemporaryDirectory(dir=settings.UPLOADS_DIR) as name:
        folder = Path(name)
        spill = Spill(folder, size * (_DENSITY_OF_MANY_TO_A_ROW if runs or table.is_cmep else 1))
        marks = TimeMarks(layout, coop.time_zone)
        for bytes_read, (readings, quality, faults) in _blocks(coop, cells, runs, spill, report):
            if not (runs or table.is_cmep):
                marks.see(readings)
            readings = sifted(readings, quality, faults, today, report)
            multipliers.check(readings["multiplier"])
            spill.add(readings)
            folder.touch()
            progress(bytes_read, 2 * size)
        cells.check_date_order()
        marks.settle(report)
        if runs or table.is_cmep:
            # These give each reading's start, whatever was settled for another export.
            layout = layout.model_copy(update={"settings": layout.settings | {"times": "start"}})
        batches = BatchImport(coop, layout, None if table.is_cmep else value_heading, multipliers, report)
        done = 0
        for batch in _batches(spill):
            with one_writer(coop):
                batches.store(batch)
            done += len(batch)
            folder.touch()
            progress(spill.meter_count + done, 2 * spill.meter_count)
        batches.finish()
    withdraw_unsound_links(coop)


def _blocks(
    coop: Coop, cells: Cells, runs: list[Run], spill: Spill, report: Report
) -> Iterator[tuple[int, tuple[np.ndarray, Integers, Faults]]]:
    """The bytes read so far, and the next readings with their qualities and faults."""
    labels = Labels(cells.layout)
    if cells.table.is_cmep:
        lines = CmepLines(cells.layout, labels, coop.time_zone, report)
        for records, bytes_read in cells.table.lines(report):
            yield bytes_read, lines.readings(records, spill)
    elif runs:
        days = DayRows(runs, cells, coop.time_zone, report)
        for block in cells.table.blocks(report, _DENSITY_OF_MANY_TO_A_ROW, days.unheaded):
            yield block.bytes_read, days.readings(block, labels, spill)
    else:
        check_time_columns(cells)
        for block in cells.table.blocks(report):
            yield block.bytes_read, readings_in_rows(cells, block, labels, spill)
    labels.check_settled(report)


def _batches(spill: Spill) -> Iterator[Batch]:
    batch: Batch = {}
    count = 0
    for meter, readings in spill.meters():
        batch[meter] = readings
        count += len(readings)
        if len(batch) == BATCH_METERS or count > BATCH_READINGS:
            yield batch
            batch = {}
            count = 0
    if batch:
        yield batch
