"""Parts the series of an upload by file and by meter, and gives those of each piece their roles."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.questions import show_kwh
from estimator.usage.readers.roles.entries import list_as
from estimator.usage.readers.roles.evidence import agree, comes_by_night, follows_the_sun, has_hours, tier
from estimator.usage.readers.roles.flows import Metered, give_roles
from estimator.usage.readers.series import Flow, Kind, Series
from tariffs.engine.language import gettext as _

_MADE = (Flow.GENERATED, Flow.PRODUCED)
_STRAY_UKWH = 100_000
_OfAMeter = tuple[str, list[Series]]


@dataclass(frozen=True, eq=False)
class Piece:
    """One meter in one file."""

    meter: str
    """Its id. Empty if the file gives none."""
    metered: Metered
    job: Job
    """Its own warnings and ledger, which matter only if its meter is the one that is used."""
    only_sends: bool = False
    """It shows only exports, which its usage holds as delivered."""


def pieces_of(files: list[list[Series]], job: Job) -> list[Piece]:
    """Exports that come in a file of their own join the same meter's use."""
    with_use: list[_OfAMeter] = []
    without: list[_OfAMeter] = []
    for found in files:
        for meter in dict.fromkeys(series.channel.meter for series in found):
            own = [series for series in found if series.channel.meter == meter]
            if readings := _readings_among(own):
                (without if all(map(_goes_out, readings)) else with_use).append((meter, own))
    if not with_use:
        # In summer, every day of a solar home's net can be below zero.
        signed = [(meter, own) for meter, own in without if all(map(_may_be_a_net, own))]
        with_use = [(meter, [_as_net(series) for series in own]) for meter, own in signed]
        without = [each for each in without if each not in signed]
    with_use = _side_by_side_joined(with_use, job)
    if not with_use:
        raise Unusable(_("This file holds only energy that was produced or sent to the grid, and none that was used."))
    senders = []
    for meter, outward in without:
        homes = [found for other, found in with_use if other == meter or not (other and meter)]
        left = [series for series in outward if not _join(series, homes)]
        sends = sum(abs(int(series.amount.sum())) for series in left) > _STRAY_UKWH
        if sends and not homes and all(series.channel.flow not in _MADE for series in left):
            senders.append(_piece(meter, [_as_use(series) for series in left], job, only_sends=True))
            continue
        for series in left:
            list_as(job, series, "none", _("Energy produced or sent out, with no use beside it."))
            message = _("We skipped a meter that shows only energy produced or sent out: %(kwh)s kWh.")
            job.warn(message % {"kwh": show_kwh(abs(series.amount.sum()))})
    return [*(_piece(meter, found, job) for meter, found in with_use), *senders]


def _side_by_side_joined(found: list[_OfAMeter], job: Job) -> list[_OfAMeter]:
    """Files with different things for the same days, such as kWh and kW, are read as if they were columns of one."""
    joined: list[_OfAMeter] = []
    for meter, own in found:
        twins = [theirs for other, theirs in joined if other == meter and _share_their_days(own, theirs)]
        if home := next((theirs for theirs in twins if _are_different_things(own, theirs, job)), None):
            home += own
        else:
            joined.append((meter, own))
    return joined


def _readings_among(found: list[Series]) -> list[Series]:
    return [series for series in found if series.channel.kind in (Kind.ENERGY, Kind.UNNAMED)]


def _share_their_days(one: list[Series], other: list[Series]) -> bool:
    firsts = [min(series.start[0] for series in found) for found in (one, other)]
    pasts = [max(series.start[-1] + series.minutes[-1] for series in found) for found in (one, other)]
    return bool(min(pasts) - max(firsts) >= 0.9 * (max(pasts) - min(firsts)))


def _are_different_things(newer: list[Series], older: list[Series], job: Job) -> bool:
    """And not the same readings downloaded again, perhaps corrected or at another resolution."""
    ours, theirs = _readings_among(newer), _readings_among(older)
    if any(map(_is_named_energy, ours)) != any(map(_is_named_energy, theirs)):
        unnamed = theirs if any(map(_is_named_energy, ours)) else ours
        if len(set(map(tier, [*ours, *theirs]))) == 1:
            return True
        return not any(map(has_hours, unnamed)) and all(series.channel.power for series in unnamed)
    pairs = [(one, other) for one in ours for other in theirs if tier(one) == tier(other)]
    if not pairs or any(agree(*pair) or pair[0].channel.register or pair[1].channel.register for pair in pairs):
        return False
    if any(map(follows_the_sun, ours)) != any(map(follows_the_sun, theirs)):
        return True
    if {_sort_of(series) for series in ours}.isdisjoint(map(_sort_of, theirs)):
        return True
    message = _(
        "Two files give different amounts for the same days: %(older)s kWh, and %(newer)s in the newer one. If they "
        "are two meters, upload only one at a time."
    )
    job.warn(message % {"newer": show_kwh(pairs[0][0].amount.sum()), "older": show_kwh(pairs[0][1].amount.sum())})
    return False


def _is_named_energy(series: Series) -> bool:
    return series.channel.kind is Kind.ENERGY and not series.channel.power


def _sort_of(series: Series) -> tuple[Flow, str]:
    return series.channel.flow, "" if series.channel.whole else series.channel.words


def _may_be_a_net(series: Series) -> bool:
    return series.channel.flow is Flow.UNKNOWN and not has_hours(series)


def _as_net(series: Series) -> Series:
    return replace(series, channel=replace(series.channel, flow=Flow.NET))


def _goes_out(series: Series) -> bool:
    if series.channel.flow is Flow.UNKNOWN:
        return series.amount.max() <= 0 > series.amount.min() and not comes_by_night(series)
    return series.channel.flow in (Flow.RECEIVED, *_MADE)


def _join(outward: Series, homes: list[list[Series]]) -> bool:
    """Adds it to each file of use that has the same days."""
    joined = False
    for found in homes:
        first = min(series.start[0] for series in found)
        past = max(series.start[-1] + series.minutes[-1] for series in found)
        during = outward.take((outward.start >= first) & (outward.start < past))
        if len(during.start):
            found.append(during)
            joined = True
    return joined


def _as_use(series: Series) -> Series:
    return replace(series, amount=np.abs(series.amount), channel=replace(series.channel, flow=Flow.UNKNOWN))


def _piece(meter: str, found: list[Series], job: Job, *, only_sends: bool = False) -> Piece:
    own_job = replace(job, warnings={}, ledger=[])
    return Piece(meter, give_roles(found, own_job), own_job, only_sends)
