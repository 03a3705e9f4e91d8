"""One run of like readings, as every format gives them, put in order with each minute counted once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from estimator.usage.readers.clock import LONGEST_DAY, SHORTEST_DAY, nearest_midnight, skipped_hour
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.limits import enforce_years
from estimator.usage.readers.merging import conflict_warning
from tariffs.engine.language import gettext as _
from tariffs.engine.load import MINUTES_PER_DAY, UKWH_PER_KWH, Floats, Integers

FIRST_YEAR, LAST_YEAR = 1980, 2099
_MOST_KWH = 1e9
_USUAL_MINUTES = (1, 2, 3, 5, 6, 10, 15, 20, 30, 60, MINUTES_PER_DAY)
_STEADY_RUN = 4


class Flow(Enum):
    UNKNOWN = auto()
    DELIVERED = auto()
    RECEIVED = auto()
    NET = auto()
    GENERATED = auto()
    """A utility's word for exports, and an inverter's word for production."""
    PRODUCED = auto()


class Kind(Enum):
    ENERGY = auto()
    """Or power. Its unit or its words say so."""
    UNNAMED = auto()
    """Numbers that might be energy."""
    ASIDE = auto()
    """Energy that does not cross the meter, such as a battery's, an average or last year's."""
    OTHER = auto()
    """Not energy: a temperature, an id, a price, gas."""
    MONEY = auto()
    """What each reading cost. The amounts are millionths of a dollar."""
    STATED_TOTAL = auto()
    """The file's own total for a span of time, to hold the readings against."""


@dataclass(frozen=True)
class Channel:
    """What the words or tags of a series say that it measures. Its numbers may overrule them."""

    flow: Flow = Flow.UNKNOWN
    meter: str = ""
    """The meter's own id. It is matched against the member's answer and never shown."""
    power: bool = False
    """kW rather than kWh."""
    register: bool = False
    """A running total rather than each interval's own energy."""
    part: bool = False
    """One time-of-day period or block of a bill, to be added to the others."""
    label: str = ""
    """Its place in the file, as the ledger gives it."""
    kind: Kind = Kind.ENERGY
    may_be_register: bool = False
    """Its tag is one that files put on running totals and on plain readings alike."""
    whole: bool = False
    """Its words name the usage itself, and nothing narrower."""
    unit_scale: float | None = 1
    """The kWh or kW in one of the file's own unit. None where it gives none, and the amounts are as if in kWh."""
    read_at_end: bool = False
    """If it is a running total, each figure was read as its row ended."""
    multiplier: float = 1
    """One that the file names beside it."""
    parted_by: str = ""
    """What a part is one of, such as periods or blocks. Parts of two sorts may each make up the whole."""
    words: str = ""
    """Those of its heading that are about energy."""

    # How it was made from what the file gave.
    is_sum: bool = False
    from_power: bool = False
    kw_taken_as_kwh: bool = False
    note: str = ""


@dataclass(frozen=True, eq=False)
class Series:
    """`amount` is signed, in millionths of a kWh or kW."""

    start: Integers
    minutes: Integers
    offset: Integers
    amount: Integers
    channel: Channel
    estimated: np.ndarray | None = None
    """A mask of the rows that the utility flagged as its own estimates."""
    sources: tuple[Series, ...] = ()
    """The series that it was joined or added up from."""

    def take(self, rows: np.ndarray | slice) -> Series:
        estimated = None if self.estimated is None else self.estimated[rows]
        columns = (column[rows] for column in (self.start, self.minutes, self.offset, self.amount))
        start, minutes, offset, amount = columns
        return Series(start, minutes, offset, amount, self.channel, estimated, self.sources)


def millionths(kwh: Floats) -> Integers:
    if not np.abs(kwh).max() <= _MOST_KWH * 10 or np.abs(kwh).sum() > _MOST_KWH * 100:
        raise Unusable(_("The amounts in this file are far too large to be electricity readings."))
    return np.rint(kwh * UKWH_PER_KWH).astype(np.int64)


def commonest(values: Integers) -> int:
    if values.min() == values.max():
        return int(values[0])
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def lengths_from_spacing(times: Integers) -> Integers:
    """Each row's minutes, for sorted distinct times. A steady run of steps sets the length; a lone step is a gap."""
    if len(times) < 2:
        return np.zeros_like(times)
    steps = np.diff(times)
    nominal = np.where((steps >= SHORTEST_DAY) & (steps <= LONGEST_DAY), MINUTES_PER_DAY, steps)
    firsts = np.flatnonzero(np.diff(nominal, prepend=-1))
    run_step, run_rows = nominal[firsts], np.diff(firsts, append=len(steps))
    usual = commonest(nominal)
    steady = (run_step == usual) | ((run_rows >= _STEADY_RUN) & np.isin(run_step, _USUAL_MINUTES))
    latest_steady = np.maximum.accumulate(np.where(steady, np.arange(len(steady)), steady.argmax()))
    lengths = np.repeat(run_step[latest_steady], run_rows)
    return np.append(np.minimum(lengths, nominal), lengths[-1])


