"""A night's readings for meters that each hold three years of quarter hours, on PostgreSQL.

The peer is the usual way to store readings: COPY into a table with a row for each. Its table starts empty.
"""

from __future__ import annotations

import os
import time
import tracemalloc
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.database import on_postgres
from benchmarks.harness import Comparison
from estimator.usage.readers.clock import midnights, zone_offsets
from estimator.usage.recent import Recent, seal_of
from estimator.usage.usage import Usage
from tariffs.engine.load import MINUTES_PER_DAY, midnight

METERS = int(os.environ.get("NIGHTLY_METERS", "20000"))
MOST_SECONDS = 180 * METERS / 20_000
MOST_TIMES_COPY = 6
"""COPY places no time across a clock change, checks nothing, and keeps no history beside the day."""
MOST_GROWTH = 1.25
_ZONE = "America/New_York"
_LAST_DAY = date(date.today().year - 1, 6, 10)


def run() -> list[Comparison]:
    return on_postgres(_measure)


def _measure() -> list[Comparison]:
    from django.conf import settings

    from estimator.models import MeterUsage

    _store_three_years()
    path = settings.DATA_DIR / "night.csv"
    _write(path, METERS, _LAST_DAY + timedelta(1))
    night = _import_seconds(path, METERS)
    copied = _copy_seconds(path)
    _write(path, METERS, _LAST_DAY - timedelta(3))
    corrections = _import_seconds(path, METERS)
    if len(MeterUsage.objects.earliest("pk").usage.start) != len(_three_years().start) + 96:
        raise AssertionError("A meter does not hold its three years and the new day.")
    peaks_mb = []
    for day, share in ((2, METERS // 6), (3, METERS // 2)):
        _write(path, share, _LAST_DAY + timedelta(day))
        tracemalloc.start()
        _import_seconds(path, share)
        peaks_mb.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    name = f"One new day for {METERS:,} meters"
    return [
        Comparison(name, night, "The limit", MOST_SECONDS, 1, "s"),
        Comparison(name, night, "COPY, a row a reading", copied, MOST_TIMES_COPY, "s"),
        Comparison("A day last week, corrected for all", corrections, "The limit", MOST_SECONDS, 1, "s"),
        Comparison("A night's peak memory", peaks_mb[1], "A third of the meters", peaks_mb[0], MOST_GROWTH, "MB"),
    ]


@cache
def _three_years() -> Usage:
    past = midnight(_LAST_DAY) + MINUTES_PER_DAY
    start = np.arange(*midnights(np.array([past - 1096 * MINUTES_PER_DAY, past]), _ZONE), 15)
    wh = np.rint(np.random.default_rng(1).gamma(2, 175, len(start))).astype(np.int64)
    return Usage(start, np.full_like(start, 15), zone_offsets(start, _ZONE), wh * 1000, np.zeros_like(start))


def _store_three_years() -> None:
    """Every meter has the same history, so that it is packed once. Each has its own day to be folded on."""
    from estimator.models import MeterUsage
    from tariffs.models import Coop

    coop = Coop.objects.filter(time_zone=_ZONE).earliest("pk")
    model = MeterUsage.holding(coop.pk, "model", _three_years())
    history = model.packed

    @cache
    def recent(first_day: date) -> bytes:
        since = int(midnights(np.array([midnight(first_day)]), _ZONE)[0])
        return bytes(Recent.of(_three_years(), since, seal_of(history), is_ahead=False))

    for first in range(0, METERS, 50):
        names = [f"M{number}" for number in range(first, min(first + 50, METERS))]
        rows = [MeterUsage(coop=coop, meter=name, packed=history, first=model.first, last=model.last) for name in names]
        for row in rows:
            row.recent = recent(row.first_recent_day(row.last))
        MeterUsage.objects.bulk_create(rows)


def _write(path: Path, meters: int, day: date) -> None:
    times = [f"{day:%m/%d/%Y} {minute // 60:02}:{minute % 60:02}" for minute in range(0, MINUTES_PER_DAY, 15)]
    random = np.random.default_rng(day.toordinal())
    with path.open("w") as file:
        file.write("Meter,Interval Start,kWh\n")
        for number in range(meters):
            kwh = random.gamma(2, 0.175, len(times)).tolist()
            file.writelines(f"M{number},{at},{used:.3f}\n" for at, used in zip(times, kwh, strict=True))


def _import_seconds(path: Path, meters: int) -> float:
    from estimator.accounts.importing.files import ImportFile
    from tariffs.models import Coop

    began = time.perf_counter()
    file = ImportFile(Coop.objects.filter(time_zone=_ZONE).earliest("pk"), "intervals", path)
    report = file.run(file.proposed_layout())
    seconds = time.perf_counter() - began
    if report.changed != meters or report.skipped or report.doubts:
        raise AssertionError(f"The import did not take every row: {report}")
    return seconds


def _copy_seconds(path: Path) -> float:
    from django.db import connection

    with connection.cursor() as cursor, path.open("rb") as file:
        cursor.execute("CREATE TABLE peer (meter text, start timestamp, kwh numeric, PRIMARY KEY (meter, start))")
        began = time.perf_counter()
        with cursor.copy("COPY peer FROM STDIN (FORMAT csv, HEADER)") as copy:
            while chunk := file.read(1_000_000):
                copy.write(chunk)
        return time.perf_counter() - began
