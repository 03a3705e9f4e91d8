"""Picks the usage from among series that could each be it, or asks, with the figure that each choice gives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from estimator.usage.readers.job import Job
from estimator.usage.readers.questions import SAMPLE_ROWS, show_kwh, show_time
from estimator.usage.readers.roles.entries import leave_with_no_role, list_as, name_of
from estimator.usage.readers.roles.evidence import (
    amounts_at,
    amounts_within,
    follows_the_sun,
    holds,
    may_be_exports,
    tier,
)
from estimator.usage.readers.roles.parts import sum_of
from estimator.usage.readers.series import Flow, Kind, Series
from tariffs.engine.language import gettext as _

ALL = "all"
_MOST_RIVALS_WITH_EXPORTS = 4
_TOTAL_MATCHES_WITHIN = 0.005


class Choice(NamedTuple):
    used: list[Series]
    sent: Series | None = None


def choices_among(rivals: Sequence[Series], may_be_sent: Sequence[Series] = ()) -> dict[str, Choice]:
    """By the answer that picks each: `2`, `all` for their sum, or `1-2` for the first used and the second sent out."""
    numbered = {str(number): series for number, series in enumerate(rivals, 1)}
    of_use = {number: series for number, series in numbered.items() if series.channel.flow is not Flow.RECEIVED}
    choices = {number: Choice([series]) for number, series in of_use.items()}
    can_be_added = len({tier(series) for series in rivals}) == 1
    if can_be_added and len(of_use) > 1:
        choices[ALL] = Choice(list(of_use.values()))
    for sent_number, sent in numbered.items():
        if sent in may_be_sent and len(rivals) <= _MOST_RIVALS_WITH_EXPORTS:
            others = {number: series for number, series in of_use.items() if series is not sent}
            choices |= {f"{number}-{sent_number}": Choice([series], sent) for number, series in others.items()}
            if can_be_added and len(others) > 1:
                choices[f"{ALL}-{sent_number}"] = Choice(list(others.values()), sent)
    return choices


def describe(choice: Choice, count: int) -> str:
    """`count` is how many there are to choose from."""
    figures = {"name": " + ".join(map(name_of, choice.used)), "kwh": show_kwh(sum(s.amount.sum() for s in choice.used))}
    if choice.sent:
        figures |= {"other": name_of(choice.sent), "sent": show_kwh(abs(choice.sent.amount.sum()))}
        return _("%(name)s is what I used, %(kwh)s kWh, and %(other)s is what I sent out, %(sent)s kWh") % figures
    if len(choice.used) == 1:
        return _("%(name)s: %(kwh)s kWh in all") % figures
    return (_("Both, added: %(kwh)s kWh in all") if count == 2 else _("All, added: %(kwh)s kWh in all")) % figures


def pick_use(rivals: list[Series], totals: Sequence[Series], job: Job, *, exports_known: bool) -> Choice:
    """`totals` are the file's own. Each series that is not picked is listed in the ledger."""
    if len(rivals) == 1:
        return Choice(rivals)
    sunny = (
        []
        if exports_known
        else [each for each in rivals if each.channel.flow is Flow.UNKNOWN and follows_the_sun(each)]
    )
    named = [each for each in rivals if each.channel.kind is Kind.ENERGY]
    if len(named) > 1:
        for stray in (each for each in rivals if each not in named and each not in sunny):
            leave_with_no_role(job, stray)
        rivals = [each for each in rivals if each in named or each in sunny]
    if not sunny and (plain := _plainly_the_use(rivals)):
        for other in rivals:
            if other is not plain:
                _leave_beside(plain, other, job, exports_known=exports_known)
        return Choice([plain])
    may_be_sent = (
        [] if exports_known else [each for each in rivals if each.channel.flow is Flow.UNKNOWN and may_be_exports(each)]
    )
    choices = choices_among(rivals, may_be_sent)
    borne_out = [choice for choice in choices.values() if any(_matches(choice, total) for total in totals)]
    if len(borne_out) == 1:
        choice, note = borne_out[0], _("The file's own total leaves it out.")
    else:
        question = _("More than one column in this file could be your electricity use. Which is it?")
        choice, note = _ask("column", question, rivals, choices, job), _("You chose another.")
    for other in rivals:
        if other not in choice.used and other is not choice.sent:
            list_as(job, other, "none", note)
    return choice


def pick_exports(rivals: list[Series], job: Job) -> Series:
    if len(rivals) == 1:
        return rivals[0]
    choices = {str(number): Choice([series]) for number, series in enumerate(rivals, 1)} | {ALL: Choice(rivals)}
    question = _("More than one column in this file could be the power that you sent to the grid. Which is it?")
    chosen = _ask("exports", question, rivals, choices, job).used
    for other in rivals:
        if other not in chosen:
            list_as(job, other, "none", _("You chose another."))
    return sum_of(chosen)


def _plainly_the_use(rivals: list[Series]) -> Series | None:
    """The only one that is named as energy, or as delivered, or that is named as the whole and holds the others."""
    named = [each for each in rivals if each.channel.kind is Kind.ENERGY]
    if len(named) == 1:
        # Beside the parts of a usage, a column in the same unit may be one more.
        units = {each.channel.unit_scale for each in rivals if each not in named}
        is_whole = not named[0].channel.part or (named[0].channel.is_sum and named[0].channel.unit_scale not in units)
        return named[0] if is_whole else None
    delivered = [each for each in named if each.channel.flow is Flow.DELIVERED and not each.channel.part]
    if len(delivered) == 1:
        return delivered[0]
    wholes = [each for each in named if each.channel.whole and all(holds(each, other) for other in named)]
    return wholes[0] if len(wholes) == 1 and sum(each.channel.whole for each in named) == 1 else None


def _leave_beside(use: Series, other: Series, job: Job, *, exports_known: bool) -> None:
    if other.channel.part and holds(use, other):
        list_as(job, other, "part", _("It is counted in %(name)s.") % {"name": name_of(use)})
        if not np.array_equal(amounts_at(other.start, use)[0] * (other.amount != 0), other.amount):
            message = _("We took %(name)s, %(kwh)s kWh, to be part of your usage, and not on a meter of its own.")
            job.warn(message % {"name": name_of(other), "kwh": show_kwh(other.amount.sum())})
    elif exports_known and other.channel.whole and holds(other, use):
        list_as(
            job, other, "copy", _("All that was used, with your own generation. You are billed for what was delivered.")
        )
    else:
        leave_with_no_role(job, other)


def _matches(choice: Choice, total: Series) -> bool:
    def within(series: Series) -> int:
        return int(amounts_within(total.start, total.minutes, series)[0].sum())

    used, stated = sum(map(within, choice.used)), int(total.amount.sum())
    figures = [used, used - abs(within(choice.sent))] if choice.sent else [used]
    return any(abs(figure - stated) <= _TOTAL_MATCHES_WITHIN * abs(stated) for figure in figures)


def _ask(key: str, question: str, rivals: list[Series], choices: dict[str, Choice], job: Job) -> Choice:
    sample = rivals[0].take(slice(SAMPLE_ROWS))
    columns = [[show_kwh(amount) for amount in amounts_at(sample.start, series)[0]] for series in rivals]
    rows = list(zip(map(show_time, sample.start + sample.offset), *columns, strict=True))
    labels = [(value, describe(choice, len(rivals))) for value, choice in choices.items()]
    return choices[job.ask(key, question, labels, [[_("Time"), *map(name_of, rivals)], *rows])]