def tidy(series: Series, job: Job, sparse: bool = False) -> Series:
    """Sorts the rows, drops copies and trusts the rows' spacing over their stated length (0 where none is).

    A `sparse` series is a column that is mostly blank, so its spacing says nothing.
    """
    job.allowance.add_series()
    enforce_years(int((series.start + series.minutes).max() - series.start.min()))
    if (series.start[1:] <= series.start[:-1]).any():
        series = _without_copies(_fold_skipped_hour(series, job), job)
    series = replace(series, minutes=_true_lengths(series, sparse))
    if (series.minutes <= 0).any():
        raise Unusable(_("This file has only one reading, and does not say how long it lasted."))
    if series.minutes.max() >= SHORTEST_DAY:
        series = _on_midnights(series)
    return series


def _fold_skipped_hour(series: Series, job: Job) -> Series:
    """Energy given for the hour that spring skips joins the hour after it."""
    skipped = skipped_hour(series.start, series.offset)
    if not skipped.any():
        return series
    extra = dict(zip(series.start[skipped].tolist(), series.amount[skipped].tolist(), strict=True))
    kept = series.take(~skipped)
    only_rises = len(kept.amount) > 8 and (np.diff(kept.amount[np.argsort(kept.start)]) >= 0).mean() > 0.9
    if any(extra.values()) and not (
        series.channel.register or series.channel.power or (only_rises and np.ptp(kept.amount))
    ):
        for row in np.flatnonzero(np.isin(kept.start, list(extra))):
            kept.amount[row] += extra[int(kept.start[row])]
        job.warn(_("The hour skipped by the spring clock change held some usage. We added it to the next hour."))
    return kept


def _without_copies(series: Series, job: Job) -> Series:
    """Of rows with one start, keeps the shortest, and of those the last in the file."""
    series = series.take(np.lexsort((-series.minutes, series.start)))
    copy = series.start[:-1] == series.start[1:]
    differs = copy & (series.minutes[:-1] == series.minutes[1:]) & (series.amount[:-1] != series.amount[1:])
    conflicts = int(np.count_nonzero(differs))
    if conflicts > 2 and conflicts > np.count_nonzero(~copy) // 2:
        raise Unusable(
            _("Most times in this file come more than once with different amounts, as if it mixed several meters.")
        )
    if conflicts:
        job.warn(conflict_warning(conflicts))
    return series.take(np.append(~copy, True))


def _true_lengths(series: Series, sparse: bool = False) -> Integers:
    minutes, steps = series.minutes, np.diff(series.start)
    if not len(steps) or (np.array_equal(minutes[:-1], steps) and minutes[-1] > 0):
        return minutes
    spaced = lengths_from_spacing(series.start)
    # A stated length that hardly ever reaches the next row, while the rows are evenly spaced, is wrong.
    seldom_right = np.mean(minutes[:-1] == steps) < 0.1 and np.mean(spaced[:-1] == steps) > 0.9 and len(steps) > 2
    wrong = seldom_right and not sparse and spaced.max() <= MINUTES_PER_DAY
    minutes = np.where((minutes <= 0) | wrong, spaced, minutes)
    across_change = (minutes[:-1] >= SHORTEST_DAY) & (np.abs(steps - minutes[:-1]) <= 60)
    return np.append(np.where(across_change, steps, np.minimum(minutes[:-1], steps)), minutes[-1])


def _on_midnights(series: Series) -> Series:
    """Days and bills are priced from midnight to midnight, whatever hour the meter was read at."""
    clock, end = series.start + series.offset, series.start + series.minutes
    astray = (series.minutes >= SHORTEST_DAY) & (clock % MINUTES_PER_DAY != 0)
    if not astray.any():
        return series
    start = np.where(astray, nearest_midnight(clock) - series.offset, series.start)
    end = np.where(astray, nearest_midnight(end + series.offset) - series.offset, end)
    moved = replace(series, start=start, minutes=np.maximum(end - start, 1))
    moved = moved.take(np.append(True, start[1:] > np.maximum.accumulate(start)[:-1]))
    return replace(moved, minutes=_true_lengths(moved))
