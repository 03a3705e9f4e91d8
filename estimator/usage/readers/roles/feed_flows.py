"""Restates the series that only Green Button has, so that what follows sees plain usage and each bill's demand."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from estimator.usage.readers.clock import LONGEST_DAY, SHORTEST_DAY
from estimator.usage.readers.job import Job
from estimator.usage.readers.merging import tier_of
from estimator.usage.readers.roles.feed_ledger import (
    flow_word,
    label_of,
    note_unused,
    show_total,
    total_of,
    warn_unused,
)
from estimator.usage.readers.roles.reading_types import Meaning
from estimator.usage.readers.series import Flow, Series
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, UKWH_PER_KWH, Integers

_ROUNDING_UKWH = 11_000
_USE = (Flow.UNKNOWN, Flow.DELIVERED, Flow.NET)


class Tagged(NamedTuple):
    series: Series
    meaning: Meaning
    number: int
    """Its place in the feed."""
    parts: dict[str, str]
    """As `part_names` gives them."""


def plain_series(meter: list[Tagged], job: Job) -> list[Series]:
    """One meter's series, less those that the ledger now names as unused."""
    usage = [tagged for tagged in meter if tagged.meaning is Meaning.USAGE]
    for total in meter:
        if total.meaning is Meaning.BOTH_WAYS:
            usage += _directions_of(total, usage, job)
    understood = [tagged.series for tagged in usage if not tagged.series.channel.power]
    for doubtful in meter:
        if doubtful.meaning is Meaning.DOUBTFUL and _is_needed(doubtful.series, understood, job):
            usage.append(doubtful)
    plain = _counted_once(usage, job)
    energy = [series for series in plain if not series.channel.power and series.channel.flow in _USE]
    for peaks in meter:
        if peaks.meaning is Meaning.PEAK:
            plain += _demand(peaks.series, energy, job)
    return plain


def _kwh(series: Series) -> Decimal:
    amounts = series.amount / UKWH_PER_KWH
    if series.channel.register:
        return total_of(amounts[-1:] - amounts[:1])
    return total_of(amounts * series.minutes / HOUR if series.channel.power else amounts)


def _resolution(series: Series) -> int:
    return int(tier_of(np.array(np.median(series.minutes))))


def _rows_at(start: Integers, series: Series) -> tuple[Integers, np.ndarray]:
    """The row of a series at each start, and a mask of where it has one."""
    rows = np.minimum(np.searchsorted(series.start, start), len(series.start) - 1)
    return rows, series.start[rows] == start


def _is_needed(doubtful: Series, understood: list[Series], job: Job) -> bool:
    """A series with a strange code is used only where the file has nothing better, and the member is told."""
    is_export = doubtful.channel.flow is Flow.RECEIVED
    if any((series.channel.flow is Flow.RECEIVED) == is_export for series in understood):
        reason = _("The file does not mark it as ordinary usage, and has other readings that it does.")
        warn_unused(doubtful.channel.label, _kwh(doubtful), reason, job)
        return False
    warning = _(
        "The file does not mark %(label)s as ordinary usage, but has nothing better, so we used it. "
        "Check its %(kwh)s kWh against your bills."
    )
    job.warn(warning % {"label": doubtful.channel.label, "kwh": show_total(_kwh(doubtful))})
    return True


def _directions_of(total: Tagged, usage: list[Tagged], job: Job) -> list[Tagged]:
    """What delivered plus received adds to the other series of its meter."""
    series = total.series
    beside = {
        other.series.channel.flow: other.series
        for other in usage
        if other.parts == total.parts and _is_comparable(other.series, series)
    }
    if Flow.DELIVERED in beside and (Flow.RECEIVED in beside or Flow.NET in beside):
        note_unused(series.channel.label, "copy", _kwh(series), _("Other series give each direction."), job)
        return []
    known = next((flow for flow in (Flow.DELIVERED, Flow.NET, Flow.RECEIVED) if flow in beside), None)
    if known is None:
        return _lone_total(total, usage, job)
    shared, delivered, received = _split(series, beside[known])
    if np.mean(np.minimum(delivered, received)[shared] < -_ROUNDING_UKWH) > 0.02:
        warn_unused(series.channel.label, _kwh(series), _("It does not agree with the other readings."), job)
        return []
    if not shared.all():
        reason = _("At those times the file does not tell the energy used from the energy sent to the grid.")
        warn_unused(series.channel.label, _kwh(series.take(~shared)), reason, job)
    else:
        reason = _("We used it only to tell the energy used from the energy sent to the grid.")
        note_unused(series.channel.label, "copy", _kwh(series), reason, job)
    estimated = _estimated_in_either(series, beside[known])
    directions = []
    for flow, amount in ((Flow.DELIVERED, delivered), (Flow.RECEIVED, received)):
        if flow in beside or (flow is Flow.RECEIVED and amount[shared].max() <= 0):
            continue
        label = label_of(total.number, [flow_word(flow), *total.parts.values()])
        channel = replace(series.channel, flow=flow, label=label)
        direction = replace(series, amount=np.maximum(amount, 0), channel=channel, estimated=estimated)
        directions.append(total._replace(series=direction.take(shared)))
    return directions


