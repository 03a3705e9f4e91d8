"""Takes the readings out of Green Button XML before it is parsed, leaving a marker for each run of them.

A file repeats one set of tags for every reading. Matching those as text is faster than building their tree, and
takes far less memory. A reading that does not match stays in the XML.
"""

from __future__ import annotations

import re
from itertools import compress, pairwise

from estimator.usage.readers.limits import MAX_ROWS, enforce
from tariffs.engine.language import gettext as _

FIELDS = ("start", "duration", "value", "timezone")
MARKER = "LiftedReadings"
Run = dict[str, list[str]]
"""The text of each field in some readings that follow each other."""

_NAME = "IntervalReading"
_MOST_SHAPES = 3
_LONGEST_READING = 2000


def lift_readings(xml: str) -> tuple[str, list[Run]]:
    """The rest of the XML, and the runs that its markers number."""
    runs: list[Run] = []
    for _shape in range(_MOST_SHAPES):
        pattern = _pattern_of_first(xml)
        if pattern is None:
            break
        xml = _lift(xml, pattern, runs)
    return xml, runs


def _pattern_of_first(xml: str) -> re.Pattern[str] | None:
    """Matches readings with the same tags as the first, whatever text is between them."""
    begin = xml.rfind("<", 0, max(xml.find(_NAME), 0))
    reading = re.match(rf"(?s)<((?:\w+:)?{_NAME})\b.*?</\1>", xml[max(begin, 0) : begin + _LONGEST_READING])
    if reading is None or re.search("<[!?]", reading[0]):
        return None
    *tags, closing = re.findall("<[^<>]*>", reading[0])
    names = [re.sub(r"<(?:\w+:)?(\w+)(?: [^>]*[^/])?>", r"\1", tag) for tag in tags]
    if "start" not in names or "value" not in names or any(names.count(field) > 1 for field in FIELDS):
        return None
    texts = [f"(?P<{name}>[^<]*+)" if name in FIELDS else "[^<]*+" for name in names]
    return re.compile("".join(re.escape(tag) + text for tag, text in zip(tags, texts, strict=True)) + rf"{closing}\s*+")


def _lift(xml: str, pattern: re.Pattern[str], runs: list[Run]) -> str:
    pieces, stride = pattern.split(xml, maxsplit=MAX_ROWS + 1), pattern.groups + 1
    enforce(len(pieces) // stride, MAX_ROWS, _("rows"))
    between = pieces[::stride]
    edges = [0, *compress(range(1, len(between) - 1), between[1:]), len(between) - 1]
    rest = []
    for first, past in pairwise(edges):
        rest += [between[first], f'<{MARKER} run="{len(runs)}"/>']
        places = pattern.groupindex.items()
        runs.append({name: pieces[first * stride + place : past * stride : stride] for name, place in places})
    return "".join([*rest, between[-1]]) if len(between) > 1 else xml
