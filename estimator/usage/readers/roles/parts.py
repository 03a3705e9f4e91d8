"""Makes one series of those that are one usage: its pieces, its copies, and parts that take turns or add up."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from estimator.usage.readers.job import Job
from estimator.usage.readers.merging import merge_all
from estimator.usage.readers.roles.entries import list_as, name_of
from estimator.usage.readers.roles.evidence import (
    added,
    agree,
    amounts_at,
    amounts_within,
    follows_the_sun,
    signs_that_add_up,
    take_turns,
    tier,
)
from estimator.usage.readers.series import Flow, Kind, Series
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _


def as_usage(series: Series) -> Usage:
    """With its amounts, whichever way they go, as the delivered ones."""
    nothing = np.zeros_like(series.amount)
    return Usage(series.start, series.minutes, series.offset, series.amount, nothing, estimated=series.estimated)


def gathered(several: list[Series], job: Job, *, may_export: bool = False) -> list[Series]:
    """What is left are rivals. With `may_export`, a series that follows the sun is not taken for a part."""
    if len(several) < 2:
        return several

    def stands_apart(series: Series) -> bool:
        is_unlabelled = series.channel.flow is Flow.UNKNOWN and not series.channel.part
        return may_export and is_unlabelled and follows_the_sun(series)

    joined = _joined([each for each in several if not stands_apart(each)], job)
    several = _without_parts_of_totals([*joined, *filter(stands_apart, several)], stands_apart, job)
    groups: list[list[Series]] = []
    for series in sorted(several, key=lambda each: not each.channel.part):
        home = next((group for group in groups if not stands_apart(group[0]) and _belongs(series, group)), None)
        if home is None or stands_apart(series):
            groups.append([series])
        else:
            home.append(series)
    sums = list(map(sum_of, groups))
    if len({group[0].channel.parted_by for group in groups if len(group) > 1}) > 1:
        sums = _joined([replace(each, channel=replace(each.channel, part=False)) for each in sums], job)
    return sorted(sums, key=name_of)


def sum_of(parts: list[Series]) -> Series:
    if len(parts) == 1:
        return parts[0]
    named = min(parts, key=lambda part: (part.channel.kind is not Kind.ENERGY, part.channel.flow is Flow.UNKNOWN))
    total = added(parts, replace(named.channel, is_sum=True, whole=False))
    if all(part.channel.register for part in parts):
        # Where one running total lacks a rise, the sum is not known either.
        return total.take(np.logical_and.reduce([amounts_at(total.start, part)[1] for part in parts]))
    return total


def _belongs(series: Series, group: list[Series]) -> bool:
    alike = (each.channel.part and each.channel.parted_by == series.channel.parted_by for each in group)
    if series.channel.part and all(alike) and all(tier(each) == tier(series) for each in group):
        return True
    return all(take_turns(series, each) for each in group)


def _joined(several: list[Series], job: Job) -> list[Series]:
    """Those that agree wherever they meet are pieces or copies of one series."""
    joined: list[Series] = []
    for series in several:
        twin = next((each for each in joined if _are_one(each, series)), None)
        if twin is None:
            joined.append(series)
        else:
            joined[joined.index(twin)] = _merged(twin, series, job)
    return joined


def _are_one(one: Series, other: Series) -> bool:
    """Two parts with the same rows can be alike by chance, as the two legs of a service are."""
    if one.channel.part and other.channel.part and np.array_equal(one.start, other.start):
        return one.channel.register != other.channel.register and agree(one, other)
    return agree(one, other)


def _merged(one: Series, other: Series, job: Job) -> Series:
    first, second = sorted((one, other), key=lambda each: (tier(each), each.channel.register, -len(each.start)))
    if amounts_within(second.start, second.minutes, first)[1].all():
        list_as(job, second, "copy", _("It repeats %(name)s.") % {"name": name_of(first)})
        return first
    usage = merge_all([as_usage(one), as_usage(other)])
    for warning in usage.warnings:
        job.warn(warning)
    channel = replace(first.channel, part=one.channel.part and other.channel.part)
    return Series(
        usage.start, usage.minutes, usage.offset, usage.delivered_ukwh, channel, usage.estimated, (one, other)
    )


def _without_parts_of_totals(several: list[Series], may_be_exports: Callable[[Series], bool], job: Job) -> list[Series]:
    kept = list(several)
    for total in sorted(several, key=lambda each: -abs(int(each.amount.sum()))):
        while total in kept:
            others = [each for each in kept if each is not total]
            signs = signs_that_add_up(total, others, (0, 1))
            if signs is None:
                break
            parts = [each for each, sign in zip(others, signs, strict=True) if sign]
            sunny = filter(may_be_exports, parts)
            if any(not take_turns(part, other) for part in sunny for other in parts if other is not part):
                break  # Delivered is also the sum of the net and the exports.
            from_the_grid = [part for part in parts if part.channel.flow is Flow.DELIVERED and not part.channel.part]
            if len(from_the_grid) == 1 and total.channel.flow is Flow.UNKNOWN:
                not_billed = [each for each in (total, *parts) if each not in from_the_grid]
                for each in not_billed:
                    list_as(
                        job, each, "copy", _("It holds your own generation. You are billed for what was delivered.")
                    )
                kept = [each for each in kept if each not in not_billed]
                break
            if tier(total) > min(map(tier, parts)):
                list_as(job, total, "copy", _("It is the sum of other columns."))
                kept = [sum_of(parts), *(each for each in others if each not in parts)]
                break
            for part in parts:
                list_as(job, part, "part", _("It is counted in %(name)s.") % {"name": name_of(total)})
            is_named = any(each.channel.kind is Kind.ENERGY for each in (total, *parts))
            channel = replace(total.channel, kind=Kind.ENERGY if is_named else Kind.UNNAMED, part=False, whole=True)
            kept = [replace(each, channel=channel) if each is total else each for each in kept if each not in parts]
    return kept
