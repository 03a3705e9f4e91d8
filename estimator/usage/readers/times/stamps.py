"""The dates and times in a column, however they are spelled."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from estimator.usage.readers.unpacking.grid import Grid, Shape
from tariffs.engine.load import Integers

ABSENT = -9999
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "hst": -10, "akst": -9, "akdt": -8} | {
    f"{letter}{season}t": hours + (season == "d")
    for letter, hours in (("a", -4), ("e", -5), ("c", -6), ("m", -7), ("p", -8))
    for season in "sd"
}

_NAME = rf"(?P<name>{'|'.join(MONTHS)})[a-z]{{0,6}}\.?"
_DAY = r"(?P<day>99?)(?:st|nd|rd|th)?"
_YEAR = r"'?(?P<year>9999|99)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_TIME = (
    r"(?P<hour>99?)(?:[:.h](?P<minute>99|(?<=:)9)(?:[:.](?P<second>99?)(?:[.,]9+)?)?|(?= ?[ap]\.? ?m))"
    r" ?(?:(?P<half>[ap])\.? ?m?\.?)?"
)
_ZONE = (
    rf" ?\(?(?P<zone>{'|'.join(ZONE_HOURS)}|[ecmp]t)?\)?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hours>99?)(?::?(?P<zone_minutes>99))?"
    r"(?: [a-z]{3}|\[[a-z_/]+\]| \([a-z ]+\))?)?"
)
_DATES = (
    r"(?P<year>9999)[-/. ]+(?P<month>99?)[-/. ]+(?P<day>99?)",
    r"(?P<first>99?)[-/.] ?(?P<middle>99?)[-/.] ?(?P<year>9999|99)",
    rf"{_NAME}[-/ ]*{_DAY}[-/, ]+{_YEAR}",
    rf"{_DAY}\.?[-/ ]*{_NAME}[-/, ]*{_YEAR}",
    rf"(?P<year>9999)[-/ ]{_NAME}[-/ ]{_DAY}",
)
_PATTERNS = [
    re.compile(pattern)
    for pattern in (
        *(rf"{_WEEKDAY}{date}(?:(?:t|,? +|:| at | - |_){_TIME}{_ZONE})?" for date in _DATES),
        *(rf"{_TIME},? {_WEEKDAY}{date}" for date in _DATES),
        rf"{_WEEKDAY}{_NAME} +{_DAY} {_TIME}{_ZONE} (?P<year>9999)",
        rf"(?P<year>9999)(?P<month>99)(?P<day>99)[t ](?P<hour>99):?(?P<minute>99)(?::?(?P<second>99))?{_ZONE}",
        rf"(?P<year>9999)(?P<month>99)(?P<day>99)[t :]{_TIME}{_ZONE}",
        *(rf"{date}[t ](?P<hour>99)(?P<minute>99)" for date in _DATES[:2]),
        r"(?P<year>9999)[-/](?P<month>99?)",
        r"(?P<month>99?)[-/](?P<year>9999)",
        rf"{_NAME}[-/, ]*{_YEAR}",
        rf"(?P<year>9999|99)[-/ ]{_NAME}",
        rf"{_TIME}{_ZONE}",
    )
]
_DATE_IN_TEXT = re.compile(
    r"(?<![a-z9])(?<!9[.:/])(?:{})(?!9|:9)".format("|".join(re.sub(r"\?P<\w+>", "?:", date) for date in _DATES))
)
_MONTH_IN_TEXT = re.compile(rf"(?<![a-z9/-])(?:{_NAME}[-, ]+9999|9999-99|99?/9999)(?![9/-])")
_RANGE = re.compile(r" +(?:to|-|through|thru|until) +|[-/]")


@dataclass(eq=False)
class Stamps:
    """What each cell of a column says. A part that it does not give is ABSENT.

    A date such as 3/4/25 is `loose`: it is held month first until the whole column shows its order. A time
    that was a count of seconds is an `epoch`: its offset of zero is not one that the file states. A
    year that was worked out from a fiscal year is `fiscal`.
    """

    height: int
    parts: dict[str, Integers] = field(default_factory=dict)

    def __getitem__(self, part: str) -> Integers:
        return self.parts[part] if part in self.parts else np.full(self.height, ABSENT, dtype=np.int32)

    def put(self, part: str, rows: Integers, values: Integers | int) -> None:
        self.parts[part] = self[part]
        self.parts[part][_as_slice(rows)] = values

    def has(self, part: str) -> np.ndarray:
        return self.parts[part] != ABSENT if part in self.parts else np.zeros(self.height, dtype=bool)

    def take(self, rows: Integers) -> Stamps:
        return Stamps(len(rows), {part: values[_as_slice(rows)] for part, values in self.parts.items()})


def _as_slice(rows: Integers) -> Integers | slice:
    """Ascending rows are most often one unbroken run, which needs no copying."""
    return slice(rows[0], rows[-1] + 1) if len(rows) and rows[-1] - rows[0] + 1 == len(rows) else rows


def read_stamps(grid: Grid, column: int) -> list[Stamps]:
    """None if the column has no dates or times, two if it has ranges, and otherwise one."""
    sides = [Stamps(grid.height), Stamps(grid.height)]
    for shape in grid.shapes(column):
        for stamps, match in zip(sides, _matches(shape.text), strict=False):
            _put(stamps, shape, match)
    return [stamps for stamps in sides if stamps.parts]


def is_date(cell: str) -> bool:
    return any(match.groupdict().get("year") for match in _matches(re.sub("[0-8]", "9", cell[:80].lower())))


def dates_within(line: str) -> list[str]:
    """The whole dates that stand among the words of a title."""
    return _found_in(line, _DATE_IN_TEXT)


def months_within(line: str) -> list[str]:
    return _found_in(line, _MONTH_IN_TEXT)


def _found_in(line: str, pattern: re.Pattern[str]) -> list[str]:
    return [line[found.start() : found.end()] for found in pattern.finditer(re.sub("[0-8]", "9", line.lower()))]


@lru_cache(maxsize=4096)
def _matches(text: str) -> tuple[re.Match[str], ...]:
    if "9" not in text:
        return ()
    whole = _match(text, 0, len(text))
    # 09:00-09:15 is a range, though it could be read as a time with an offset. So is a date and "09:00 - 09:15".
    if whole and not (whole.groupdict().get("sign") and "year" not in whole.groupdict()):
        return (whole,)
    for dash in _RANGE.finditer(text):
        first, second = _match(text, 0, dash.start()), _match(text, dash.end(), len(text))
        if first and second:
            return first, second
    return (whole,) if whole else ()


def _match(text: str, begin: int, end: int) -> re.Match[str] | None:
    match = next(filter(None, (pattern.fullmatch(text, begin, end) for pattern in _PATTERNS)), None)
    is_decimal = re.fullmatch(r"99?\.99", text[begin:end])
    return None if is_decimal else match


def _put(stamps: Stamps, shape: Shape, match: re.Match[str]) -> None:
    found = {name: text for name, text in match.groupdict().items() if text}

    def number(name: str) -> Integers:
        return shape.digits(*match.span(name)) if name in found else np.zeros(len(shape.rows), dtype=np.int64)

    rows = shape.rows
    if "year" in found:
        year = number("year") + (2000 if len(found["year"]) == 2 else 0)
        # Spreadsheets put a time alone on their day zero.
        stamps.put("year", rows, np.where((year == 1899) | (year == 1900), ABSENT, year))
        if "first" in found:
            stamps.put("month", rows, number("first"))
            stamps.put("day", rows, number("middle"))
            stamps.put("loose", rows, len(found["year"]))
        else:
            stamps.put("month", rows, MONTHS.index(found["name"]) + 1 if "name" in found else number("month"))
            if "day" in found:
                stamps.put("day", rows, number("day"))
    if "hour" in found:
        hour, minute = number("hour"), number("minute")
        if "half" in found:
            hour = np.where(hour > 12, hour, hour % 12 + 12 * (found["half"] == "p"))
        # A spreadsheet's 00:14:59.9 is a quarter past, and so is an inclusive end.
        minutes = hour * 60 + minute + (number("second") >= 59)
        stamps.put("time", rows, np.where((minute < 60) & (minutes <= 25 * 60), minutes, -1))
    if "sign" in found:
        stamps.put("offset", rows, (number("zone_hours") * 60 + number("zone_minutes")) * int(f"{found['sign']}1"))
    elif found.get("zone") in ZONE_HOURS:
        stamps.put("offset", rows, ZONE_HOURS[found["zone"]] * 60)
