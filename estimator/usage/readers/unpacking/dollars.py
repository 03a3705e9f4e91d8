"""Sums that are written with a dollar sign, and so are not among a column's plain numbers."""

from __future__ import annotations

import re

import numpy as np

from estimator.usage.readers.unpacking.grid import Grid
from tariffs.engine.load import Floats

_DOLLARS = re.compile(r"(?P<minus>[-(])?\$ ?(?P<whole>[9,]{1,12})(?:\.(?P<cents>9{1,6}))?\)?")


def read_dollars(grid: Grid, column: int) -> Floats | None:
    """NaN where a cell is no such sum. None for a column that has none."""
    sums = [(shape, match) for shape in grid.shapes(column) if (match := _DOLLARS.fullmatch(shape.text))]
    if not sums:
        return None
    dollars = np.full(grid.height, np.nan)
    for shape, match in sums:
        amounts = shape.digits(*match.span("whole")).astype(float)
        if match["cents"]:
            amounts += shape.digits(*match.span("cents")) / 10 ** len(match["cents"])
        dollars[shape.rows] = -amounts if match["minus"] else amounts
    return dollars
