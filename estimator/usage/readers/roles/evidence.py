"""What the numbers of two or more series show of how they are related."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from estimator.usage.readers.clock import LONGEST_DAY
from estimator.usage.readers.merging import tier_of
from estimator.usage.readers.series import Channel, Series
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, UKWH_PER_KWH, Floats, Integers

NEARLY_ALL = 0.98
_MOST_TERMS = {2: 11, 3: 7}
"""By the count of signs that each term may take. Past this, only the sum of them all is tried."""
_SAMPLE_ROWS = 300
_LEAST_ROUNDING_UKWH = 1000
# Totals are read at another hour than the intervals under them begin.
_TOTALS_DIFFER_BY = 0.05
_SATURDAY = 2
"""Days after the first of 1970, in any week."""


def tier(series: Series) -> int:
    return int(tier_of(np.array(int(np.median(series.minutes)))))


def has_hours(series: Series) -> bool:
    return bool(np.median(series.minutes) <= HOUR)


def amounts_at(start: Integers, series: Series) -> tuple[Integers, np.ndarray]:
    """A series' amount at each start, zero where it has none, and where it has one."""
    if len(start) == len(series.start) and np.array_equal(start, series.start):
        return series.amount, np.ones(len(start), dtype=bool)
    rows = np.minimum(np.searchsorted(series.start, start), len(series.start) - 1)
    present = series.start[rows] == start
    return np.where(present, series.amount[rows], 0), present


def amounts_within(start: Integers, minutes: Integers, series: Series) -> tuple[Integers, np.ndarray]:
    """A series' energy in each span, and whether its readings cover that span."""
    edges = np.column_stack((series.start, series.start + series.minutes)).ravel()

    def within(values: Integers) -> Integers:
        total = np.cumsum(values)
        so_far = np.column_stack((total - values, total)).ravel()
        return (np.rint(np.interp(start + minutes, edges, so_far)) - np.rint(np.interp(start, edges, so_far))).astype(
            np.int64
        )

    return within(series.amount), within(series.minutes) >= NEARLY_ALL * minutes


def last_digit_ukwh(series: Series) -> int:
    """The place to which the file rounded it, from a watt-hour to a kWh."""
    places = (UKWH_PER_KWH, 100_000, 10_000)
    return next(
        (place for place in places if not (series.amount[: _SAMPLE_ROWS * 10] % place).any()), _LEAST_ROUNDING_UKWH
    )


def added(parts: Sequence[Series], channel: Channel | None = None) -> Series:
    """One series that stands for them all. Each has nothing where it has no row."""
    if len(parts) == 1:
        return parts[0]
    start, rows = np.unique(np.concatenate([part.start for part in parts]), return_index=True)
    minutes = np.concatenate([part.minutes for part in parts])[rows]
    minutes[:-1] = np.minimum(minutes[:-1], np.diff(start))
    offset = np.concatenate([part.offset for part in parts])[rows]
    amount = np.sum([amounts_at(start, part)[0] for part in parts], axis=0)
    flagged = [part.start[part.estimated] for part in parts if part.estimated is not None]
    estimated = np.isin(start, np.concatenate(flagged)) if flagged else None
    return Series(start, minutes, offset, amount, channel or parts[0].channel, estimated, tuple(parts))


def negated(series: Series) -> Series:
    return replace(series, amount=-series.amount)


