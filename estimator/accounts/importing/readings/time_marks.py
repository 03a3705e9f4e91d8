"""Whether a file's times are its readings' starts or their ends, where no heading says."""

from __future__ import annotations

import re

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.importing.cells import Cells
from estimator.accounts.importing.layout import Layout, WrongLayout, label_key
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.table import Table
from estimator.usage.readers.clock import zone_offsets
from estimator.usage.readers.times.stamps import ABSENT
from estimator.usage.readers.vocabulary import START, says, unit_in, words_of
from tariffs.engine.load import MINUTES_PER_DAY


def with_hour_column(layout: Layout, table: Table) -> Layout:
    """Hours numbered 0 to 23 are starts, and 1 to 24 are ends."""
    if "date" in layout.columns and not layout.columns.keys() & {"start", "end"}:
        for heading in table.headings:
            if re.fullmatch(r"(hour|hr)( of day| number| num| no)?", words_of(heading)):
                hours = {label_key(row.get(heading, "")) for row in table.sample} - {"", "25"}
                for key, first in (("start", 0), ("end", 1)):
                    if hours == {str(hour) for hour in range(first, first + 24)}:
                        layout.columns[key] = heading
    return layout


class TimeMarks:
    """Whether times under a heading such as Timestamp are ends, as they are if they run from 00:15 to midnight."""

    def __init__(self, layout: Layout, time_zone: str) -> None:
        self._layout = layout
        self._zone = time_zone
        self._earliest: set[int] = set()
        self._latest = 0

    def see(self, readings: np.ndarray) -> None:
        """Give it missing readings too."""
        dated = readings[["clock", "offset"]][readings["clock"] > 0]
        if len(dated):
            clock, offset = dated[dated["clock"].argmin()].item()
            self._earliest.add(self._local(clock, offset))
            clock, offset = dated[dated["clock"].argmax()].item()
            self._latest = max(self._latest, self._local(clock, offset))

    def settle(self, report: Report) -> None:
        """In the layout, which is remembered, so that a night with a reading short is read as the others were."""
        layout = self._layout
        if layout.setting("times") != "auto" or not _says_neither(layout) or not self._earliest:
            return
        first = min(self._earliest)
        is_whole_days = first % MINUTES_PER_DAY in (5, 10, 15, 30, 60) and self._latest % MINUTES_PER_DAY == 0
        if is_whole_days:
            layout.settings["times"] = "end"
            report.notes.append(_("The times run up to midnight, so we took them for each reading's end (--times)."))

    def _local(self, clock: int, offset: int) -> int:
        if offset == ABSENT and self._layout.setting("clock") != "utc":
            return clock
        real = clock if offset == ABSENT else clock - offset
        return real + int(zone_offsets(np.array([real]), self._zone)[0])


def are_times_ends(layout: Layout) -> bool:
    if "start" not in layout.columns and "end" in layout.columns:
        return True
    return layout.setting("times") == "end" and _says_neither(layout)


def _says_neither(layout: Layout) -> bool:
    columns = layout.columns
    return "end" not in columns and not says(columns.get("start", columns.get("date", "")), START)


def note_days_in_doubt(layout: Layout, report: Report) -> None:
    """Usage beside a dial's read is often the rise up to that read, and so the day before's."""
    is_by_day = not layout.columns.keys() & {"start", "end"} and says(layout.columns.get("date", ""), "read|reading")
    has_dial = any(re.search(r"\b(read|reading|rdg)( kwh)?$", words_of(heading)) for heading in report.unused_columns)
    if is_by_day and has_dial:
        note = _("Each row's usage was put on its read date. If it is the usage up to that date, choose it as end.")
        report.notes.append(note)


def check_time_columns(cells: Cells) -> None:
    """Rows that differ only in a column of hours that nobody chose would be taken for copies of one day."""
    columns = cells.layout.columns
    if columns.keys() & {"start", "end"}:
        return
    days = [(row.get(columns["meter"]), row.get(columns["date"])) for row in cells.table.sample]
    for heading in cells.table.headings:
        if heading not in columns.values() and says(heading, "hour|hr|interval|period|slot") and not unit_in(heading):
            times = [row.get(heading) for row in cells.table.sample]
            if len(set(zip(days, times, strict=True))) > 2 * len(set(days)):
                message = _(
                    'The column "%(heading)s" seems to divide each day. If it holds hours or times, choose it as the '
                    "time that each reading starts (start) or ends (end). For numbered intervals, export their times."
                )
                raise WrongLayout(message % {"heading": heading})
