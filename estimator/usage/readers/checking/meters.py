"""Joins the files of an upload into one meter's history, and asks which meter where there are several."""

from __future__ import annotations

from dataclasses import dataclass, replace

from estimator.usage.readers.checking.size import checked
from estimator.usage.readers.job import Job
from estimator.usage.readers.merging import merge_all
from estimator.usage.readers.questions import show_kwh
from estimator.usage.readers.roles.evidence import (
    added,
    agree,
    dips_in_the_sun,
    follows_the_sun,
    may_be_exports,
    signs_that_add_up,
    take_turns,
)
from estimator.usage.readers.roles.flows import with_exports
from estimator.usage.readers.roles.parts import as_usage
from estimator.usage.readers.roles.pieces import Piece, pieces_of
from estimator.usage.readers.roles.rivals import Choice, choices_among, describe
from estimator.usage.readers.series import Channel, Flow, Series
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _
from tariffs.engine.load import MINUTES_PER_DAY, day_of


@dataclass(frozen=True, eq=False)
class _Meter:
    id: str
    usage: Usage
    series: Series
    """Its delivered energy or, if it only sends power out, that."""


def one_meter(files: list[list[Series]], job: Job) -> Usage:
    return check_and_join(pieces_of(files, job), job)


def check_and_join(pieces: list[Piece], job: Job) -> Usage:
    """The meter is chosen first, so that nothing is asked about one that is left out."""
    ids = list(dict.fromkeys(piece.meter for piece in pieces if piece.meter))
    meters = _meters(ids, {piece: piece.metered.usage for piece in pieces}) if len(ids) > 1 else []
    choice = _choose(meters, job) if meters else None
    used = [meter.id for meter in meters if meter.series in choice.used] if choice else ids
    sent = [meter.id for meter in meters if choice and meter.series is choice.sent]
    usages = {
        piece: checked(piece.metered, piece.job, may_be_tiny=piece.meter in sent or (bool(choice) and len(used) > 1))
        for piece in pieces
        if piece.meter in ("", *used, *sent)
    }
    for piece in pieces:
        _hand_over(piece, job, is_used=piece in usages, is_sent=piece.meter in sent)
    if not choice:
        return merge_all(list(usages.values()))
    without_a_meter = [usage for piece, usage in usages.items() if not piece.meter]
    return merge_all([*without_a_meter, _together(_meters(used, usages), _meters(sent, usages))])


def _meters(ids: list[str], usages: dict[Piece, Usage]) -> list[_Meter]:
    meters = []
    for number, meter in enumerate(ids, 1):
        own = [piece for piece in usages if piece.meter == meter]
        usage = merge_all([usages[piece] for piece in own])
        flow = Flow.RECEIVED if all(piece.only_sends for piece in own) else Flow.UNKNOWN
        channel = Channel(flow, label=_("Meter %(number)s") % {"number": number})
        series = Series(usage.start, usage.minutes, usage.offset, usage.delivered_ukwh, channel, usage.estimated)
        meters.append(_Meter(meter, usage, series))
    return meters


def _choose(meters: list[_Meter], job: Job) -> Choice | None:
    """None where they are one history: a meter and its replacement, or one meter under two names."""
    every = [meter.series for meter in meters]
    senders = [each for each in every if each.channel.flow is Flow.RECEIVED]
    users = [each for each in every if each not in senders]
    pairs = [(one, other) for number, one in enumerate(users) for other in users[:number]]
    sunny = [each for each in users if follows_the_sun(each)]
    if not senders and not any(_side_by_side(*pair) for pair in pairs) and not (sunny and _interleave(pairs)):
        job.warn(_("These readings come under more than one meter number. We read them as one history."))
        return None
    if not job.choices.get("meter") and (settled := _settled_by_the_numbers(users, senders, sunny, job)):
        return settled
    has_own_exports = any(meter.usage.received_ukwh.any() for meter in meters)
    choice = _ask_which(
        meters, choices_among(every, senders if has_own_exports else [*senders, *filter(may_be_exports, users)]), job
    )
    for series in every:
        if series not in choice.used and series is not choice.sent:
            message = _("There is more than one meter here. We left out %(name)s, with %(kwh)s kWh, as you chose.")
            job.warn(message % {"name": series.channel.label, "kwh": show_kwh(series.amount.sum())})
    return choice


