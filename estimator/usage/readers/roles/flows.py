"""Gives each of a meter's series its role, and makes one `Usage` of those that crossed the meter."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from estimator.usage.readers.clock import LONGEST_DAY
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.limits import MAX_SERIES_OF_A_METER, enforce
from estimator.usage.readers.questions import show_kwh
from estimator.usage.readers.roles.copies import with_power_settled, without_copies, without_ids
from estimator.usage.readers.roles.directions import sort_by_direction
from estimator.usage.readers.roles.entries import leave_with_no_role, list_as, name_of
from estimator.usage.readers.roles.evidence import amounts_at, amounts_within, holds, last_digit_ukwh, tier
from estimator.usage.readers.roles.parts import as_usage, sum_of
from estimator.usage.readers.roles.rivals import pick_exports, pick_use
from estimator.usage.readers.roles.running_totals import as_intervals
from estimator.usage.readers.series import Channel, Flow, Kind, Series
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _
from tariffs.engine.load import UKWH_PER_KWH, Floats, Integers

_LARGEST_MULTIPLIER = 9000


@dataclass(frozen=True, eq=False)
class Metered:
    """One meter's usage in one file, and what the file gives to check it against."""

    usage: Usage
    channel: Channel
    """Of the series that it was taken from."""
    totals: list[Series]
    costs: list[Series]


def assemble(found: list[Series], job: Job) -> Usage:
    return give_roles(found, job).usage


def give_roles(found: list[Series], job: Job) -> Metered:
    totals, costs = ([each for each in found if each.channel.kind is kind] for kind in (Kind.STATED_TOTAL, Kind.MONEY))
    readings = [series for series in found if series not in totals and series not in costs]
    enforce(len(readings), MAX_SERIES_OF_A_METER, _("series of readings for one meter"))
    for series in totals:
        list_as(job, series, "copy", _("We held the readings against it."))
    for series in costs:
        list_as(job, series, "not_energy", _("A cost."))
    without_constants = without_ids(readings, job)
    intervals = _without_empty(as_intervals(without_constants, costs, job), job)
    energy, demands = with_power_settled(without_copies(intervals, job), job)
    usage, main = _usage_of(energy, totals, job)
    stated_kw = _stated_kw(usage, demands)
    for series in demands:
        list_as(job, series, "demand", used=stated_kw is not None and _is_a_bills_demand(series))
    _warn_of_how_it_was_read(main, usage, job)
    if main.channel.register:
        _warn_of_a_multiplier([each for each in readings if each not in without_constants], usage, job)
    return Metered(replace(usage, stated_kw=stated_kw), main.channel, totals, costs)


def _without_empty(found: list[Series], job: Job) -> list[Series]:
    """A column of zeros says something only where it is named as the exports, or as what was delivered."""
    if not any(series.amount.any() for series in found if not series.channel.power):
        return found

    def is_empty(series: Series) -> bool:
        says_nothing_flowed = series.channel.flow in (Flow.RECEIVED, Flow.DELIVERED) or series.channel.whole
        return not series.amount.any() and not series.channel.part and not says_nothing_flowed

    for series in filter(is_empty, found):
        list_as(job, series, "part", _("It holds only zeros."))
    return [series for series in found if not is_empty(series)]


def _usage_of(energy: list[Series], totals: list[Series], job: Job) -> tuple[Usage, Series]:
    found = sort_by_direction(energy, job)
    if not found.delivered and not found.net:
        raise Unusable(_("This file holds only energy that was produced or sent to the grid, and none that was used."))
    named_use = [each for each in found.delivered if each.channel.kind is Kind.ENERGY]
    is_net = bool(found.net) and (not named_use or min(map(tier, found.net)) < min(map(tier, named_use)))
    choice = pick_use(
        found.net if is_net else found.delivered, totals, job, exports_known=bool(found.received or found.net)
    )
    main = sum_of(choice.used)
    exports = choice.sent or (pick_exports(found.received, job) if found.received else None)
    if exports and is_net and tier(exports) > tier(main):
        list_as(job, exports, "copy", _("The net readings are finer."))
        exports = None
    list_as(job, main, "net" if is_net else "delivered", used=True)
    usage = as_usage(main)
    if exports:
        list_as(job, exports, "received", used=True)
        usage = with_exports(usage, exports, is_net=is_net)
    for other in found.delivered if is_net else found.net:
        if is_net and other.channel.kind is Kind.ENERGY:
            list_as(job, other, "copy", _("The net readings are finer."))
            job.warn(_("We used the finer net readings, and skipped the coarser totals beside them."))
        elif not is_net and not exports and holds(main, other):
            list_as(job, other, "net", _("What it is short of the energy delivered was sent to the grid."), used=True)
            usage, exports = _with_exports_from_net(usage, other), other
        else:
            leave_with_no_role(job, other)
    backwards = np.minimum(usage.delivered_ukwh, 0)
    if backwards.any():
        job.warn(_("We read the negative amounts as energy sent to the grid."))
        received = np.maximum(usage.received_ukwh, -backwards)
        usage = replace(usage, delivered_ukwh=usage.delivered_ukwh - backwards, received_ukwh=received)
    return replace(usage, net_only=not exports and (is_net or bool(backwards.any()))), main


