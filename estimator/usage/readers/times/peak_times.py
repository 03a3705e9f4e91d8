"""Tells the moment of a row's peak demand from the time of the row itself."""

from __future__ import annotations

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.times.lengths import Source
from estimator.usage.readers.vocabulary import says
from tariffs.engine.load import HOUR

_MOST_ROWS_A_DATE = 4
"""A day or a bill may take a row for each direction or period."""


def is_time_of_a_peak(source: Source, sources: list[Source]) -> bool:
    """It stands beside the dates of days or bills, and either is named for demand or jumps about the clock."""
    dates = [other for other in sources if other.column != source.column and other.mostly("year")]
    if says(source.heading, "demand|kw"):
        return any(_has_few_rows_a_date(date, _MOST_ROWS_A_DATE) for date in dates)
    if not source.mostly("time") or source.is_end or says(source.heading, rf"{words.START}|read\w*"):
        return False
    one_a_day = any(_has_few_rows_a_date(date, 1.1) and not _jumps_about(date) for date in dates)
    return one_a_day and _jumps_about(source)


def _has_few_rows_a_date(date: Source, most: float) -> bool:
    stamps = date.stamps
    days = (stamps["year"] * 100 + stamps["month"]) * 100 + stamps["day"]
    # Counting the changes rules out a file of intervals without sorting it.
    if (np.count_nonzero(np.diff(days)) + 1) * most < len(days):
        return False
    return len(np.unique(days)) * most >= len(days)


def _jumps_about(source: Source) -> bool:
    times = source.stamps["time"][source.stamps.has("time")]
    return len(times) > 2 and bool(np.ptp(times) > HOUR and np.mean(np.diff(times) != 0) > 0.5)
