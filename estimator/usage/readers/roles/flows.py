"""Works out which of a meter's series is delivered energy and which received, and makes one `Usage` of them."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations, permutations

import numpy as np

from estimator.usage.readers.clock import LONGEST_DAY, SHORTEST_DAY
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.limits import MAX_SERIES_OF_A_METER, enforce
from estimator.usage.readers.merging import merge_all, tier_of
from estimator.usage.readers.questions import SAMPLE_ROWS, show_kwh, show_time
from estimator.usage.readers.series import Flow, Series
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _
from tariffs.engine.load import Floats, Integers

_ROUNDING_UKWH = 11_000
"""Series that should add up differ by as much as 0.01 kWh a row, each being rounded on its own."""


def assemble(found: list[Series], job: Job) -> Usage:
    enforce(len(found), MAX_SERIES_OF_A_METER, _("series of readings for one meter"))
    by_flow = _by_flow(_energy_series(found, job), job)
    delivered, received, net = (by_flow[flow] for flow in (Flow.DELIVERED, Flow.RECEIVED, Flow.NET))
    if not delivered and not net:
        raise Unusable(_("This file holds only energy that was produced or sent to the grid, and none that was used."))
    finer_net = bool(delivered and net) and _tier(net) < _tier(delivered)
    main = _one_of(net if finer_net or not delivered else delivered, job)
    if finer_net:
        job.warn(_("We used the finer net readings, and skipped the coarser totals beside them."))
    elif received:
        exports = _one_of([replace(series, amount=np.abs(series.amount)) for series in received], job)
        main = _with_exports(main, exports, is_net=not delivered)
    elif delivered and net:
        main = _with_exports_from_net(main, _one_of(net, job))
    backwards = np.minimum(main.delivered_ukwh, 0)
    if backwards.any():
        job.warn(_("We read the negative amounts as energy sent to the grid."))
    return replace(
        main,
        delivered_ukwh=main.delivered_ukwh - backwards,
        received_ukwh=np.maximum(main.received_ukwh, -backwards),
        stated_kw=_stated_kw(main, found),
        net_only=finer_net or not (received or (delivered and (net or not backwards.any()))),
    )


def _tier(several: list[Series]) -> int:
    return min(int(tier_of(np.array(int(np.median(series.minutes))))) for series in several)


def _energy_series(found: list[Series], job: Job) -> list[Series]:
    """Interval energy where the file has it; failing that, what its registers or its kW come to."""
    energy = [s for s in found if not s.channel.power and not s.channel.register]
    power = [s for s in found if s.channel.power]
    fine_power = [s for s in power if s.minutes.max() < SHORTEST_DAY]
    if fine_power and (not energy or _tier(energy) >= tier_of(np.array(SHORTEST_DAY))):
        job.warn(_("The file gives kW. We took each as the average over its interval, to get kWh."))
        return [replace(series, amount=series.amount * series.minutes // 60) for series in fine_power]
    if any(series.minutes.max() <= LONGEST_DAY for series in power):
        job.warn(_("We skipped the demand (kW) readings and used the kWh."))
    registers = [s for s in found if s.channel.register and not s.channel.power and len(s.start) > 1]
    if energy:
        if registers:
            job.warn(_("We skipped the meter's running totals and used the kWh of each interval."))
        return energy
    if not registers:
        raise Unusable(_("This file gives demand (kW) or a single meter reading, but not the energy used (kWh)."))
    job.warn(_("The file gives the meter's running total. We took the usage from the rise between readings."))
    return [_rises(series) for series in registers]


def _rises(register: Series) -> Series:
    rises = replace(register.take(slice(-1)), minutes=np.diff(register.start), amount=np.diff(register.amount))
    # A fall is a new meter or a rollover, unless the meter runs backwards with solar.
    plausible = rises.amount > -np.abs(register.amount[:-1]) // 2
    if not plausible.any():
        raise Unusable(_("The meter readings in this file do not rise, so we cannot tell the usage."))
    return rises.take(plausible)


def _by_flow(energy: list[Series], job: Job) -> dict[Flow, list[Series]]:
    by_flow: dict[Flow, list[Series]] = {flow: [] for flow in Flow}
    any_use = any(series.amount.max() > 0 for series in energy)
    for series in energy:
        flow = series.channel.flow
        if flow is Flow.UNKNOWN and not series.channel.part:
            if series.amount.max() <= 0 and (any_use or series.amount.any()):
                flow = Flow.RECEIVED
            elif series.amount.min() < 0:
                flow = Flow.NET
        by_flow[Flow.DELIVERED if flow is Flow.UNKNOWN else flow].append(series)
    if by_flow[Flow.GENERATED] and not by_flow[Flow.RECEIVED]:
        by_flow[Flow.RECEIVED] = by_flow.pop(Flow.GENERATED)
        if not by_flow[Flow.NET]:
            job.warn(_("We took the generation in this file to be energy sent to the grid."))
    if by_flow[Flow.PRODUCED] or by_flow.get(Flow.GENERATED):
        job.warn(_("We skipped the solar production, which is not the same as energy sent to the grid."))
    _prefer_the_grid(by_flow)
    _find_positive_exports(by_flow)
    # A net series with no label shows by its sign only if it crosses zero; otherwise the sum gives it away.
    for flow in (Flow.DELIVERED, Flow.RECEIVED):
        for series in list(by_flow[flow]):
            if series.channel.flow is Flow.UNKNOWN and _is_net(series, by_flow):
                by_flow[flow].remove(series)
    return by_flow


def _prefer_the_grid(by_flow: dict[Flow, list[Series]]) -> None:
    """A solar monitor gives the home's use, the panels' output and the net. Only the net crosses the meter."""
    used, made, net = (by_flow[flow] for flow in (Flow.DELIVERED, Flow.PRODUCED, Flow.NET))
    if not (used and made and net) or any(series.channel.flow is Flow.DELIVERED for series in used):
        return
    if net[0].minutes.max() >= SHORTEST_DAY:
        return
    if _adds_up(net[0], [made[0], replace(used[0], amount=-used[0].amount)]):
        net[0] = replace(net[0], amount=-net[0].amount)
    used.clear()


def _find_positive_exports(by_flow: dict[Flow, list[Series]]) -> None:
    """Of two positive series with no label, the one that a net series takes from the other is received."""
    if by_flow[Flow.RECEIVED] or not by_flow[Flow.NET]:
        return
    for used, sent in permutations(by_flow[Flow.DELIVERED], 2):
        if _adds_up(by_flow[Flow.NET][0], [used, replace(sent, amount=-sent.amount)]):
            by_flow[Flow.DELIVERED].remove(sent)
            by_flow[Flow.RECEIVED].append(sent)
            return


def _is_net(series: Series, by_flow: dict[Flow, list[Series]]) -> bool:
    return any(
        _adds_up(series, [delivered, replace(received, amount=-np.abs(received.amount))])
        for delivered in by_flow[Flow.DELIVERED]
        for received in by_flow[Flow.RECEIVED]
        if series is not delivered and series is not received and received.amount.any()
    )


def _amounts_at(start: Integers, series: Series) -> tuple[Integers, np.ndarray]:
    """A series' amount at each start, zero where it has none, and where it has one."""
    rows = np.minimum(np.searchsorted(series.start, start), len(series.start) - 1)
    present = series.start[rows] == start
    return np.where(present, series.amount[rows], 0), present