def _warn_of_how_it_was_read(main: Series, usage: Usage, job: Job) -> None:
    channel = main.channel
    if channel.register:
        job.warn(_("The file gives the meter's running total. We took the usage from the rise between readings."))
    if channel.from_power:
        job.warn(_("The file gives kW. We took each as the average over its interval, to get kWh."))
    if channel.is_sum:
        job.warn(_("We added up the parts of the usage, such as on-peak and off-peak, or the two mains."))
    if usage.estimated is not None and usage.estimated.any():
        message = _("The utility estimated %(count)s of these readings, and did not measure them.")
        job.warn(message % {"count": f"{np.count_nonzero(usage.estimated):,}"})


def _warn_of_a_multiplier(constants: list[Series], usage: Usage, job: Job) -> None:
    """Beside a meter's readings, a nameless column of one whole number may be what they are multiplied by."""
    for series in constants:
        times = series.amount[0] / UKWH_PER_KWH / (series.channel.unit_scale or 1)
        if not np.ptp(series.amount) and 1 < times <= _LARGEST_MULTIPLIER and not times % 1:
            message = _("If %(name)s is the meter's multiplier, your use is really %(kwh)s kWh.")
            job.warn(message % {"name": name_of(series), "kwh": show_kwh(round(usage.delivered_ukwh.sum() * times))})


def with_exports(main: Usage, exports: Series, *, is_net: bool = False) -> Usage:
    if not np.array_equal(main.start, exports.start):
        # Some files give an interval under only one direction, so an export alone means that nothing was delivered.
        row = np.maximum(np.searchsorted(main.start, exports.start + exports.minutes) - 1, 0)
        ends_after = main.start[row] + main.minutes[row] > exports.start
        touches = (main.start[row] < exports.start + exports.minutes) & ends_after
        alone = exports.take(~touches & (exports.amount != 0))
        order = np.argsort(np.concatenate((main.start, alone.start)))

        def joined(ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
            return np.concatenate((ours, theirs))[order]

        delivered = joined(main.delivered_ukwh, -np.abs(alone.amount) * is_net)
        estimated = None if main.estimated is None else joined(main.estimated, np.zeros(len(alone.start), bool))
        times = (
            joined(main.start, alone.start),
            joined(main.minutes, alone.minutes),
            joined(main.offset, alone.offset),
        )
        main = Usage(*times, delivered, delivered, estimated=estimated, warnings=main.warnings)
    received = np.abs(_spread(exports, main))
    return replace(main, delivered_ukwh=main.delivered_ukwh + received * is_net, received_ukwh=received)


def _spread(source: Series, onto: Usage) -> Integers:
    if np.array_equal(source.start, onto.start):
        return source.amount
    return amounts_within(onto.start, onto.minutes, source)[0]


def _with_exports_from_net(main: Usage, net: Series) -> Usage:
    difference = main.delivered_ukwh - _spread(net, main)
    alike = np.isin(main.start, net.start) & np.isin(main.start + main.minutes, net.start + net.minutes)
    # If the two were rounded apart, the net is sometimes the larger.
    rounding = last_digit_ukwh(net) if (difference[alike] < 0).any() else 0
    return replace(main, received_ukwh=np.where(alike & (difference > rounding), difference, 0))


def _is_a_bills_demand(series: Series) -> bool:
    return series.channel.flow in (Flow.UNKNOWN, Flow.DELIVERED) and bool(series.minutes.max() > LONGEST_DAY)


def _stated_kw(usage: Usage, demands: list[Series]) -> Floats | None:
    stated = np.full(len(usage.start), np.nan)
    for series in filter(_is_a_bills_demand, demands):
        bills = series.take((series.minutes > LONGEST_DAY) & (series.amount >= 0))
        if len(bills.start):
            amounts, present = amounts_at(usage.start, bills)
            stated = np.fmax(stated, np.where(present & (usage.minutes > LONGEST_DAY), amounts / UKWH_PER_KWH, np.nan))
    return None if np.isnan(stated).all() else stated
