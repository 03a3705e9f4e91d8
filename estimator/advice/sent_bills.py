"""Past bills priced as they were sent: on what the service held then, and on the kWh and kW that were billed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from estimator.advice.past import PastBill, PastBills
from estimator.advice.request import Request
from estimator.advice.unmetered import bill_of_lights
from estimator.usage.model.figures import LoadModel
from estimator.usage.periods import given_periods
from estimator.usage.readers.clock import place_times
from estimator.usage.readers.merging import merge
from estimator.usage.timeline import Timeline
from estimator.usage.usage import Usage
from tariffs.engine.book import Book
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ONE
from tariffs.engine.load import MINUTES_PER_DAY, UKWH_PER_KWH, Integers, midnight
from tariffs.engine.refusal import Refusal

_ROUNDING_SHARE = 0.02


class SentBill(NamedTuple):
    first: date
    last: date
    held: Request
    """The schedule, riders, answers and lights of its last day."""
    kwh: Decimal | None = None
    kw: Decimal | None = None
    is_for_lights: bool = False
    """Its service has no meter."""
    is_first_or_last: bool = False
    """The service was connected or disconnected on it."""


class SentPrice(NamedTuple):
    total: Decimal | None = None
    past: PastBill | None = None
    """None for lights alone."""
    reason: str = ""
    """Why there is no total."""


def price_as_sent(
    book: Book, usage: Usage | None, bills: Sequence[SentBill], model: LoadModel | None = None
) -> list[SentPrice]:
    metered = SentBills(book, usage, bills, model) if usage and bills else None

    def price(bill: SentBill) -> SentPrice:
        try:
            if bill.is_for_lights:
                return SentPrice(_lights_alone(book, bill))
            if metered is None:
                raise Refusal(_("We hold no usage for this account."))
            past = metered.price(bill)
        except Refusal as refusal:
            return SentPrice(reason=str(refusal))
        return SentPrice(past.bill.total, past)

    return [price(bill) for bill in bills]


def _lights_alone(book: Book, bill: SentBill) -> Decimal:
    share = book.month_share((bill.last - bill.first).days + 1) if bill.is_first_or_last else ONE
    return bill_of_lights(book.for_bill(bill.first, bill.last), bill.held.lights, bill.held.answers, share).total


class SentBills:
    def __init__(self, book: Book, usage: Usage, bills: Sequence[SentBill], model: LoadModel | None = None) -> None:
        self._book, self._model = book, model
        self._usage = _on_billed_kwh(usage, bills, book.time_zone)
        stretches = given_periods(Timeline(self._usage, book.time_zone), [(bill.first, bill.last) for bill in bills])
        self._read = [(stretch.period.first, stretch.period.last) for stretch in stretches]
        # Many systems write 0 kW on a bill that has no demand reading.
        self._billed_kw = {(bill.first, bill.last): bill.kw for bill in bills if bill.kw}
        self._first_or_last = [(bill.first, bill.last) for bill in bills if bill.is_first_or_last]
        self._by_holding: dict[str, PastBills] = {}

    def has_readings(self, bill: SentBill) -> bool:
        return (bill.first, bill.last) in self._read

    def price(self, bill: SentBill) -> PastBill:
        """Raises a Refusal that gives the cause."""
        return self.held_as(bill).price((bill.first, bill.last))

    def held_as(self, bill: SentBill) -> PastBills:
        """Every bill, as if the service had always held what it did for this one."""
        if not self.has_readings(bill):
            raise Refusal(_("We hold no complete readings for those days."))
        if not bill.held.current_schedule:
            raise Refusal(_("We do not know which schedule this bill was on."))
        key = bill.held.model_dump_json()
        if key not in self._by_holding:
            self._by_holding[key] = PastBills(
                self._book, self._usage, bill.held, self._read, self._model, self._billed_kw, self._first_or_last
            )
        return self._by_holding[key]


def _on_billed_kwh(usage: Usage, bills: Sequence[SentBill], time_zone: str) -> Usage:
    """Each bill's readings stretched to add up to its kWh, with a share for any time that they miss."""
    delivered, ends = usage.delivered_ukwh.copy(), usage.start + usage.minutes
    known = [(bill, int(bill.kwh * UKWH_PER_KWH)) for bill in bills if bill.kwh is not None and bill.kwh >= 0]
    if not known:
        return usage
    timeline, gaps = Timeline(usage, time_zone), []
    midnights = np.array([(midnight(bill.first), midnight(bill.last) + MINUTES_PER_DAY) for bill, _ukwh in known])
    edges = place_times(np.unique(midnights), time_zone)[0][np.searchsorted(np.unique(midnights), midnights)]
    for (_bill, billed_ukwh), (start, end) in zip(known, edges.tolist(), strict=True):
        rows = slice(int(np.searchsorted(ends, start, side="right")), int(np.searchsorted(usage.start, end)))
        if rows.start >= rows.stop or usage.start[rows.start] < start or ends[rows.stop - 1] > end:
            continue
        metered_ukwh = int(delivered[rows].sum())
        # Beside exports, a billed figure that is not the kWh delivered may be the net.
        if usage.received_ukwh[rows].any() and abs(billed_ukwh - metered_ukwh) > _ROUNDING_SHARE * metered_ukwh:
            continue
        gap_starts = np.append(start, ends[rows])
        gap_minutes = np.append(usage.start[rows], end) - gap_starts
        gap_starts, gap_minutes = gap_starts[gap_minutes > 0], gap_minutes[gap_minutes > 0]
        weights = delivered[rows] if metered_ukwh else usage.minutes[rows]
        per_minute = weights.sum() / usage.minutes[rows].sum()
        shares = _shared_out(billed_ukwh, np.concatenate((weights, gap_minutes * per_minute)))
        delivered[rows], gap_ukwh = np.split(shares, [len(weights)])
        if len(gap_starts):
            offset = timeline.offset_at(gap_starts)
            flagged = np.ones(len(gap_starts), dtype=bool)
            gaps.append(Usage(gap_starts, gap_minutes, offset, gap_ukwh, np.zeros_like(gap_ukwh), estimated=flagged))
    scaled = replace(usage, delivered_ukwh=delivered)
    for missing in gaps:
        scaled = merge(missing, scaled)
    return scaled


def _shared_out(total: int, weights: np.ndarray) -> Integers:
    running = np.cumsum(weights, dtype=float)
    return np.diff(np.rint(running * (total / running[-1])).astype(np.int64), prepend=0)
