"""The totals that a table gives of itself: in its titles, or in a row at its foot."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.series import Kind, Series
from estimator.usage.readers.times.tables import TimedSection
from estimator.usage.readers.vocabulary import says
from tariffs.engine.language import gettext as _
from tariffs.engine.load import UKWH_PER_KWH

_ROWS_AROUND = 30
_FIGURE = re.compile(
    r"(?i)(?<![\w.,/:$-])(-?(?:\d{1,3}(?:,\d{3}){1,3}|\d{1,10})(?:\.\d+)?) ?(?:[km]?wh)?(?![\w.,/:%-])"
)


def stated_totals(section: TimedSection, readings: list[Series]) -> Iterator[Series]:
    """Each is one reading that spans the section. Of several sections or meters, none is known to be whose."""
    table, rows = section.table, section.timing.rows
    if len(table.sections) > 1 or len({series.channel.meter for series in readings}) > 1:
        return
    has_subtotals = bool((np.diff(rows) > 1).any())
    above = range(max(rows[0] - _ROWS_AROUND, 0), rows[0])
    below = range(rows[-1] + 1, min(rows[-1] + 1 + _ROWS_AROUND, table.grid.height))
    start = min(int(series.start[0]) for series in readings)
    end = max(int(series.start[-1] + series.minutes[-1]) for series in readings)
    for row in (*above, *(() if has_subtotals else below)):
        cells = table.grid.row(row)
        if (kwh := _total_in(cells, section, readings, is_below=row > rows[-1])) is not None:
            channel = replace(
                readings[0].channel,
                kind=Kind.STATED_TOTAL,
                flow=words.flow_in(" ".join(cells)),
                label=_("The total in row %(number)d") % {"number": row + 1},
                unit_scale=1 if words.unit_in(" ".join(cells)) else readings[0].channel.unit_scale,
            )
            amount = np.array([round(kwh * UKWH_PER_KWH)])
            yield Series(np.array([start]), np.array([end - start]), readings[0].offset[:1], amount, channel)


def _total_in(cells: list[str], section: TimedSection, readings: list[Series], *, is_below: bool) -> float | None:
    line = " ".join(cells)
    figures = [(column, found) for column, cell in enumerate(cells) for found in _FIGURE.findall(cell)]
    if not says(line, "totals?|billed") or says(
        line, f"{words.STATISTIC}|{words.COMPARISON}|duration|days|rows|records"
    ):
        return None
    unit = words.unit_in(line)
    if is_below and not unit:
        # A figure under a column is in that column's unit, and says which is the usage only if it stands alone.
        figures = [(column, found) for column, found in figures if not words.is_money(section.heading[column])]
        unit = words.unit_in(section.heading[figures[0][0]]) if figures else None
        if len(readings) > 1:
            return None
    elif words.is_money(line) or not (unit or says(line, words.USE)):
        return None
    if len(figures) != 1 or (unit and (unit.power or not unit.scale)):
        return None
    scale = unit.scale if unit else readings[0].channel.unit_scale or 1
    return float(figures[0][1].replace(",", "")) * scale