def _estimated_in_either(total: Series, known: Series) -> np.ndarray | None:
    if known.estimated is None:
        return total.estimated
    estimated = np.isin(total.start, known.start[known.estimated])
    return estimated if total.estimated is None else estimated | total.estimated


def _is_comparable(other: Series, total: Series) -> bool:
    same_measure = (other.channel.power, other.channel.register) == (total.channel.power, total.channel.register)
    return same_measure and _resolution(other) == _resolution(total) and bool(_rows_at(total.start, other)[1].any())


def _split(total: Series, known: Series) -> tuple[np.ndarray, Integers, Integers]:
    """A mask of the rows of `total` that `known` settles, and the delivered and received energy of each row."""
    rows, present = _rows_at(total.start, known)
    amount = np.where(present, known.amount[rows], 0)
    if known.channel.flow is Flow.RECEIVED:
        # Feeds leave out the hours with no exports.
        return np.ones_like(present), total.amount - np.abs(amount), np.abs(amount)
    delivered = (total.amount + amount) // 2 if known.channel.flow is Flow.NET else amount
    return present, delivered, total.amount - delivered


def _lone_total(total: Tagged, usage: list[Tagged], job: Job) -> list[Tagged]:
    flows = {other.series.channel.flow for other in usage if not other.series.channel.power}
    label = total.series.channel.label
    if Flow.NET in flows or flows >= {Flow.DELIVERED, Flow.RECEIVED}:
        warn_unused(label, _kwh(total.series), _("It adds the energy used to the energy sent to the grid."), job)
        return []
    job.warn(
        _(
            "This file gives one total for the energy used and any energy sent to the grid. "
            "We took it all as energy used, which is too much if you have solar panels."
        )
    )
    return [total]


def _counted_once(usage: list[Tagged], job: Job) -> list[Series]:
    """A bill may be cut both by time of use and by block. Each set of parts is then the whole, and one is enough."""
    sets: dict[tuple[Flow, int, tuple[str, ...]], list[Series]] = {}
    for tagged in usage:
        channel = tagged.series.channel
        if channel.part and not channel.power:
            sets.setdefault((channel.flow, _resolution(tagged.series), tuple(tagged.parts)), []).append(tagged.series)
    kept: dict[tuple[Flow, int, int, int], list[Decimal]] = {}
    copies: list[Series] = []
    for (flow, resolution, _ways), parts in sets.items():
        first, last = min(int(part.start[0]) for part in parts), max(int(part.start[-1]) for part in parts)
        kwh = sum(map(_kwh, parts), Decimal(0))
        wholes = kept.setdefault((flow, resolution, first, last), [])
        if any(abs(kwh - whole) <= abs(whole) / 100 for whole in wholes):
            copies += parts
        else:
            wholes.append(kwh)
    for copy in copies:
        note_unused(copy.channel.label, "copy", _kwh(copy), _("Other series divide the same usage another way."), job)
    return [tagged.series for tagged in usage if tagged.series not in copies]


def _demand(peaks: Series, energy: list[Series], job: Job) -> list[Series]:
    """A peak is dated by the minutes in which it fell. Left so, it would pass for the mean load of those minutes."""
    for series in sorted(energy, key=lambda series: -len(series.start)):
        bills = series.take(series.minutes > LONGEST_DAY)
        if len(bills.start) and len((demand := _highest_of_each(bills, peaks)).start):
            return [demand]
    if peaks.minutes.min() >= SHORTEST_DAY:
        return [peaks]
    note_unused(peaks.channel.label, "demand", None, _("It gives the highest kW, and not the energy used."), job)
    if energy:
        job.warn(_("We skipped the demand (kW) readings and used the kWh."))
    return []


def _highest_of_each(bills: Series, peaks: Series) -> Series:
    middle = peaks.start + peaks.minutes // 2
    bill = np.maximum(np.searchsorted(bills.start, middle, side="right") - 1, 0)
    ends = bills.start + bills.minutes
    inside = (middle >= bills.start[bill]) & (middle < ends[bill])
    highest = np.full(len(bills.start), -1)
    np.maximum.at(highest, bill[inside], np.abs(peaks.amount[inside]))
    known = highest >= 0
    if len(middle) > 2 and np.median(np.diff(peaks.start)) <= LONGEST_DAY:
        # The peaks of some of a bill's days do not give the bill's.
        known &= (bills.start > middle[0] - LONGEST_DAY) & (ends < middle[-1] + LONGEST_DAY)
    return Series(bills.start, bills.minutes, bills.offset, highest, peaks.channel).take(known)
