"""The interval lines of the California Metering Exchange Protocol, version 1.20."""

from __future__ import annotations

import re
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from estimator.accounts.importing.layout import Layout, label_key
from estimator.accounts.importing.readings.labels import Labels, Meaning
from estimator.accounts.importing.readings.sifting import Faults, meters_of, put_energy
from estimator.accounts.importing.report import PassedOver, Report
from estimator.accounts.importing.spill import READING, Spill
from estimator.usage.readers.clock import nearest_midnight, place_times, zone_offsets
from estimator.usage.readers.roles.quality import Quality
from estimator.usage.readers.series import FIRST_YEAR, LAST_YEAR, Flow
from estimator.usage.readers.times.stamps import ABSENT
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Integers, midnight

_HEAD_FIELDS = 14
_CHECKSUM = re.compile(r"H[0-9A-F]*", re.IGNORECASE)
_NOT_READINGS = ("REJECT", "SUMMARY", "PROFILE", "TEMPLATE")
_FLOWS = dict.fromkeys(("KWH", "SKWH", "WH"), Flow.DELIVERED) | dict.fromkeys(("GKWH", "SGKWH"), Flow.RECEIVED)
_FLAGS = {"": Quality.GOOD, "R": Quality.GOOD, "A": Quality.GOOD, "E": Quality.ESTIMATED, "N": Quality.MISSING}


class _LeftOut(Exception):
    """A whole line, with the cause."""


class _Line(NamedTuple):
    row: int
    meter: str
    meaning: Meaning
    multiplier: float
    minutes: int
    ends: Integers
    offset: int
    flags: list[str]
    values: list[str]


class CmepLines:
    def __init__(self, layout: Layout, labels: Labels, time_zone: str, report: Report) -> None:
        self._layout = layout
        self._labels = labels
        self._zone = time_zone
        self._report = report
        self._meanings: dict[str, Meaning] = {}
        self._clock = layout.setting("clock")

    def readings(self, records: dict[int, list[str]], spill: Spill) -> tuple[np.ndarray, Integers, Faults]:
        """The readings, their qualities and their faults."""
        lines = []
        for row, fields in records.items():
            try:
                lines.append(self._line(row, fields))
            except _LeftOut as left_out:
                self._report.skip(left_out.args[0], [row])
        if not lines:
            return np.empty(0, READING), np.empty(0, dtype=np.int64), {}
        line_of = np.repeat(np.arange(len(lines)), [len(line.values) for line in lines])
        readings = np.empty(len(line_of), READING)
        for name in ("row", "multiplier", "minutes", "offset"):
            readings[name] = np.array([getattr(line, name) for line in lines])[line_of]
        readings["meter"], faults = meters_of(line_of, [line.meter for line in lines], spill)
        places, texts = pd.factorize(np.array([value for line in lines for value in line.values], dtype=object))
        amounts = np.array([_number(text) for text in texts])[places]
        scales = np.array([line.meaning.kwh_per_unit for line in lines])[line_of]
        put_energy(readings, amounts * scales, [line.meaning for line in lines], line_of)
        self._put_times(readings, np.concatenate([line.ends for line in lines]))
        places, texts = pd.factorize(np.array([flag for line in lines for flag in line.flags], dtype=object))
        return readings, np.array([self._quality(text) for text in texts])[places], faults

    def _line(self, row: int, fields: list[str]) -> _Line:
        kind = fields[0].upper()
        if kind == "MEPMD02":
            raise _LeftOut(PassedOver(_("Passed over: it is a total for one time of day.")))
        if kind != "MEPMD01":
            raise _LeftOut(PassedOver(_("Passed over: it is not a line of intervals (MEPMD01).")))
        if len(fields) < _HEAD_FIELDS or not re.fullmatch(r"[0-9]{1,4}", fields[13]):
            raise _LeftOut(_("The line is cut short, or does not hold as many values as it says."))
        if fields[8].upper() in _NOT_READINGS:
            raise _LeftOut(PassedOver(_("Passed over: its purpose is REJECT, SUMMARY, PROFILE or TEMPLATE.")))
        if fields[9].upper() != "E":
            raise _LeftOut(PassedOver(_("Passed over: its commodity is not electricity.")))
        meaning = self._meaning(fields[10].upper())
        if meaning.left_out:
            raise _LeftOut(meaning.left_out)
        triples = _triples(fields)
        minutes = _minutes(fields[12])
        if not meaning.is_total and not 0 < minutes <= MINUTES_PER_DAY:
            raise _LeftOut(_("The reading's length is not from a minute to a day."))
        ends, offset = self._ends(triples[::3], minutes)
        if not meaning.is_total:
            self._check_clock(row, ends, minutes)
        multiplier = _number(fields[11] or "1")
        length = 0 if meaning.is_total else minutes
        return _Line(
            row, fields[7] or fields[5], meaning, multiplier, length, ends, offset, triples[1::3], triples[2::3]
        )

    def _meaning(self, unit: str) -> Meaning:
        if unit not in self._meanings:
            name = unit.removesuffix("REG")
            meaning = self._labels.meaning(unit=unit or "?")
            if meaning.flow == Flow.UNKNOWN and not meaning.left_out:
                meaning = meaning._replace(flow=_FLOWS.get(name, Flow.UNKNOWN))
                if name not in _FLOWS:
                    self._labels.ask_about(unit)
            self._meanings[unit] = meaning._replace(is_total=name != unit)
        return self._meanings[unit]

    def _ends(self, times: list[str], minutes: int) -> tuple[Integers, int]:
        """A blank time is the one before plus the interval. On a local clock, that counts real minutes."""
        counted = np.arange(len(times))
        offset = 0 if self._clock in ("auto", "utc") else ABSENT
        if any(times[1:]):
            written = np.array([_minute_of(time) if time else ABSENT for time in times])
            latest = np.maximum.accumulate(np.where([bool(time) for time in times], counted, 0))
        else:
            written = np.array([_minute_of(times[0])])
            latest = np.zeros_like(counted)
            if self._clock == "local" and written[0] != ABSENT and 0 < minutes < MINUTES_PER_DAY:
                offset = _local_offset(int(written[0]) - minutes, self._zone)
        is_known = (written[latest] != ABSENT) & ((minutes > 0) | (latest == counted))
        return np.where(is_known, written[latest] + (counted - latest) * minutes, ABSENT), offset

    def _check_clock(self, row: int, ends: Integers, minutes: int) -> None:
        is_a_utc_day = (ends[0] - minutes) % MINUTES_PER_DAY == 0 and ends[-1] % MINUTES_PER_DAY == 0
        if self._clock == "auto" and is_a_utc_day:
            cause = _("The line runs from midnight to midnight in UTC. If its times are local, say so (--clock).")
            self._report.doubt(cause, [row])

    def _put_times(self, readings: np.ndarray, ends: Integers) -> None:
        is_dated = ends != ABSENT
        readings["read_at"] = ends
        readings["clock"] = np.where(is_dated, ends - readings["minutes"], ABSENT)
        # A day of 23 or 25 hours does not begin 24 hours before its end.
        if (is_day := is_dated & (readings["minutes"] == MINUTES_PER_DAY)).any():
            shift = np.where(readings["offset"][is_day] == 0, zone_offsets(ends[is_day], self._zone), 0)
            begins = nearest_midnight(ends[is_day] + shift) - MINUTES_PER_DAY
            readings["clock"][is_day] = begins
            readings["offset"][is_day] = zone_offsets(begins - zone_offsets(begins, self._zone), self._zone)

    def _quality(self, flag: str) -> Quality:
        chosen = self._layout.flags.get(label_key(flag))
        return Quality[chosen.upper()] if chosen else _FLAGS.get(flag[:1].upper(), Quality.UNKNOWN)


