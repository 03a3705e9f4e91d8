"""Sets aside the series that add nothing: ids and counters, and the same readings in another unit."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

import numpy as np

from estimator.usage.readers.clock import SHORTEST_DAY
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.roles.entries import list_as, name_of
from estimator.usage.readers.roles.evidence import agree, has_hours, overlap, ratio, tier
from estimator.usage.readers.series import Flow, Kind, Series
from estimator.usage.readers.vocabulary import says
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR

_DOLLARS_PER_KWH = (0.02, 0.9)


def without_ids(found: list[Series], job: Job) -> list[Series]:
    """A column with no name that never changes is not energy, if another column could be."""
    unnamed = (series for series in found if series.channel.kind is Kind.UNNAMED)
    ids = [series for series in unnamed if len(series.amount) > 1 and not np.ptp(series.amount)]
    if len(ids) == len(found):
        return found
    for series in ids:
        list_as(job, series, "not_energy", _("It never changes."))
    return [series for series in found if series not in ids]


def without_copies(found: list[Series], job: Job) -> list[Series]:
    """Of two that are in proportion row by row, keeps the one that is energy."""
    kept = list(found)
    for one, other in combinations(sorted(found, key=_how_plain, reverse=True), 2):
        if one in kept and other in kept and not (one.channel.part and other.channel.part and _is_like(one, other)):
            times = ratio(one, other)
            if times and (copy := _copy_among(one, other, times)):
                original = other if copy is one else one
                list_as(job, copy, "copy", _("It follows %(name)s, row by row.") % {"name": name_of(original)})
                kept.remove(copy)
    return kept


def _how_plain(series: Series) -> tuple[bool, ...]:
    channel = series.channel
    return not channel.power, channel.kind is Kind.ENERGY, channel.unit_scale is not None, not channel.register


def _is_like(one: Series, other: Series) -> bool:
    return _how_plain(one) == _how_plain(other)


def _copy_among(plainer: Series, other: Series, times: float) -> Series | None:
    """None where both may be energy in their own right, as with two legs of a service."""
    flows = {plainer.channel.flow, other.channel.flow}
    if len(flows) == 2 and Flow.GENERATED in flows and np.isclose(times, 1):
        # A bill charges the same kWh once for their delivery, and once for their generation.
        return plainer if plainer.channel.flow is Flow.GENERATED else other
    if len(flows) == 2 and Flow.UNKNOWN not in flows:
        return None
    per_hour = HOUR / float(np.median(plainer.minutes))
    to_other_units = [1000, 1000 * per_hour, *([per_hour] if per_hour > 1 else [])]
    if plainer.channel.kind is Kind.UNNAMED or (plainer.channel.power and other.channel.kind is Kind.UNNAMED):
        # Nothing names the energy, but its power is a known number of times as large.
        if np.isclose(1 / times, to_other_units, rtol=0.01).any():
            return plainer
        return other if np.isclose(times, to_other_units, rtol=0.01).any() or plainer.channel.power else None
    if other.channel.power or other.channel.kind is Kind.UNNAMED:
        return other if times > 0 else None
    if other.channel.unit_scale is None or plainer.channel.unit_scale is None or other.channel.register:
        is_a_cost = _DOLLARS_PER_KWH[0] < times < _DOLLARS_PER_KWH[1]
        return other if not is_a_cost and times > 0 and not np.isclose(times, 1, rtol=0.01) else None
    return other if np.isclose(times, to_other_units, rtol=0.01).any() else None


def with_power_settled(found: list[Series], job: Job) -> tuple[list[Series], list[Series]]:
    """The energy, and the demand. kW is taken for energy only where no series gives that energy as finely."""
    energy = [series for series in found if not series.channel.power]
    named = [series for series in energy if series.channel.kind is Kind.ENERGY]
    demands = []
    for power in (series for series in found if series.channel.power):
        as_energy = replace(
            power, amount=power.amount * power.minutes // HOUR, channel=replace(power.channel, power=False)
        )
        same_way = [series for series in named if _goes_out(series) == _goes_out(power)]
        is_given = any(tier(series) <= tier(power) or has_hours(series) for series in same_way if _meet(series, power))
        is_a_peak = any(not agree(series, as_energy) for series in same_way if overlap(series, power))
        if power.minutes.max() >= SHORTEST_DAY or is_given or is_a_peak:
            demands.append(power)
        else:
            note = _("It gives kW, which we took as the average over each interval.")
            energy.append(replace(as_energy, channel=replace(as_energy.channel, note=note, from_power=True)))
    if not energy:
        # People write kW for kWh. The check of the whole holds that against the cost, or asks.
        misnamed = [each for each in demands if each.channel.words and not says(each.channel.words, "demand|peak|max")]
        energy = [replace(each, channel=replace(each.channel, power=False, kw_taken_as_kwh=True)) for each in misnamed]
        demands = [each for each in demands if each not in misnamed]
    if not energy:
        raise Unusable(_("This file gives demand (kW) or a single meter reading, but not the energy used (kWh)."))
    return energy, demands


def _goes_out(series: Series) -> bool:
    return (
        series.channel.flow in (Flow.RECEIVED, Flow.GENERATED, Flow.PRODUCED)
        or series.amount.max() <= 0 > series.amount.min()
    )


def _meet(one: Series, other: Series) -> bool:
    return bool(one.start[0] <= other.start[-1] and other.start[0] < one.start[-1] + one.minutes[-1])