def _adds_up(total: Series, parts: list[Series]) -> bool:
    summed = sum(_amounts_at(total.start, part)[0] for part in parts)
    return bool(np.mean(np.abs(total.amount - summed) <= _ROUNDING_UKWH * len(parts)) > 0.98)


def _disagree(one: Series, other: Series) -> bool:
    amounts, shared = _amounts_at(one.start, other)
    if not shared.any() or _tier([one]) != _tier([other]):
        return False
    return bool(np.mean(np.abs(one.amount - amounts)[shared] > _ROUNDING_UKWH) > 0.1)


def _one_of(several: list[Series], job: Job) -> Usage:
    """Series of one flow as one, held in `delivered_ukwh`: parts are added, pieces joined, rivals asked about."""
    parts = [series for series in several if series.channel.part]
    if parts:
        several = [series for series in several if not series.channel.part] or [_sum(parts, job)]
    if any(_disagree(*pair) for pair in combinations(several, 2)):
        totals = [s for s in several if len(several) > 2 and _adds_up(s, [o for o in several if o is not s])]
        # Beside what a solar home consumed, what it took from the grid is what is billed.
        labelled = [series for series in several if series.channel.flow is Flow.DELIVERED]
        several = labelled if len(labelled) == 1 else totals[:1] or [_ask_which(several, job)]
    return merge_all([Usage(s.start, s.minutes, s.offset, s.amount, np.zeros_like(s.amount)) for s in several])


