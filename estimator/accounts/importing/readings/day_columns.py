"""Finds, among a file's headings, those of a row for each day: a column for each hour or interval, and their flags."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from estimator.usage.readers.series import commonest
from estimator.usage.readers.times.sections import slots_of
from estimator.usage.readers.vocabulary import says, unit_in, words_of
from tariffs.engine.load import HOUR, MINUTES_PER_DAY

_FLAG = r"flags?|flg|status|stat|sts|st|quality|qual|qc|qf|code|q|s|f"
_OF_THE_HOUR = re.compile(r"\b(?:am|pm|a|p|m|b|x|r|to|noon|midnight|dst|dup\w*|repeat\w*|extra|fall|[ecmp][sd]t)\b")
_LEAST_COLUMNS = 23


@dataclass(frozen=True)
class Run:
    """The columns of one quantity."""

    name: str
    """The words that its headings share."""
    headings: list[str]
    """In the file's order."""
    minutes: int = 0
    """0 if the headings do not divide a day evenly."""
    places: tuple[int, ...] = ()
    """Each column's number in an ordinary day, from 0. Those of autumn's added hour come after the day's last."""
    names_repeated_hour: bool = False
    """The added hour is headed as a second copy of an hour, and not as the 25th."""
    is_by_start: bool = False
    flags: tuple[str, ...] = ()
    """The heading of each column's flag, if they have them."""


def runs_in(headings: Sequence[str]) -> list[Run]:
    """Empty unless the file has a row for each day."""
    if len(headings) < _LEAST_COLUMNS:
        return []
    alike = defaultdict(list)
    for heading in headings:
        if re.search(r"(?i)\d|noon|midnight", _bare(heading)):
            alike[" ".join(_OF_THE_HOUR.sub("", words_of(heading)).split())].append(heading)
    runs = [run for name, group in alike.items() if (run := _run(name, group))]
    of_readings = [run for run in runs if not says(run.name, _FLAG)] or runs
    of_flags = [run for run in runs if run not in of_readings]
    return [replace(run, flags=_flags(run, headings, of_flags)) for run in of_readings]


def _bare(heading: str) -> str:
    """Without the number that a table gives to a blank or repeated heading, or that of a first channel."""
    own = re.sub(r"(?i) ?\(\d+\)$|^(?:channel|chan|ch) ?0*1[-_ ]+(?=\D*\d)", "", heading)
    own = re.sub(r"(?i)^((?:he|hr?|hour) ?0?[12])[._][12]$", r"\1", own)
    own = re.sub(r"^(\d\d?) ?- ?\d\d?$", r"\1:00", own)
    return re.sub(r"(?i)(?<=[a-z])[-#.]+(?= ?\d)| #|^#", " ", own)


def _run(name: str, headings: list[str]) -> Run | None:
    firsts: dict[tuple[str, ...], str] = {}
    for heading in headings:
        time = re.findall(r"[1-9]\d*|(?<![a-z])[ap](?=\.?m)|noon|midnight|:", _bare(heading).lower())
        firsts.setdefault(tuple(time), heading)
    ordinary = list(firsts.values())
    bare = [_bare(heading) for heading in ordinary]
    slots = slots_of([*bare[:-1], re.sub(r"(?<!\d)0000\b", "2400", bare[-1])])
    if not slots:
        # One of so many columns of energy must not be taken for the whole row's.
        return Run(name, headings) if len(headings) >= _LEAST_COLUMNS and unit_in(name) else None
    times = np.array(list(slots.values()))
    times[1:] += MINUTES_PER_DAY * (times[1:] == 0)
    minutes = commonest(np.diff(times))
    if len(slots) < len(ordinary) or not _divides_a_day(times, minutes, len(headings) - len(ordinary)):
        return Run(name, headings)
    place_of = dict(zip(ordinary, ((times - times[0]) // minutes).tolist(), strict=True))
    added = iter(range(MINUTES_PER_DAY // minutes, 2 * MINUTES_PER_DAY))
    places = tuple(place_of[heading] if heading in place_of else next(added) for heading in headings)
    return Run(name, headings, minutes, places, len(ordinary) < len(headings), bool(times[0] <= 1))


def _divides_a_day(times: np.ndarray, minutes: int, repeats: int) -> bool:
    if minutes not in (5, 10, 15, 30, HOUR) or times[0] not in (0, 1, minutes - 1, minutes):
        return False
    steps = np.diff(times)
    added_minutes = max(times[-1] - times[0] + minutes - MINUTES_PER_DAY, 0) + repeats * minutes
    is_in_order = (steps > 0).all() and not (steps % minutes).any()
    return bool(is_in_order and added_minutes in (0, HOUR) and len(times) * minutes >= MINUTES_PER_DAY - HOUR)


def _flags(run: Run, headings: Sequence[str], of_flags: list[Run]) -> tuple[str, ...]:
    """Each stands after its reading or before it, or they all stand together."""
    columns = [headings.index(heading) for heading in run.headings]
    for side in (1, -1):
        beside = [headings[column + side] for column in columns if 0 <= column + side < len(headings)]
        are_flags = all(says(heading, _FLAG) or not _bare(heading) for heading in beside)
        if are_flags and len(beside) == len(columns) and not set(beside) & set(run.headings):
            return tuple(beside)
    fitting = [flags for flags in of_flags if flags.places == run.places]
    named_alike = [flags for flags in fitting if set(run.name.split()) <= set(flags.name.split())]
    return tuple((named_alike or fitting)[0].headings) if fitting else ()
