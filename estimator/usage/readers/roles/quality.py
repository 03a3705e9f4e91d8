"""The rows of a table that the utility flagged as its own estimates, or as missing."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from estimator.usage.readers.times.tables import TimedSection
from estimator.usage.readers.vocabulary import says

_ESTIMATED = re.compile(r"e|est\.?|(?!not |non).*\bestimat(e|ed)\b.*")
_MISSING = re.compile(r"missing|no (data|read\w*)|not read|unread")
_MARKED_NUMBER = re.compile(r"[-(]?[9.,]+.*[ 9(]e(st(imated)?)?\.?\)?")
_YES = ("y", "yes", "true", "x")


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
