"""What the engine is handed to price: a load, and the billing periods to cut it into."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

# Energy is held in millionths of a kWh (`ukwh`), so that sums are exact and the finest meters lose nothing.
UKWH_PER_KWH = 1_000_000
MINUTES_PER_DAY = 1440
HOUR = 60
"""In minutes, as every time and length of an interval is."""
_EPOCH = date(1970, 1, 1).toordinal()


def midnight(day: date) -> int:
    """The start of a day, in clock minutes since 1970."""
    return (day.toordinal() - _EPOCH) * MINUTES_PER_DAY


def day_of(clock_minute: int) -> date:
    return date.fromordinal(_EPOCH + clock_minute // MINUTES_PER_DAY)


def whole(ukwh: np.ndarray) -> Integers:
    """Rounded so that the sum is kept, and zeros stay zeros."""
    return np.diff(np.rint(np.cumsum(ukwh)), prepend=0).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Intervals:
    """Readings in time order, none overlapping. They may differ in length, and there may be gaps between them.

    `start` is in minutes since 1970 UTC. `start + offset` is the local clock, by which rates are applied.
    """

    start: Integers
    minutes: Integers
    offset: Integers
    delivered_ukwh: Integers
    received_ukwh: Integers

    @property
    def clock(self) -> Integers:
        return self.start + self.offset


@dataclass(frozen=True, eq=False)
class Load(Intervals):
    """Intervals that are ready to price: they cover every billing period, in readings of a day or less.

    `peak_kw` maps a demand window in minutes to the kW that each interval stands for. It is used in the periods
    whose readings are too coarse for that window, or not all measured. A window with no entry falls back on each
    interval's mean kW.
    """

    generated_ukwh: Integers | None = None
    peak_kw: Mapping[int, Floats] = field(default_factory=dict)


@dataclass(frozen=True)
class Period:
    """One billing period, and how much of it was measured."""

    first: date
    last: date
    resolution_minutes: int = 15
    """The longest reading that the meter really gave in it, before any model cut it finer."""
    filled: bool = False
    """Some of its kWh are estimated: a gap or a missing month."""
    stated_kw: Decimal | None = None
    """The maximum demand printed on the member's bill."""
    supposed: bool = False
    """A what-if changed it, so its bill is an estimate however fine the readings."""
    net_only: bool = False
    """Delivered less received was measured, but not each alone."""
    caught_up: bool = False
    """A reading made up for some that were missed. Its kWh are known, but not their hours."""
    utility_estimated: bool = False
    """The utility flagged some readings as its own estimates."""
    month_share: Decimal = Decimal(1)
    """What it pays of each monthly amount: less than all on a first or last bill that is prorated."""

    @property
    def has_unmeasured_readings(self) -> bool:
        """However fine the readings, some do not show the hour or the peak."""
        return self.caught_up or self.utility_estimated

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1
