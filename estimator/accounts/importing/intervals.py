"""Readings of many meters. The whole file is read and sorted by meter on disk before any is stored."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np
from django.conf import settings
from django.utils.translation import gettext as _

from estimator.accounts.importing.cells import Cells, code_fault, code_of, plain
from estimator.accounts.importing.layout import WrongLayout
from estimator.accounts.importing.meter_history import MeterHistory
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.spill import READING, Spill
from estimator.accounts.importing.storing import Progress, one_writer
from estimator.accounts.importing.table import Block
from estimator.models import MeterUsage
from estimator.models.account import without_leading_zeros
from estimator.usage.readers.series import Flow
from estimator.usage.readers.times.stamps import ABSENT
from estimator.usage.readers.vocabulary import UNITS, Unit, flow_in, says, unit_in
from tariffs.engine.load import MINUTES_PER_DAY, Floats, Integers, midnight
from tariffs.models import Coop
from tariffs.store.drafts import today_at

BATCH_METERS, BATCH_READINGS = 100, 500_000
MOST_KWH = 1e6
OLDEST_YEARS = 11
Batch = dict[str, np.ndarray]


def import_intervals(coop: Coop, cells: Cells, report: Report, progress: Progress) -> None:
    size, today = cells.table.size_bytes, today_at(coop)
    settings.UPLOADS_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Beside members' files, so that the sweep deletes it if this process dies. Touching it holds the sweep off.
    with tempfile.TemporaryDirectory(dir=settings.UPLOADS_DIR) as name:
        folder = Path(name)
        spill = Spill(folder, size)
        for block in cells.table.blocks(report):
            spill.add(_readings(cells, block, spill, today, report))
            folder.touch()
            progress(block.bytes_read, 2 * size)
        cells.check_date_order()
        history, done = MeterHistory(coop.time_zone, cells.layout, report), 0
        for batch in _batches(spill):
            with one_writer(coop):
                _store(coop, batch, history, report)
            done += len(batch)
            folder.touch()
            progress(spill.meter_count + done, 2 * spill.meter_count)


def _readings(cells: Cells, block: Block, spill: Spill, today: date, report: Report) -> np.ndarray:
    places, texts = cells.distinct(block, "meter")
    meters = [code_of(text) for text in texts]
    causes = [code_fault(meter) if meter else _("The meter is missing.") for meter in meters]
    faults = {cause: np.array([each == cause for each in causes])[places] for cause in set(causes) if cause}
    clock, offset, minutes = _times(cells, block)
    delivered, received = _energies(cells, block)
    too_old = clock < midnight(date(today.year - OLDEST_YEARS, 12, 31))
    faults |= {
        _("The date or time is not one that we can read."): clock == ABSENT,
        _("The date is in the future, or over ten years ago."): too_old
        | (clock > midnight(today) + 2 * MINUTES_PER_DAY),
        _("The reading's length is not from a minute to a day."): ~((minutes >= 0) & (minutes <= MINUTES_PER_DAY + 60)),
        _("The reading is blank."): np.isnan(delivered) & np.isnan(received),
        _("The reading is not an amount of energy delivered or received."): (delivered > MOST_KWH)
        | (received > MOST_KWH),
        _("The reading is negative. If it is net of exports, map its column as net."): (delivered < 0) | (received < 0),
    }
    good = report.sift(block.rows, faults)
    ids = np.array([spill.id_of(without_leading_zeros(meter)) for meter in meters])[places]
    readings = np.empty(np.count_nonzero(good), READING)
    for name, column in zip(
        READING.names or (), (ids, block.rows, clock, offset, minutes, delivered, received), strict=True
    ):
        readings[name] = column[good]
    return readings


def _times(cells: Cells, block: Block) -> tuple[Integers, Integers, Floats]:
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
    minutes = np.nan_to_num(cells.numbers(block, "minutes"), posinf=-1)
    if label == "start" and "end" in columns and "minutes" not in columns:
        end = cells.times(block, "end").minute
        # Across a clock change the difference is an hour out, so only the lengths that cannot be are taken.
        lengths = (end - minute) % MINUTES_PER_DAY
        minutes = np.where((end >= 0) & np.isin(lengths, (5, 10, 15, 30, 60)), lengths, 0.0)
    return np.where((day == ABSENT) | (minute < 0), ABSENT, day * MINUTES_PER_DAY + minute), offset, minutes


def _energies(cells: Cells, block: Block) -> tuple[Floats, Floats]:
    """kWh delivered and received: NaN where a row gives none, and infinity where it gives something else."""
    if "delivered" not in cells.layout.columns:
        net = _kwh(cells, block, "net")
        return np.maximum(net, 0), np.maximum(-net, 0)
    delivered, received = _kwh(cells, block, "delivered"), _kwh(cells, block, "received")
    if "direction" not in cells.layout.columns:
        return delivered, received
    places, texts = cells.distinct(block, "direction")
    flows = [{"d": Flow.DELIVERED, "r": Flow.RECEIVED}.get(plain(text).lower()) or flow_in(text) for text in texts]
    inward, outward = (np.array([each == flow for each in flows])[places] for flow in (Flow.DELIVERED, Flow.RECEIVED))
    return np.select([inward, outward], [delivered, np.nan], np.inf), np.where(outward, delivered, received)


def _kwh(cells: Cells, block: Block, key: str) -> Floats:
    heading = cells.layout.columns.get(key, "")
    unit = unit_in(heading) or UNITS[cells.layout.setting("unit")]
    if not _kwh_in(unit):
        raise WrongLayout(_('The column "%(heading)s" is not in kWh or Wh.') % {"heading": heading})
    numbers = cells.numbers(block, key)
    if "unit" not in cells.layout.columns:
        return numbers * unit.scale
    places, texts = cells.distinct(block, "unit")
    scales = np.array([_kwh_in(unit_in(text) if plain(text) else unit) for text in texts])[places]
    return np.multiply(numbers, scales, out=np.full(len(numbers), np.inf), where=scales > 0)


def _kwh_in(unit: Unit | None) -> float:
    """0 for anything but energy."""
    return unit.scale if unit and not unit.power else 0


def _batches(spill: Spill) -> Iterator[Batch]:
    batch: Batch = {}
    for meter, readings in spill.meters():
        batch[meter] = readings
        if len(batch) == BATCH_METERS or sum(map(len, batch.values())) > BATCH_READINGS:
            yield batch
            batch = {}
    if batch:
        yield batch


def _store(coop: Coop, batch: Batch, history: MeterHistory, report: Report) -> None:
    stored = {row.meter: row for row in MeterUsage.objects.filter(coop=coop, meter__in=list(batch))}
    written = []
    for meter, readings in batch.items():
        old = stored.get(meter)
        if usage := history.updated(old.usage if old else None, readings):
            new = MeterUsage.holding(coop.pk, meter, usage)
            differs = old is None or in_current_format(bytes(old.packed)) != new.packed
            report.count(is_new=old is None, differs=differs)
            if differs:
                written.append(new)
    MeterUsage.objects.bulk_create(
        written, update_conflicts=True, unique_fields=["coop", "meter"], update_fields=["packed", "first", "last"]
    )