def agree(one: Series, other: Series) -> bool:
    """They give the same energy wherever both give any, though perhaps at different resolutions."""
    rounding = max(last_digit_ukwh(one), last_digit_ukwh(other))
    if tier(one) == tier(other):
        theirs, shared = amounts_at(one.start, other)
        ours, theirs = one.amount[shared], theirs[shared]
        active = (ours != 0) | (theirs != 0)
        is_close = np.abs(ours - theirs)[active] <= min(rounding, max(np.abs(ours).max(initial=0) // 20, 1))
        return not active.any() or bool(is_close.mean() >= 0.9)
    finer, coarser = sorted((one, other), key=tier)
    fine, covered = amounts_within(coarser.start, coarser.minutes, finer)
    gap = abs(int(fine[covered].sum() - coarser.amount[covered].sum()))
    return bool(gap <= _TOTALS_DIFFER_BY * np.abs(coarser.amount[covered]).sum() + rounding * np.sqrt(covered.sum()))


def overlap(one: Series, other: Series) -> bool:
    return bool(amounts_within(one.start, one.minutes, other)[1].mean() > 0.5)


def take_turns(one: Series, other: Series) -> bool:
    """Hardly ever do both hold energy at once, though their days are the same."""
    if tier(one) != tier(other) or one.start[0] > other.start[-1] or other.start[0] > one.start[-1]:
        return False
    both = np.count_nonzero((one.amount != 0) & (amounts_at(one.start, other)[0] != 0))
    return bool(both <= (1 - NEARLY_ALL) * min(np.count_nonzero(one.amount), np.count_nonzero(other.amount)))


def holds(whole: Series, part: Series) -> bool:
    """The one is never less than the other."""
    ours, covered = amounts_within(whole.start, whole.minutes, part)
    slack = max(last_digit_ukwh(whole), last_digit_ukwh(part))
    return bool(covered.any() and np.mean((ours <= whole.amount + slack)[covered]) >= NEARLY_ALL)


def ratio(one: Series, other: Series) -> float | None:
    """What the other is times the one, if that is the same in every row."""
    if tier(one) != tier(other):
        return None
    theirs, shared = amounts_at(one.start, other)
    ours, theirs = one.amount[shared].astype(float), theirs[shared].astype(float)
    if shared.mean() < 0.5 or len(np.unique(ours[: _SAMPLE_ROWS * 10])) < 3 or not theirs.any():
        return None
    times = float(ours @ theirs / (ours @ ours))
    slack = (last_digit_ukwh(other) + abs(times) * last_digit_ukwh(one)) * 0.6 + 0.002 * np.abs(theirs)
    is_telling = np.ptp(theirs) > 4 * slack.mean()
    return times if is_telling and np.mean(np.abs(theirs - times * ours) <= slack) >= NEARLY_ALL else None


def signs_that_add_up(total: Series, others: Sequence[Series], signs: tuple[int, ...]) -> list[int] | None:
    """One of `signs` for each of the others, such that two or more of them come to the total in every row."""
    if len(others) < 2 or len(total.start) < 2:
        return None
    columns = np.array([_on_the_rows_of(total, other) for other in others], dtype=float)
    if len(others) <= _MOST_TERMS[len(signs)]:
        choices = np.array([each for each in product(signs, repeat=len(others)) if np.count_nonzero(each) > 1])
    else:
        choices = np.array([[1] * len(others), [int(other.channel.part) for other in others]])
    sample = np.unique(np.linspace(0, len(total.start) - 1, _SAMPLE_ROWS).astype(int))
    sample = np.union1d(sample, np.abs(columns).argmax(axis=1))
    best = choices[np.abs(choices @ columns[:, sample] - total.amount[sample]).sum(axis=1).argmin()]
    terms = [other for other, sign in zip(others, best, strict=True) if sign]
    slack = 0.55 * sum(map(last_digit_ukwh, (total, *terms))) + 1
    misses = np.abs(best @ columns - total.amount)
    smallest = min((np.abs(column).sum() for column, sign in zip(columns, best, strict=True) if sign), default=0)
    # A term that is lost in the rounding proves nothing.
    is_proved = (
        len(terms) > 1 and np.mean(misses <= slack) >= NEARLY_ALL and np.minimum(misses, slack).sum() < smallest / 2
    )
    return best.tolist() if is_proved else None


def _on_the_rows_of(total: Series, other: Series) -> Integers:
    if tier(other) == tier(total):
        return amounts_at(total.start, other)[0]
    return amounts_within(total.start, total.minutes, other)[0] * (tier(other) < tier(total))


def _hours_of(series: Series) -> Floats:
    return ((series.start + series.offset) % MINUTES_PER_DAY + series.minutes / 2) / HOUR


def in_the_dark(series: Series) -> np.ndarray:
    hours = _hours_of(series)
    return (hours < 5) | (hours > 21)


def comes_by_night(series: Series) -> bool:
    """As use does, and as what panels send out cannot."""
    amounts = np.abs(series.amount)
    return has_hours(series) and bool(amounts[in_the_dark(series)].sum() > 0.1 * amounts.sum())


def follows_the_sun(series: Series) -> bool:
    """All of it comes in daylight, around midday, and not only on working days as a time-of-day period's would."""
    weights = np.abs(series.amount).astype(float)
    if not has_hours(series) or not weights.any() or weights[in_the_dark(series)].sum() > 0.01 * weights.sum():
        return False
    clock = series.start + series.offset
    on_a_weekend = (clock // MINUTES_PER_DAY - _SATURDAY) % 7 < 2
    spans_a_weekend = clock[-1] - clock[0] >= 6 * MINUTES_PER_DAY or on_a_weekend.any()
    is_of_working_days = spans_a_weekend and not weights[on_a_weekend].any()
    hours = _hours_of(series)
    has_mornings = weights[hours < 12].sum() > 0.02 * weights.sum()
    return not is_of_working_days and bool(has_mornings and 10 < np.average(hours, weights=weights) < 15.3)


def may_be_exports(series: Series) -> bool:
    """Days and bills cannot show it either way."""
    return follows_the_sun(series) or not has_hours(series)


def dips_in_the_sun(use: Series, sun: Series) -> bool | None:
    """Whether use falls to nothing while the panels make more than it usually is, as power from the grid would.

    None where they never make so much, or there are no hours to tell by.
    """
    if not follows_the_sun(sun) or tier(use) != tier(sun) or not in_the_dark(use).any():
        return None
    usual = float(np.median(use.amount[in_the_dark(use)]))
    made = np.abs(amounts_at(use.start, sun)[0])
    bright = made > max(usual, 0.5 * made.max())
    if np.count_nonzero(bright) < 3 or usual <= 0:
        return None
    return bool(np.mean(use.amount[bright] < 0.1 * usual) > 0.2)


def is_of_bills(series: Series) -> bool:
    return bool(np.median(series.minutes) > LONGEST_DAY)
