"""What a usage history holds, before any gap is filled, for the member to hold against a paper bill."""

from __future__ import annotations

from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from typing import Annotated

import numpy as np
from pydantic import BaseModel, PlainSerializer

from estimator.usage.catch_ups import catch_up_warnings, with_catch_ups_stretched
from estimator.usage.ledger import LedgerEntry
from estimator.usage.postings import posting_warnings, with_postings_stretched
from estimator.usage.readers.clock import LONGEST_DAY, SHORTEST_DAY, clock_end
from estimator.usage.resolution import at_true_resolution, resolution_warnings
from estimator.usage.spikes import find_spikes, typical_peak_kw
from estimator.usage.stated_kw import stated_kw_warnings
from estimator.usage.usage import Usage
from tariffs.engine.load import MINUTES_PER_DAY, UKWH_PER_KWH, Integers, day_of, midnight

GAPS_LISTED = 5
LocalTime = Annotated[datetime, PlainSerializer(datetime.isoformat, when_used="json")]


class MonthSummary(BaseModel):
    """A calendar month as far as the readings reach, or one bill."""

    first: date
    last: date
    delivered_kwh: Decimal
    received_kwh: Decimal
    complete: bool


class Gap(BaseModel):
    start: LocalTime
    end: LocalTime
    hours: Decimal


class Gaps(BaseModel):
    count: int
    hours: Decimal
    longest: list[Gap]


class Spike(BaseModel):
    """The highest absurd reading. `typical_peak_kwh` is what a normal peak comes to in the same time."""

    when: LocalTime
    minutes: int
    kwh: Decimal
    typical_peak_kwh: Decimal
    count: int


class UsageSummary(BaseModel):
    interval_minutes: int | None
    """The resolution that covers the most time; None for bills."""
    start: LocalTime
    end: LocalTime
    """When the last reading ends."""
    delivered_kwh: Decimal
    received_kwh: Decimal
    warnings: list[str]
    months: list[MonthSummary]
    gaps: Gaps
    spike: Spike | None
    ledger: list[LedgerEntry] = []
    """What became of each column or series of the files. Empty for usage that came from none."""

    @property
    def may_be_missed(self) -> list[LedgerEntry]:
        return [entry for entry in self.ledger if entry.may_be_missed]


def summarise(usage: Usage) -> UsageSummary:
    ends = clock_end(usage)
    return UsageSummary(
        interval_minutes=_resolution(usage.minutes),
        start=_start_of(usage, 0),
        end=_end_of(usage, ends, -1),
        delivered_kwh=_kwh(usage.delivered_ukwh.sum()),
        received_kwh=_kwh(usage.received_ukwh.sum()),
        warnings=[*usage.warnings, *resolution_warnings(usage), *_late_warnings(usage), *stated_kw_warnings(usage)],
        months=_months(usage, ends),
        gaps=_gaps(usage, ends),
        spike=_spike(usage),
        ledger=list(usage.ledger),
    )


def _late_warnings(usage: Usage) -> list[str]:
    joined = at_true_resolution(usage)
    posted = with_postings_stretched(joined)
    return [*posting_warnings(joined, posted), *catch_up_warnings(with_catch_ups_stretched(posted))]


def _kwh(ukwh: float) -> Decimal:
    return round(Decimal(int(ukwh)) / UKWH_PER_KWH, 3)


def _hours(minutes: int) -> Decimal:
    return round(Decimal(int(minutes)) / 60, 2)


def _local_time(start: int, offset: int) -> datetime:
    return datetime.fromtimestamp(int(start) * 60, timezone(timedelta(minutes=int(offset))))


def _start_of(usage: Usage, row: int) -> datetime:
    return _local_time(usage.start[row], usage.offset[row])


def _end_of(usage: Usage, ends: Integers, row: int) -> datetime:
    end = usage.start[row] + usage.minutes[row]
    return _local_time(end, ends[row] - end)


def _resolution(minutes: Integers) -> int | None:
    bill = LONGEST_DAY + 1
    nominal = np.where(minutes > LONGEST_DAY, bill, np.where(minutes >= SHORTEST_DAY, MINUTES_PER_DAY, minutes))
    commonest = int(np.bincount(nominal, weights=minutes).argmax())
    return None if commonest == bill else commonest


def _months(usage: Usage, ends: Integers) -> list[MonthSummary]:
    clock = usage.clock
    month = clock.astype("datetime64[m]").astype("datetime64[M]")
    is_bill = usage.minutes > 8 * MINUTES_PER_DAY
    firsts = np.flatnonzero(np.concatenate(([True], (month[1:] != month[:-1]) | is_bill[1:] | is_bill[:-1])))
    months = []
    for first, past in zip(firsts, [*firsts[1:], len(clock)], strict=True):
        rows = slice(first, past)
        unbroken = usage.minutes[rows].sum() == usage.start[past - 1] + usage.minutes[past - 1] - usage.start[first]
        whole = clock[first] == midnight(month[first].item()) and ends[past - 1] >= midnight((month[first] + 1).item())
        months.append(
            MonthSummary(
                first=day_of(int(clock[first])),
                last=day_of(int(ends[past - 1]) - 1),
                delivered_kwh=_kwh(usage.delivered_ukwh[rows].sum()),
                received_kwh=_kwh(usage.received_ukwh[rows].sum()),
                complete=bool(is_bill[first] or (unbroken and whole)),
            )
        )
    return months


def _gaps(usage: Usage, ends: Integers) -> Gaps:
    missing = usage.start[1:] - (usage.start + usage.minutes)[:-1]
    rows = np.flatnonzero(missing > 0)
    longest = [
        Gap(start=_end_of(usage, ends, row), end=_start_of(usage, row + 1), hours=_hours(missing[row]))
        for row in rows[np.argsort(-missing[rows], kind="stable")[:GAPS_LISTED]]
    ]
    return Gaps(count=len(rows), hours=_hours(missing[rows].sum()), longest=longest)


def _spike(usage: Usage) -> Spike | None:
    rows = find_spikes(usage)
    if not len(rows):
        return None
    minutes = int(usage.minutes[rows[0]])
    return Spike(
        when=_start_of(usage, rows[0]),
        minutes=minutes,
        kwh=_kwh(usage.delivered_ukwh[rows[0]]),
        typical_peak_kwh=_kwh(typical_peak_kw(usage) * minutes / 60 * UKWH_PER_KWH),
        count=len(rows),
    )