def _sum(parts: list[Series], job: Job) -> Series:
    if len(parts) == 1:
        return parts[0]
    job.warn(_("We added up the parts of the usage, such as on-peak and off-peak, or the two mains."))
    start, rows = np.unique(np.concatenate([part.start for part in parts]), return_index=True)
    minutes = np.concatenate([part.minutes for part in parts])[rows]
    minutes[:-1] = np.minimum(minutes[:-1], np.diff(start))
    offset = np.concatenate([part.offset for part in parts])[rows]
    return Series(start, minutes, offset, np.sum([_amounts_at(start, p)[0] for p in parts], axis=0), parts[0].channel)


def _ask_which(rivals: list[Series], job: Job) -> Series:
    names = [s.channel.label or _("Series %(number)s") % {"number": n} for n, s in enumerate(rivals, 1)]
    choices = [
        (str(number), _("%(name)s: %(kwh)s kWh in all") % {"name": name, "kwh": show_kwh(series.amount.sum())})
        for number, (name, series) in enumerate(zip(names, rivals, strict=True), 1)
    ]
    sample = rivals[0].take(slice(SAMPLE_ROWS))
    columns = [[show_kwh(amount) for amount in _amounts_at(sample.start, series)[0]] for series in rivals]
    rows = list(zip(map(show_time, sample.start + sample.offset), *columns, strict=True))
    question = _("More than one column in this file could be your electricity use. Which is it?")
    return rivals[int(job.ask("column", question, choices, [[_("Time"), *names], *rows])) - 1]


def _spread(source: Usage, onto: Usage) -> Integers:
    """The energy of `source` that falls in each row of `onto`."""
    if np.array_equal(source.start, onto.start):
        return source.delivered_ukwh
    edges = np.column_stack((source.start, source.start + source.minutes)).ravel()
    total = np.cumsum(source.delivered_ukwh)
    so_far = np.column_stack((total - source.delivered_ukwh, total)).ravel()
    before, after = (np.rint(np.interp(at, edges, so_far)) for at in (onto.start, onto.start + onto.minutes))
    return (after - before).astype(np.int64)


def _with_exports(main: Usage, exports: Usage, is_net: bool) -> Usage:
    if not np.array_equal(main.start, exports.start):
        # Some files give an interval under only one direction, so an export alone means that nothing was delivered.
        row = np.maximum(np.searchsorted(main.start, exports.start + exports.minutes) - 1, 0)
        touches = (main.start[row] < exports.start + exports.minutes) & (
            main.start[row] + main.minutes[row] > exports.start
        )
        alone = ~touches & (exports.delivered_ukwh > 0)
        order = np.argsort(np.concatenate((main.start, exports.start[alone])))
        start, minutes, offset, delivered = (
            np.concatenate((ours, theirs[alone]))[order]
            for ours, theirs in (
                (main.start, exports.start),
                (main.minutes, exports.minutes),
                (main.offset, exports.offset),
                (main.delivered_ukwh, -exports.delivered_ukwh * is_net),
            )
        )
        main = Usage(start, minutes, offset, delivered, delivered, warnings=main.warnings)
    received = _spread(exports, main)
    return replace(main, delivered_ukwh=main.delivered_ukwh + received * is_net, received_ukwh=received)


def _with_exports_from_net(main: Usage, net: Usage) -> Usage:
    difference = main.delivered_ukwh - _spread(net, main)
    alike = np.isin(main.start, net.start) & np.isin(main.start + main.minutes, net.start + net.minutes)
    return replace(main, received_ukwh=np.where(alike & (difference > _ROUNDING_UKWH), difference, 0))


def _stated_kw(usage: Usage, found: list[Series]) -> Floats | None:
    stated = np.full(len(usage.start), np.nan)
    for series in found:
        if series.channel.power and series.channel.flow in (Flow.UNKNOWN, Flow.DELIVERED):
            bills = series.take((series.minutes > LONGEST_DAY) & (series.amount >= 0))
            if len(bills.start):
                amounts, present = _amounts_at(usage.start, bills)
                stated = np.fmax(stated, np.where(present & (usage.minutes > LONGEST_DAY), amounts / 1e6, np.nan))
    return None if np.isnan(stated).all() else stated
