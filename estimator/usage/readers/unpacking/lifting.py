"""Takes the readings out of Green Button XML before it is parsed, leaving a marker for each run of them.

A file repeats one set of tags for every reading. Matching those as text is faster than building their tree, and
takes far less memory. A reading that does not match stays in the XML.
"""

from __future__ import annotations

import re
from itertools import compress, pairwise

from estimator.usage.readers.limits import MAX_ROWS, enforce
from tariffs.engine.language import gettext as _

FIELDS = ("start", "duration", "value", "timezone", "cost", "quality", "tou", "consumptionTier", "cpp")
FIELD_OF_TAG = {field: field for field in FIELDS} | {"readingQuality": "quality", "ReadingQuality": "quality"}
"""Some utilities write a word in ReadingQuality itself, where the schema has a code in `quality`."""
MARKER = "LiftedReadings"
Run = dict[str, list[str]]
"""The text of each field in some readings that follow each other. A reading's qualities are parted by spaces."""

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
    tags = re.findall("<[^<>]*>", reading[0])
    fields = [_field_between(tag, following) for tag, following in pairwise(tags)]
    if "value" not in fields or any(fields.count(field) > 1 for field in FIELDS if field != "quality"):
        return None
    pattern = ""
    for place, (tag, field) in enumerate(zip(tags, fields, strict=False)):
        pattern += re.escape(tag) + (f"(?P<{field}_{place}>[^<]*+)" if field else "[^<]*+")
    return re.compile(rf"{pattern}{tags[-1]}\s*+")


def _field_between(tag: str, following: str) -> str:
    """The field whose text stands between two tags, if it is one that is read."""
    opening = re.fullmatch(r"<(?:\w+:)?(\w+)(?:\s[^>]*)?(?<!/)>", tag)
    return FIELD_OF_TAG.get(opening[1], "") if opening and following.startswith("</") else ""


def _lift(xml: str, pattern: re.Pattern[str], runs: list[Run]) -> str:
    pieces, stride = pattern.split(xml, maxsplit=MAX_ROWS + 1), pattern.groups + 1
    enforce(len(pieces) // stride, MAX_ROWS, _("rows"))
    between = pieces[::stride]
    edges = [0, *compress(range(1, len(between) - 1), between[1:]), len(between) - 1]
    places = [(group.partition("_")[0], place) for group, place in pattern.groupindex.items()]
    rest = []
    for first, past in pairwise(edges):
        rest += [between[first], f'<{MARKER} run="{len(runs)}"/>']
        run: Run = {}
        for field, place in places:
            texts = pieces[first * stride + place : past * stride : stride]
            run[field] = list(map(" ".join, zip(run[field], texts, strict=True))) if field in run else texts
        runs.append(run)
    return "".join([*rest, between[-1]]) if len(between) > 1 else xml
