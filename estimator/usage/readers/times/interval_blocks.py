"""The readings inside Green Button's IntervalBlocks, as numbers."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from enum import IntEnum
from itertools import islice

import numpy as np

from estimator.usage.readers.job import Job, Unusable, missing_amounts
from estimator.usage.readers.limits import MAX_ROWS, enforce
from estimator.usage.readers.series import FIRST_YEAR, LAST_YEAR, Channel, Series, millionths, tidy
from estimator.usage.readers.times.epochs import EpochClock, Zone, clock_of, zone_with_offset
from estimator.usage.readers.unpacking.lifting import FIELD_OF_TAG, FIELDS, MARKER, Run
from estimator.usage.readers.unpacking.markup import Element
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, Floats, Integers

_EARLIEST, _LATEST = (np.datetime64(str(year), "s").astype(np.int64) for year in (FIRST_YEAR, LAST_YEAR))
_DAY_SECONDS, _HOUR_SECONDS = 86_400, 3_600
_PERIOD_FIELDS = ("tou", "consumptionTier", "cpp")
_LARGEST_PERIOD_CODE = 2**15 - 1


class Quality(IntEnum):
    """A reading with several qualities has the highest."""

    METERED = 0
    ESTIMATED = 1
    INVALID = 2
    WEATHER_ADJUSTED = 3
    FORECAST = 4


_QUALITY_SPELLINGS = (
    (Quality.FORECAST, r"\b12\b|forecast|project"),
    (Quality.WEATHER_ADJUSTED, r"\b15\b|normali[sz]ed"),
    (Quality.INVALID, r"\b10\b|questionable|invalid|missing"),
    # Edited by hand, taken from a reference day, or interpolated.
    (Quality.ESTIMATED, r"\b[789]\b|estimat"),
)


@dataclass(frozen=True, eq=False)
class Readings:
    """Readings in file order. What a reading does not give is NaN."""

    epoch: Floats
    seconds: Floats
    value: Floats
    cost: Floats
    """In hundred-thousandths of a dollar, whatever the multiplier of the value."""
    quality: np.ndarray
    period: np.ndarray
    """A row of tou, consumptionTier and cpp for each reading, 0 where it has none."""

    def __len__(self) -> int:
        return len(self.value)

    def take(self, rows: np.ndarray) -> Readings:
        if rows.dtype == bool and rows.all():
            return self
        return Readings(*(getattr(self, column.name)[rows] for column in fields(self)))

    @staticmethod
    def joined(several: Sequence[Readings]) -> Readings:
        if len(several) == 1:
            return several[0]
        names = [column.name for column in fields(Readings)]
        return Readings(*(np.concatenate([getattr(readings, name) for readings in several]) for name in names))

    @property
    def usable(self) -> np.ndarray:
        """A mask of the readings with both a time and an amount."""
        return np.isfinite(self.value) & (self.epoch >= _EARLIEST) & (self.epoch < _LATEST)

    @property
    def real(self) -> np.ndarray:
        """A mask of the usable readings that were metered, or estimated in place of metering."""
        return self.usable & (self.quality <= Quality.ESTIMATED)

    @property
    def written(self) -> Integers:
        """The epochs in minutes. Only usable readings have them."""
        return np.rint(self.epoch / 60).astype(np.int64)

    @property
    def minutes(self) -> Integers:
        return np.rint(np.clip(np.nan_to_num(self.seconds), 0, _LATEST) / 60).astype(np.int64)

    def series(self, channel: Channel, amounts: Floats, clock: EpochClock) -> Series:
        """The amounts on the clock, still in file order."""
        minutes, amount = self.minutes, millionths(amounts)
        start, offset = clock.place(self.written, minutes, amount)
        estimated = self.quality == Quality.ESTIMATED
        return Series(start, minutes, offset, amount, channel, estimated if estimated.any() else None)

    def refuse_if_under_a_minute(self) -> None:
        if np.mean((self.seconds > 0) & (self.seconds < 55)) > 0.5:
            raise Unusable(_("The readings in this file are less than a minute apart."))


def texts_of(blocks: list[Element], lifted: list[Run], job: Job) -> Run:
    """Every field of the blocks' readings in file order, whether they were lifted out or left in."""
    texts, counts = _gather(blocks, lifted, job)
    return {field: texts.get(field) or [""] * sum(counts) for field in FIELDS}


def read_blocks(
    texts: Run, channel: Channel, kwh_per_unit: float, zone: tuple[int, bool] | None, job: Job
) -> list[Series]:
    """One series, or none with no readings. `zone` is a standard offset and whether it keeps daylight saving."""
    given = readings_in(texts)
    readings = given.take(given.usable)
    if not len(readings):
        return []
    if len(readings) < len(given):
        job.warn(missing_amounts())
    readings.refuse_if_under_a_minute()
    clock = clock_of(readings.written, readings.minutes, zone or _zone_in(texts), job.time_zone)
    if clock.assumption:
        job.warn(clock.assumption)
    return [tidy(readings.series(channel, readings.value * kwh_per_unit, clock), job)]


def readings_of(
    blocks: list[Element], lifted: list[Run], interval_length: str, default_quality: str, job: Job
) -> tuple[Readings, Zone | None]:
    """The blocks' readings, with their ReadingType's defaults, and the zone if they give one themselves."""
    texts, counts = _gather(blocks, lifted, job)
    readings = readings_in(texts, default_quality)
    if np.isnan(readings.epoch).any() or np.isnan(readings.seconds).any():
        first = 0
        for block, count in zip(blocks, counts, strict=True):
            rows = slice(first, first + count)
            _time_from_block(readings.epoch[rows], readings.seconds[rows], block, _number(interval_length, float))
            first += count
    return readings, _zone_in(texts)


