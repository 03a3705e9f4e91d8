"""Picks one meter from all that an upload holds, and joins its pieces."""

from __future__ import annotations

import numpy as np

from estimator.usage.readers.job import Job
from estimator.usage.readers.merging import merge_all
from estimator.usage.readers.questions import show_kwh
from estimator.usage.readers.roles.flows import assemble
from estimator.usage.readers.series import Flow, Series
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _
from tariffs.engine.load import MINUTES_PER_DAY, day_of

_NOT_USE = (Flow.RECEIVED, Flow.GENERATED, Flow.PRODUCED)
Piece = tuple[str, list[Series]]
"""A meter's id, empty if the file gives none, and its series in one file."""


def one_meter(files: list[list[Series]], job: Job) -> Usage:
    pieces = [(meter, assemble(found, job)) for meter, found in _pieces(files, job)]
    ids = list(dict.fromkeys(meter for meter, _usage in pieces if meter))
    if len(ids) > 1:
        meters = [merge_all([usage for meter, usage in pieces if meter == one]) for one in ids]
        if any(_side_by_side(one, other) for n, one in enumerate(meters) for other in meters[:n]):
            chosen = _ask_which(ids, meters, job)
            job.warn(_("There is more than one meter here. We read only the one that you chose."))
            pieces = [(meter, usage) for meter, usage in pieces if meter in ("", chosen)]
        else:
            job.warn(_("These readings come under more than one meter number. We read them as one history."))
    return merge_all([usage for _meter, usage in pieces])


def _pieces(files: list[list[Series]], job: Job) -> list[Piece]:
    """Exports that come in a file of their own join the same meter's use."""
    pieces = [
        (meter, [series for series in found if series.channel.meter == meter])
        for found in files
        for meter in dict.fromkeys(series.channel.meter for series in found)
    ]
    with_use: list[Piece] = []
    without: list[Piece] = []
    for piece in pieces:
        (without if all(series.channel.flow in _NOT_USE for series in piece[1]) else with_use).append(piece)
    for meter, exports in without:
        homes = [found for other, found in with_use if other == meter]
        for found in homes:
            first, last = min(s.start[0] for s in found), max(s.start[-1] for s in found)
            during = [series.take((series.start >= first) & (series.start <= last)) for series in exports]
            found.extend(series for series in during if len(series.start))
        if not homes:
            job.warn(_("We skipped a meter that shows only energy produced or sent out."))
    return with_use or without[:1]


def _side_by_side(one: Usage, other: Usage) -> bool:
    """Two meters, rather than a meter and its replacement or one meter under two names."""
    ends = [int(usage.start[-1] + usage.minutes[-1]) for usage in (one, other)]
    overlap = min(ends) - max(one.start[0], other.start[0])
    shortest = min(ends[0] - one.start[0], ends[1] - other.start[0])
    if overlap <= min(MINUTES_PER_DAY, shortest // 2):
        return False
    _starts, ours, theirs = np.intersect1d(one.start, other.start, assume_unique=True, return_indices=True)
    same = np.array_equal(one.delivered_ukwh[ours], other.delivered_ukwh[theirs])
    return not (same and one.delivered_ukwh[ours].any())


def _ask_which(ids: list[str], meters: list[Usage], job: Job) -> str:
    numbers = [str(number) for number in range(1, len(ids) + 1)]
    answer = job.choices.get("meter", "").strip()
    if answer not in numbers:
        for meter in ids:
            if answer and answer.lower().lstrip("0") in (meter, meter.rpartition("/")[2].lstrip("0")):
                return meter
    rows = [
        [
            _("Meter %(number)s") % {"number": number},
            str(day_of(int(usage.clock[0]))),
            str(day_of(int(usage.clock[-1] + usage.minutes[-1]) - 1)),
            show_kwh(usage.delivered_ukwh.sum()),
        ]
        for number, usage in zip(numbers, meters, strict=True)
    ]
    label = _("%(meter)s: %(kwh)s kWh from %(first)s to %(last)s")
    labels = [label % dict(zip(("meter", "first", "last", "kwh"), row, strict=True)) for row in rows]
    question = _("There are %(count)s meters here. Which one should we use?") % {"count": len(ids)}
    headings = [_("Meter"), _("From"), _("To"), _("kWh")]
    return ids[int(job.ask("meter", question, list(zip(numbers, labels, strict=True)), [headings, *rows])) - 1]