def _triples(fields: list[str]) -> list[str]:
    """Time, flag and value, one after another."""
    past = _HEAD_FIELDS + 3 * int(fields[13])
    rest = [field for field in fields[past:] if field]
    if past == _HEAD_FIELDS:
        raise _LeftOut(_("The reading is blank."))
    if len(fields) < past or len(rest) > 1 or (rest and not _CHECKSUM.fullmatch(rest[0])):
        raise _LeftOut(_("The line is cut short, or does not hold as many values as it says."))
    return fields[_HEAD_FIELDS:past]


def _minutes(interval: str) -> int:
    """Of MMDDHHMM. 0 for months, which differ in length."""
    found = re.fullmatch(r"00([0-9]{2})([0-9]{2})([0-9]{2})", interval.zfill(8))
    return int(found[1]) * MINUTES_PER_DAY + int(found[2]) * HOUR + int(found[3]) if found else 0


@lru_cache(maxsize=50_000)
def _minute_of(time: str) -> int:
    if not re.fullmatch(r"[0-9]{8}(?:(?:[01][0-9]|2[0-3])[0-5][0-9]|2400)(?:[0-5][0-9])?", time):
        return ABSENT
    try:
        day = datetime.strptime(time[:8], "%Y%m%d").date()
    except ValueError:
        return ABSENT
    return midnight(day) + int(time[8:10]) * HOUR + int(time[10:12]) if FIRST_YEAR <= day.year <= LAST_YEAR else ABSENT


@lru_cache(maxsize=1024)
def _local_offset(clock: int, time_zone: str) -> int:
    return int(place_times(np.array([clock]), time_zone)[1][0])


def _number(text: str) -> float:
    """NaN for a blank, and infinity for anything else that is not a number. An exponent may follow a D."""
    try:
        return float(text.upper().replace("D", "E") or "nan")
    except ValueError:
        return np.inf