def readings_in(texts: Run, default_quality: str = "") -> Readings:
    """Any field but `value` may be left out."""
    count = len(texts["value"])
    period = np.zeros((count, len(_PERIOD_FIELDS)), dtype=np.int16)
    for column, field in enumerate(_PERIOD_FIELDS):
        if field in texts:
            period[:, column] = np.clip(np.nan_to_num(_numbers(texts[field], count)), 0, _LARGEST_PERIOD_CODE)
    return Readings(
        epoch=_in_seconds(_numbers(texts.get("start"), count, _epoch)),
        seconds=_numbers(texts.get("duration"), count),
        value=_numbers(texts["value"], count),
        cost=_numbers(texts.get("cost"), count),
        quality=_qualities(texts.get("quality", []), count, default_quality),
        period=period,
    )


def stated_in(block: Element, name: str) -> str:
    """A field of the block's `interval`."""
    for child in islice(block, 2):
        if child.tag.endswith("interval"):
            return (child.findtext(f"{{*}}{name}") or "").strip()
    return ""


def _gather(blocks: list[Element], lifted: list[Run], job: Job) -> tuple[Run, list[int]]:
    """The fields that any reading has, and how many readings each block holds."""
    enforce(sum(map(len, blocks)), MAX_ROWS, _("rows"))
    texts: Run = {"value": []}
    counts = []
    total = 0
    for block in blocks:
        before = total
        for element in block.iter("{*}IntervalReading", f"{{*}}{MARKER}"):
            run = lifted[int(element.get("run", ""))] if element.tag.endswith(MARKER) else _run_of(element)
            job.allowance.add_rows(len(run["value"]))
            for field, more in run.items():
                column = texts.setdefault(field, [])
                column += [""] * (total - len(column))
                column += more
            total += len(run["value"])
        counts.append(total - before)
    for column in texts.values():
        column += [""] * (total - len(column))
    return texts, counts


def _run_of(reading: Element) -> Run:
    run = {"value": [""]}
    for inner in reading.iterdescendants():
        field = FIELD_OF_TAG.get(inner.tag.rpartition("}")[2])
        if field and inner.text:
            run[field] = [f"{run[field][0]} {inner.text}" if field == "quality" and field in run else inner.text]
    return run


def _time_from_block(epoch: Floats, seconds: Floats, block: Element, interval_length: float) -> None:
    """Fills in the times of readings with no timePeriod, which follow each other from the start of their block."""
    count, has_starts = len(epoch), not np.isnan(epoch).all()
    if not count or (has_starts and count > 1):
        return
    span = _number(stated_in(block, "duration"), float)
    length = interval_length if interval_length > 0 else _number(stated_in(block, "secondsPerInterval"), float)
    overflows = length * count > span + _HOUR_SECONDS
    if span > 0 and (np.isnan(length) or overflows or (count == 1 and length > _DAY_SECONDS)):
        length = span / count
    if count > 1 and abs(length - _DAY_SECONDS) <= _HOUR_SECONDS:
        length = _DAY_SECONDS
    unstated = ~(seconds > 0)
    seconds[unstated] = length
    first = float(_in_seconds(np.array(_number(stated_in(block, "start"), _epoch))))
    if has_starts or not _EARLIEST <= first < _LATEST:
        return
    if count > 1 and unstated.all() and 28 <= length / _DAY_SECONDS <= 31:
        months = np.datetime64(int(first), "s").astype("datetime64[M]") + np.arange(count + 1)
        seconds[:] = np.diff(months.astype("datetime64[s]").astype(np.int64))
    epoch[:] = first + np.append(0, np.cumsum(seconds[:-1]))


def _numbers(texts: list[str] | None, count: int, fallback: Callable[[str], float] = float) -> Floats:
    if not texts:
        return np.full(count, np.nan)
    if texts[0] == texts[-1] and texts.count(texts[0]) == count:
        return np.full(count, _number(texts[0], fallback))
    try:
        return np.fromiter(map(float, texts), np.float64, count)
    except ValueError:
        return np.array([_number(text, fallback) if text else np.nan for text in texts], dtype=np.float64)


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


def _in_seconds(epoch: Floats) -> Floats:
    """Some feeds give milliseconds."""
    return np.where(epoch > 100 * _LATEST, epoch / 1000, epoch)


def _qualities(texts: list[str], count: int, default: str) -> np.ndarray:
    by_text = {text: _quality(text.strip() or default) for text in set(texts) or {""}}
    if len(set(by_text.values())) == 1:
        return np.full(count, max(by_text.values()), dtype=np.int8)
    return np.fromiter(map(by_text.__getitem__, texts), np.int8, count)


def _quality(text: str) -> Quality:
    return next((quality for quality, words in _QUALITY_SPELLINGS if re.search(words, text.lower())), Quality.METERED)


def _zone_in(texts: Run) -> Zone | None:
    """UtilityAPI writes an offset such as -0500 in each reading; the first shows which zone it is."""
    if not texts.get("timezone") or not texts.get("start"):
        return None
    hhmm, seconds = _number(texts["timezone"][0].replace(":", ""), float), _number(texts["start"][0], float)
    if not (-1100 <= hhmm <= -300 and _EARLIEST <= seconds < _LATEST):
        return None
    return zone_with_offset(int(hhmm / 100) * HOUR, int(seconds) // 60)
