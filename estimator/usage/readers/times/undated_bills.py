"""Dates the bills whose first or last day is blank, from their month or bill date and from the bills around them."""

from __future__ import annotations

import numpy as np

from estimator.usage.readers.times.lengths import SHORTEST_BILL, first_of_month, month_after
from estimator.usage.readers.times.stamps import ABSENT
from tariffs.engine.load import MINUTES_PER_DAY, Integers

_NEAR = 10 * MINUTES_PER_DAY
"""How far a read date strays from its usual day of the month."""


def are_bills(start: Integers, end: Integers) -> bool:
    both = (start != ABSENT) & (end != ABSENT)
    return bool(both.any() and np.median((end - start)[both]) >= SHORTEST_BILL)


def filled_bills(start: Integers, end: Integers, labels: list[Integers]) -> tuple[Integers, Integers]:
    """`labels` are the table's other dates. A row with no date at all stays ABSENT."""
    both = (start != ABSENT) & (end != ABSENT)
    usual = _median_days((end - start)[both])
    # Bills end either on the day that the next begins, or on the day before.
    step = 0 if np.isin(end[both], start).sum() > np.isin(end[both] + MINUTES_PER_DAY, start).sum() else MINUTES_PER_DAY
    guess = np.where((start == ABSENT) & (end != ABSENT), end - usual, start)
    for label in labels:
        known = (start != ABSENT) & (label != ABSENT)
        lead = _median_days((start - label)[known]) if known.any() else 0
        guess = np.where((guess == ABSENT) & (label != ABSENT), label + lead, guess)
    start = np.where((start == ABSENT) & (guess != ABSENT), _snapped(guess, end[end != ABSENT] + step), start)
    dated = start != ABSENT
    days_in_month = month_after(start) - first_of_month(start)
    length = days_in_month if usual < 2 * SHORTEST_BILL else usual + step
    return start, np.where((end == ABSENT) & dated, _snapped(start + length, start[dated]) - step, end)


def _median_days(minutes: Integers) -> int:
    return int(np.median(minutes)) // MINUTES_PER_DAY * MINUTES_PER_DAY


def _snapped(guess: Integers, edges: Integers) -> Integers:
    """Each guess moves to another bill's edge, if one is near."""
    edges = np.sort(edges)
    edge = edges.take(np.searchsorted(edges, guess - _NEAR), mode="clip")
    return np.where(np.abs(edge - guess) <= _NEAR, edge, guess)
