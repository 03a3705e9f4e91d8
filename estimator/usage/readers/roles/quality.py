"""The rows of a table that the utility flagged as its own estimates, or as missing."""

from __future__ import annotations

import re
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from estimator.usage.readers.times.tables import TimedSection
from estimator.usage.readers.unpacking.grid import Grid
from estimator.usage.readers.vocabulary import says

_ESTIMATED = re.compile(r"e|est\.?|(?!not |non).*\bestimat(e|ed)\b.*")
_MISSING = re.compile(r"missing|no (data|read\w*)|not read|unread")
_MARKED_NUMBER = re.compile(r"[-(]?[9.,]+.*[ 9(]e(st(imated)?)?\.?\)?")
_YES = ("y", "yes", "true", "t", "x")
_NO = ("n", "no", "false", "f", "0")
_GOOD_CODE = re.compile(
    r"[avgr]|0+|ok|good|act(ual|ive)?( read\w*)?|val(id(ated)?)?|verified|pass(ed)?|raw|normal|regular|final|measured"
    r"|metered|read|real|success|complete|none|ami|amr|manual|adjusted|(power )?(outage|fail\w*)|(not|non) ?estimated"
)
_ESTIMATED_CODE = re.compile(r"es|sub|(interpolat|substitut|edit|calculat|deriv|project)\w*|(gap )?filled")
_MISSING_CODE = re.compile(
    r"miss(ed)?|mis|nr|nd|no ?(value|data|read\w*)|not (available|received|reported)|missing\W+\w.*|(\w+ )missing"
    r"|invalid|bad|void|gap"
)
_PERHAPS_MISSING_CODE = re.compile(r"[mnxi9]|#?n/?a|error|err|fail(ed)?|unknown|unavailable|(no )?comm\w*( \w+)?")


class Quality(IntEnum):
    """What a meter system's flag says of a reading. Where there are two flags, the higher holds."""

    GOOD = 0
    UNKNOWN = 1
    ESTIMATED = 2
    PERHAPS_MISSING = 3
    """Such as M, which is missing beside a zero, but may be manual beside an amount."""
    MISSING = 4


def quality_of(flag: str, heading: str) -> Quality:
    text = " ".join(flag.lower().replace("_", " ").split())
    if text in (*_YES, "1", *_NO) and not says(heading, "actual"):
        if says(heading, r"estimat\w+|est"):
            return Quality.GOOD if text in _NO else Quality.ESTIMATED
        if says(heading, "missing|valid|gap"):
            return Quality.MISSING if (text in _NO) == says(heading, "valid") else Quality.GOOD
    if _ESTIMATED.fullmatch(text) or _ESTIMATED_CODE.fullmatch(text):
        return Quality.ESTIMATED
    if _MISSING.fullmatch(text) or _MISSING_CODE.fullmatch(text):
        return Quality.MISSING
    if _PERHAPS_MISSING_CODE.fullmatch(text):
        return Quality.PERHAPS_MISSING
    return Quality.GOOD if not text or _GOOD_CODE.fullmatch(text) else Quality.UNKNOWN


def marked_as_estimates(grid: Grid, column: int) -> np.ndarray:
    """A mask of the rows whose number is written as in `1.2 E`."""
    marked = np.zeros(grid.height, dtype=bool)
    for shape in grid.shapes(column):
        marked[shape.rows] = bool(_MARKED_NUMBER.fullmatch(shape.text))
    return marked


class Flags(NamedTuple):
    """Masks over the entries of a section's timing."""

    estimated: np.ndarray
    missing: np.ndarray


def flags_of(section: TimedSection) -> Flags:
    grid, timing = section.table.grid, section.timing
    estimated, missing = np.zeros((2, grid.height), dtype=bool)
    for column in set(range(grid.width)) - timing.columns:
        asks = says(section.heading[column], r"estimat\w+") and not says(section.heading[column], "actual")
        is_a_direction = says(section.heading[column], "direction|channel|unit|uom|commodity|service|fuel|suffix")
        for shape in grid.shapes(column):
            if (
                _MARKED_NUMBER.fullmatch(shape.text)
                or (asks and shape.text in _YES)
                or (_ESTIMATED.fullmatch(shape.text) and not is_a_direction)
            ):
                estimated[shape.rows] = True
            elif _MISSING.fullmatch(shape.text) and column not in section.numeric:
                missing[shape.rows] = True
    return Flags(estimated[timing.rows], missing[timing.rows])
