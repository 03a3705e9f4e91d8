"""Which days of a meter are whose. A day that could be another account's is nobody's.

Days are ordinals, and a set of them is a mask over the days that are asked about.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date, datetime

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from estimator.usage.readers.clock import clock_end
from estimator.usage.readers.merging import take
from estimator.usage.usage import Usage
from tariffs.engine.load import MINUTES_PER_DAY, Integers

Mask = NDArray[np.bool_]
Spans = Sequence[tuple[date, date]]
_EPOCH = date(1970, 1, 1).toordinal()


class Claim(BaseModel):
    """One account's time on one meter. Times are on the co-op's clock, and are those of `AccountMeter`."""

    first: date | None = None
    last: date | None = None
    """These two are as the billing system gave them."""
    is_open: bool = True
    gone_by: date | None = None
    """Where it ended with no date, the last day that it can be taken to have lasted."""
    first_seen: datetime | None = None
    listed_at: datetime | None = None
    is_newcomer: bool = False
    read_to: date | None = None
    billed: Spans = ()
    """The days of its bills, which prove that they were its own."""
    erased: Spans = ()
    """The days whose readings were deleted with it."""


def own_days(ours: Claim, others: Sequence[Claim], days: Integers) -> Mask:
    """`others` are the claims of other accounts on the same meter."""
    stated = _between(days, ours.first, ours.last)
    free = stated & _between(days, None, ours.gone_by)
    billed = stated & within(days, ours.billed)
    for other in others:
        left = _left_by(other, ours, days)
        free &= left
        if other.first:
            billed &= left | ~_between(days, other.first, other.last) | ~_left_by(ours, other, days)
    return (free | billed) & ~within(days, [span for other in others for span in other.billed])


def _left_by(other: Claim, ours: Claim, days: Integers) -> Mask:
    """The days that the other claim cannot have had."""
    if _follows(ours, other):
        return _after(other, ours, days)
    if not _follows(other, ours):
        return np.zeros(len(days), dtype=bool)
    before = _before(other, ours, days)
    if other.last and ours.is_open and not _is_later(other.first_seen, ours.listed_at):
        # A landlord's account runs on after the tenant's.
        return before | (days > other.last.toordinal())
    return before


def _follows(later: Claim, earlier: Claim) -> bool:
    """By the surest sign that tells them apart."""
    if later.first and earlier.first and later.first != earlier.first:
        return later.first > earlier.first
    if later.last and earlier.last and later.last != earlier.last:
        return later.last > earlier.last
    if later.is_open != earlier.is_open:
        running, ended = (later, earlier) if later.is_open else (earlier, later)
        is_stale = ended.first and running.listed_at and ended.first >= running.listed_at.date()
        return later is (ended if is_stale else running)
    if _came_after(later, earlier) != _came_after(earlier, later):
        return _came_after(later, earlier)
    if bool(later.first) != bool(earlier.first):
        return bool(later.first)
    return _is_later(later.listed_at, earlier.listed_at)


def _came_after(later: Claim, earlier: Claim) -> bool:
    return later.is_newcomer and _is_later(later.first_seen, earlier.first_seen)


def _is_later(one: datetime | None, other: datetime | None) -> bool:
    return one is not None and (other is None or one > other)


def _before(later: Claim, ours: Claim, days: Integers) -> Mask:
    if later.first and later.first != ours.first:
        return days < later.first.toordinal()
    if ours.last:
        return days <= ours.last.toordinal()
    if not (_came_after(later, ours) and later.read_to):
        return np.zeros(len(days), dtype=bool)
    # Readings that came after the newcomer did may be the newcomer's, whatever their dates.
    read_before = days <= later.read_to.toordinal()
    return read_before & (days < ours.listed_at.toordinal()) if ours.listed_at else read_before


def _after(earlier: Claim, ours: Claim, days: Integers) -> Mask:
    if earlier.last and earlier.last != ours.first:
        return days > earlier.last.toordinal()
    if ours.first and (earlier.last or ours.first != earlier.first):
        return days >= ours.first.toordinal()
    has_left = not earlier.is_open or _is_later(ours.listed_at, earlier.listed_at)
    if not (has_left and ours.first_seen):
        return np.zeros(len(days), dtype=bool)
    if earlier.listed_at and earlier.listed_at >= ours.first_seen:
        return days > earlier.listed_at.toordinal()
    return days >= ours.first_seen.toordinal()


def _between(days: Integers, first: date | None, last: date | None) -> Mask:
    return (days >= (first or date.min).toordinal()) & (days <= (last or date.max).toordinal())


def within(days: Integers, spans: Iterable[tuple[date, date]]) -> Mask:
    mask = np.zeros(len(days), dtype=bool)
    for first, last in spans:
        mask |= _between(days, first, last)
    return mask


def spans_of(days: Integers, mask: Mask) -> list[tuple[date, date]]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return [(date.fromordinal(days[first]), date.fromordinal(days[past - 1])) for first, past in edges]


def days_of(usage: Usage) -> Integers:
    """Every day from its first reading to its last."""
    first, last = int(usage.clock[0]) // MINUTES_PER_DAY, (int(clock_end(usage)[-1]) - 1) // MINUTES_PER_DAY
    return np.arange(first, last + 1) + _EPOCH


def on_days(usage: Usage, days: Integers, mask: Mask) -> Usage | None:
    """The readings that lie wholly on the marked days, which are among `days_of(usage)`."""
    if mask.all():
        return usage
    unmarked_before = np.concatenate(([0], np.cumsum(~mask)))
    first, last = (clock // MINUTES_PER_DAY + _EPOCH - days[0] for clock in (usage.clock, clock_end(usage) - 1))
    kept = unmarked_before[last + 1] == unmarked_before[first]
    return take(usage, kept) if kept.any() else None
