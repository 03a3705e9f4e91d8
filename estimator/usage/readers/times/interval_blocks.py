"""The readings inside Green Button's IntervalBlocks, and the clock that their epochs are on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

import numpy as np

from estimator.usage.readers.clock import place_times, zone_offsets
from estimator.usage.readers.job import Job, Unusable, missing_amounts
from estimator.usage.readers.limits import MAX_ROWS, enforce
from estimator.usage.readers.series import FIRST_YEAR, LAST_YEAR, Channel, Series, millionths, tidy
from estimator.usage.readers.unpacking.lifting import FIELDS, MARKER, Run
from estimator.usage.readers.unpacking.markup import Element
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Floats, Integers

_EARLIEST, _LATEST = (np.datetime64(str(year), "s").astype(np.int64) for year in (FIRST_YEAR, LAST_YEAR))
_NORTH_AMERICA, _ITS_STANDARD_OFFSET = "America/New_York", -5 * HOUR


def texts_of(blocks: list[Element], lifted: list[Run], job: Job) -> Run:
    """Every field of the blocks' readings in file order, whether they were lifted out or left in."""
    enforce(sum(map(len, blocks)), MAX_ROWS, _("rows"))
    texts: Run = {field: [] for field in FIELDS}
    for block in blocks:
        for element in block.iter("{*}IntervalReading", f"{{*}}{MARKER}"):
            if element.tag.endswith(MARKER):
                run = lifted[int(element.get("run", ""))]
            else:
                found = {inner.tag.rpartition("}")[2]: inner.text for inner in element.iterdescendants()}
                run = {field: [found.get(field) or ""] for field in FIELDS}
            job.allowance.add_rows(count := len(run["start"]))
            for field, column in texts.items():
                column += run.get(field) or [""] * count
    return texts


def read_blocks(
    texts: Run, channel: Channel, kwh_per_unit: float, zone: tuple[int, bool] | None, job: Job
) -> list[Series]:
    """One series, or none with no readings. `zone` is a standard offset and whether it keeps daylight saving."""
    seconds, durations = _numbers(texts["start"], _epoch), _numbers(texts["duration"], float)
    values = _numbers(texts["value"], float)
    seconds = np.where(seconds > 100 * _LATEST, seconds / 1000, seconds)
    usable = np.isfinite(values) & (seconds >= _EARLIEST) & (seconds < _LATEST)
    if not usable.any():
        return []
    if not usable.all():
        job.warn(missing_amounts())
    written = np.rint(seconds[usable] / 60).astype(np.int64)
    minutes = np.rint(np.clip(np.nan_to_num(durations[usable]), 0, _LATEST) / 60).astype(np.int64)
    amount = millionths(values[usable] * kwh_per_unit)
    if np.mean((durations > 0) & (durations < 55)) > 0.5:
        raise Unusable(_("The readings in this file are less than a minute apart."))
    start, offset = _place(written, minutes, amount, zone or _reading_zone(texts), job)
    series = tidy(Series(start, minutes, offset, amount, channel), job)
    # Many files call their intervals a running total, so the values have to bear it out.
    rising = len(series.amount) > 1 and np.mean(np.diff(series.amount) >= 0) > 0.98 and np.ptp(series.amount) > 0
    return [replace(series, channel=replace(channel, register=channel.register and bool(rising)))]


def _numbers(texts: list[str], fallback: Callable[[str], float]) -> Floats:
    if texts and texts[0] == texts[-1] and texts.count(texts[0]) == len(texts):
        return np.full(len(texts), _number(texts[0], fallback))
    try:
        return np.fromiter(map(float, texts), np.float64, len(texts))
    except ValueError:
        return np.array([_number(text, fallback) for text in texts], dtype=np.float64)


def _number(text: str, convert: Callable[[str], float]) -> float:
    try:
        return convert(text.strip())
    except ValueError:
        return np.nan


def _epoch(text: str) -> float:
    if "T" not in text:
        return float(text)
    moment = datetime.fromisoformat(text)
    return moment.timestamp() if moment.tzinfo else np.nan


def _reading_zone(texts: Run) -> tuple[int, bool] | None:
    """UtilityAPI writes an offset such as -0500 in each reading; the first shows which zone it is."""
    hhmm, seconds = _number(texts["timezone"][0].replace(":", ""), float), _number(texts["start"][0], float)
    if not (-1100 <= hhmm <= -300 and _EARLIEST <= seconds < _LATEST):
        return None
    saving = int(zone_offsets(np.array([int(seconds) // 60]), _NORTH_AMERICA)[0]) - _ITS_STANDARD_OFFSET
    return int(hhmm / 100) * HOUR - saving, True


def _place(
    written: Integers, minutes: Integers, amount: Integers, zone: tuple[int, bool] | None, job: Job
) -> tuple[Integers, Integers]:
    if _is_local_clock(written, minutes):
        job.warn(_("This file's days begin at midnight UTC, so we took its times to be local clock times."))
        return place_times(written, job.time_zone, energy=amount)
    if zone is None:
        job.warn(_("This file names no time zone. We show its times on the co-op's clock."))
        return written, zone_offsets(written, job.time_zone)
    standard, keeps_saving = zone
    if not keeps_saving:
        return written, np.full_like(written, standard)
    shift = standard - _ITS_STANDARD_OFFSET
    return written, zone_offsets(written + shift, _NORTH_AMERICA) + shift


def _is_local_clock(written: Integers, minutes: Integers) -> bool:
    """Portals export whole local days, so readings that run from one UTC midnight to another are not in UTC."""
    if written.min() % MINUTES_PER_DAY:
        return False
    last = int(written.max())
    earlier = written[written < last]
    step = minutes[written.argmax()] or (last - earlier.max() if len(earlier) else 0)
    # Some downloads take in the first reading of the day after.
    return last % MINUTES_PER_DAY == 0 or (last + step) % MINUTES_PER_DAY == 0
