"""Parts the series of an upload by file and by meter, and gives those of each piece their roles."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.questions import show_kwh
from estimator.usage.readers.roles.entries import list_as
from estimator.usage.readers.roles.evidence import comes_by_night
from estimator.usage.readers.roles.flows import Metered, give_roles
from estimator.usage.readers.series import Flow, Kind, Series
from tariffs.engine.language import gettext as _

_MADE = (Flow.GENERATED, Flow.PRODUCED)
_STRAY_UKWH = 100_000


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
    with_use: list[tuple[str, list[Series]]] = []
    without: list[tuple[str, list[Series]]] = []
    for found in files:
        for meter in dict.fromkeys(series.channel.meter for series in found):
            own = [series for series in found if series.channel.meter == meter]
            readings = [series for series in own if series.channel.kind in (Kind.ENERGY, Kind.UNNAMED)]
            if readings:
                (without if all(map(_goes_out, readings)) else with_use).append((meter, own))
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