def _settled_by_the_numbers(users: list[Series], senders: list[Series], sunny: list[Series], job: Job) -> Choice | None:
    if len(users) == len(senders) == 1 and (dips_in_the_sun(users[0], senders[0]) or take_turns(users[0], senders[0])):
        job.warn(_("The power that you sent out stands under a meter of its own. We read the two together."))
        return Choice(users, senders[0])
    if senders or sunny:
        return None
    for total in users:
        signs = signs_that_add_up(total, [each for each in users if each is not total], (0, 1))
        if signs and all(signs):
            job.warn(_("One meter here is the sum of the others, so we read only that one."))
            return Choice([total])
    if all(
        take_turns(one, other) and one.amount.any() and other.amount.any()
        for number, one in enumerate(users)
        for other in users[:number]
    ):
        job.warn(_("The meters here take turns, as the periods of one meter do. We added them up."))
        return Choice(users)
    return None


def _interleave(pairs: list[tuple[Series, Series]]) -> bool:
    return any(take_turns(*pair) for pair in pairs)


def _side_by_side(one: Series, other: Series) -> bool:
    ends = [int(series.start[-1] + series.minutes[-1]) for series in (one, other)]
    overlap = min(ends) - max(one.start[0], other.start[0])
    shortest = min(ends[0] - one.start[0], ends[1] - other.start[0])
    if overlap <= min(MINUTES_PER_DAY, shortest // 2):
        return False
    return not (agree(one, other) and one.amount.any())


def _together(used: list[_Meter], sent: list[_Meter]) -> Usage:
    usage = used[0].usage
    if len(used) > 1:
        usage = as_usage(added([meter.series for meter in used]))
        received = added([replace(meter.series, amount=meter.usage.received_ukwh) for meter in used])
        usage = replace(usage, received_ukwh=received.amount, net_only=any(meter.usage.net_only for meter in used))
    for meter in sent:
        own_exports = Series(usage.start, usage.minutes, usage.offset, usage.received_ukwh, Channel())
        usage = with_exports(usage, added([meter.series, own_exports]) if usage.received_ukwh.any() else meter.series)
    return usage


def _hand_over(piece: Piece, job: Job, *, is_used: bool, is_sent: bool) -> None:
    """What was said of a meter that is left out is of no interest."""
    for entry in piece.job.ledger:
        if entry.used and not is_used:
            entry = entry.model_copy(update={"used": False, "role": "none", "note": _("It is another meter's.")})
        elif entry.role == "delivered" and is_sent:
            entry = entry.model_copy(update={"role": "received"})
        job.ledger.append(entry)
    if is_used:
        job.warnings.update(piece.job.warnings)


def _ask_which(meters: list[_Meter], choices: dict[str, Choice], job: Job) -> Choice:
    answer = job.choices.get("meter", "").strip().lower()
    if answer and answer not in choices:
        for meter in meters:
            if answer.lstrip("0") in (meter.id, meter.id.rpartition("/")[2].lstrip("0")):
                return Choice([meter.series])
    rows = [
        [
            meter.series.channel.label,
            str(day_of(int(meter.usage.clock[0]))),
            str(day_of(int(meter.usage.clock[-1] + meter.usage.minutes[-1]) - 1)),
            show_kwh(meter.series.amount.sum()),
        ]
        for meter in meters
    ]
    labels = {value: describe(choice, len(meters)) for value, choice in choices.items()}
    of_one = _("%(meter)s: %(kwh)s kWh from %(first)s to %(last)s")
    for number, row in enumerate(rows, 1):
        if str(number) in labels:
            labels[str(number)] = of_one % dict(zip(("meter", "first", "last", "kwh"), row, strict=True))
    question = _("There are %(count)s meters here. Which one should we use?") % {"count": len(meters)}
    return choices[
        job.ask("meter", question, list(labels.items()), [[_("Meter"), _("From"), _("To"), _("kWh")], *rows])
    ]
