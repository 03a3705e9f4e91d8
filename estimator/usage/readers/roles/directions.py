"""Sorts a meter's series by the way that their energy goes: by their labels, their signs, their sums and the sun."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from estimator.usage.readers.job import Job
from estimator.usage.readers.questions import show_kwh
from estimator.usage.readers.roles.entries import list_as, name_of
from estimator.usage.readers.roles.evidence import (
    added,
    amounts_at,
    comes_by_night,
    dips_in_the_sun,
    follows_the_sun,
    has_hours,
    holds,
    in_the_dark,
    last_digit_ukwh,
    negated,
    signs_that_add_up,
    tier,
)
from estimator.usage.readers.roles.parts import gathered, sum_of
from estimator.usage.readers.series import Flow, Kind, Series
from tariffs.engine.language import gettext as _


@dataclass
class Directions:
    """Received and produced amounts are positive."""

    delivered: list[Series] = field(default_factory=list)
    received: list[Series] = field(default_factory=list)
    net: list[Series] = field(default_factory=list)
    produced: list[Series] = field(default_factory=list)


def sort_by_direction(energy: list[Series], job: Job) -> Directions:
    found = Directions()
    has_exports = any(series.channel.flow is Flow.RECEIVED for series in energy)
    has_named_use = any(each.channel.kind is Kind.ENERGY and each.amount.max() > 0 for each in energy)
    for series in energy:
        flow = _flow_of(series, energy, has_named_use=has_named_use)
        if flow is Flow.PRODUCED or (flow is Flow.GENERATED and has_exports):
            found.produced.append(_positive(series))
        elif flow in (Flow.RECEIVED, Flow.GENERATED):
            found.received.append(_positive(series))
        elif flow is Flow.NET:
            found.net.append(series)
        else:
            found.delivered.append(
                _turned_over(series, job) if series.amount.max() <= 0 > series.amount.min() else series
            )
    found.received = gathered(found.received, job)
    found.net = gathered(found.net, job)
    found.delivered = gathered(found.delivered, job, may_export=not found.received)
    _hold_labels_against_the_sun(found, job)
    is_proved = _prove_by_the_net(found, job)
    if not is_proved and not found.produced:
        _hold_use_against_the_net(found)
    if not is_proved and found.net and not found.delivered:
        found.net = [_turned_over(net, job) if _is_upside_down(net) else net for net in found.net]
    if not is_proved:
        for series in found.received:
            if series.channel.flow is Flow.GENERATED:
                message = _("We took the generation in this file, %(kwh)s kWh, to be energy sent to the grid.")
                job.warn(message % {"kwh": show_kwh(series.amount.sum())})
    _settle_production(found, job)
    return found


def _hold_labels_against_the_sun(found: Directions, job: Job) -> None:
    if len(found.received) != 1 or not has_hours(sent := found.received[0]):
        return
    if len(found.net) == 1 and not found.delivered and found.net[0].amount.min() >= 0:
        # A true net would go below zero where this stays at it.
        while_sending = amounts_at(sent.start[sent.amount > 0], found.net[0])[0]
        if np.count_nonzero(while_sending == 0) > 0.2 * len(while_sending):
            found.delivered.append(_as(found.net.pop(), Flow.DELIVERED))
    if len(found.delivered) != 1:
        return
    use = found.delivered[0]
    if follows_the_sun(use) and comes_by_night(sent):
        found.delivered, found.received = [_as(sent, Flow.DELIVERED)], [_as(use, Flow.RECEIVED)]
        job.warn(_("The power that this file calls received comes by night, so we took it to be what you used."))
    elif sent.channel.flow is Flow.GENERATED and use.channel.flow is Flow.UNKNOWN and _is_the_whole_home(use, sent):
        found.produced.append(found.received.pop())


def _flow_of(series: Series, energy: list[Series], *, has_named_use: bool) -> Flow:
    lowest, highest = series.amount.min(), series.amount.max()
    if series.channel.flow is not Flow.UNKNOWN or lowest >= 0:
        return series.channel.flow
    if highest > 0:
        is_a_stray = has_named_use and series.channel.kind is Kind.UNNAMED and not _balances(series, energy)
        return Flow.UNKNOWN if series.channel.part or is_a_stray else Flow.NET
    # Some monitors write all use as negative, and that comes by night too.
    if comes_by_night(series) and not has_named_use:
        return Flow.UNKNOWN
    is_balance = _balances(series, energy) and any(
        each.amount.max() <= 0 and each.amount.sum() < series.amount.sum() for each in energy
    )
    return Flow.NET if is_balance else Flow.RECEIVED


def _hold_use_against_the_net(found: Directions) -> None:
    """What was delivered is never less than the net, and by night it is the same."""
    for net in list(found.net):
        alike = [each for each in found.delivered if tier(each) == tier(net)]
        candidates = [[each] for each in alike] + [alike] * (len(alike) > 1)
        holding = [parts for parts in candidates if holds(sum_of(parts), net)]
        if proved := next((parts for parts in holding if _is_often_the_same(net, sum_of(parts))), None):
            others = [each for each in found.delivered if each not in proved]
            found.delivered = [_as(sum_of(proved), Flow.DELIVERED), *others]
        elif holding and not has_hours(net):
            found.delivered = [_as_energy(each) if each in holding[0] else each for each in found.delivered]
        elif net.channel.flow is Flow.UNKNOWN and any(each.channel.kind is Kind.ENERGY for each in alike):
            # Only its sign marks it as a net, and it is the net of nothing here. It may be another meter's.
            found.net.remove(net)
            found.delivered.append(net)
        elif net.channel.flow is Flow.NET and not holding:
            # A column that is sometimes less than the net is not what was delivered.
            unproved = [each for each in alike if each.channel.flow is Flow.UNKNOWN and not each.channel.whole]
            found.delivered = [_as_unnamed(each) if each in unproved else each for each in found.delivered]


def _is_often_the_same(net: Series, delivered: Series) -> bool:
    is_close = np.abs(amounts_at(net.start, delivered)[0] - net.amount) <= last_digit_ukwh(net)
    return bool(np.mean(is_close & (net.amount > last_digit_ukwh(net))) > 0.2)


def _balances(series: Series, energy: list[Series]) -> bool:
    return signs_that_add_up(series, [each for each in energy if each is not series], (0, 1, -1)) is not None


def _positive(series: Series) -> Series:
    return replace(series, amount=np.abs(series.amount)) if series.amount.min() < 0 else series


def _is_upside_down(net: Series) -> bool:
    """A net series that is negative all through the night counts exports as positive."""
    night = net.amount[in_the_dark(net)]
    return has_hours(net) and len(night) > 3 and bool(np.mean(night < 0) > 0.9)


def _turned_over(series: Series, job: Job) -> Series:
    job.warn(_("This file writes the power that you used as negative, so we turned its signs over."))
    return negated(series)


def _prove_by_the_net(found: Directions, job: Job) -> bool:
    """Where a net series is some of the others less the rest, that says which way each of them goes."""
    others = [*found.delivered, *found.received, *found.produced]
    unsigned = [each for each in found.delivered if each.channel.flow is Flow.UNKNOWN] if found.received else []
    for net in (*found.net, *sorted(unsigned, key=lambda each: each.amount.sum())):
        terms = [each for each in others if each is not net]
        signs = signs_that_add_up(net, terms, (0, 1, -1))
        if not signs or not {1, -1} <= set(signs):
            continue
        taken = [each for each, sign in zip(terms, signs, strict=True) if sign > 0]
        given = [each for each, sign in zip(terms, signs, strict=True) if sign < 0]
        outward = (*found.received, *found.produced)
        is_reversed = all(each in outward for each in taken) or (_is_upside_down(net) and not set(given) & set(outward))
        if is_reversed:
            taken, given = given, taken
        if set(taken) & set(outward):
            continue
        if net in found.delivered:
            found.delivered.remove(net)
        else:
            found.net.remove(net)
        if net.channel.flow is Flow.UNKNOWN and not has_hours(net) and not set(given) & set(outward):
            # One column less another may as well be use against a budget, so the member says what they are.
            list_as(job, net, "copy", _("It is the difference between other columns."))
            found.delivered = [_as_energy(each) if each in (*taken, *given) else each for each in found.delivered]
            return True
        found.delivered = [each for each in found.delivered if each not in (*taken, *given)]
        if set(given) & set(found.produced):
            # A solar monitor gives the home's use, the panels' output and the net. Only the net crosses the meter.
            for series in taken:
                list_as(job, series, "copy", _("All that was used, with your own generation."))
            found.net.append(negated(net) if is_reversed else net)
        else:
            list_as(job, net, "copy", _("What was delivered, less what was sent out."))
            found.delivered.append(_as(sum_of(taken), Flow.DELIVERED))
            found.received = [
                *(each for each in found.received if each not in given),
                _as(sum_of(given), Flow.RECEIVED),
            ]
        return True
    return False


def _as_energy(series: Series) -> Series:
    return replace(series, channel=replace(series.channel, kind=Kind.ENERGY))


def _as_unnamed(series: Series) -> Series:
    return replace(series, channel=replace(series.channel, kind=Kind.UNNAMED))


def _as(series: Series, flow: Flow) -> Series:
    return replace(series, channel=replace(series.channel, flow=flow, kind=Kind.ENERGY, part=False))


def _settle_production(found: Directions, job: Job) -> None:
    """Production is not export. But where the use beside it is the whole home's, the grid supplied the difference."""
    if not found.produced:
        return
    made = sum_of(found.produced)
    use, *rivals = [each for each in found.delivered if each.channel.kind is Kind.ENERGY] or found.delivered or [made]
    is_the_only_use = not rivals and use.channel.flow is Flow.UNKNOWN
    if is_the_only_use and found.net and has_hours(found.net[0]):
        found.delivered.remove(use)
        list_as(job, use, "copy", _("All that was used, with your own generation."))
    elif is_the_only_use and not found.net and (_is_the_whole_home(use, made) or _says_it_is(use, made, found, job)):
        found.delivered.remove(use)
        for series in found.received:
            list_as(job, series, "copy", _("It follows from the use and the production."))
        found.received.clear()
        found.net.append(added([use, negated(made)], replace(use.channel, flow=Flow.NET, part=False)))
        job.warn(
            _(
                "This file gives all that you used and all that your panels made. We took the grid to supply the "
                "difference."
            )
        )
        return
    list_as(job, made, "part", _("What the panels made, which is not the same as what was sent to the grid."))
    if made.amount.any() and not (found.received or found.net):
        message = _(
            "We skipped the solar production, %(kwh)s kWh in %(name)s, which is not the same as energy sent to the "
            "grid."
        )
        job.warn(message % {"kwh": show_kwh(made.amount.sum()), "name": name_of(made)})


def _says_it_is(use: Series, made: Series, found: Directions, job: Job) -> bool:
    """Days and bills have no hours to show whether their use is the whole home's, so the member is asked."""
    if has_hours(use) or found.received or not made.amount.any():
        return False
    question = _("Does %(name)s include the power that your panels supplied?") % {"name": name_of(use)}
    used, net = show_kwh(use.amount.sum()), show_kwh(use.amount.sum() - made.amount.sum())
    choices = [
        ("no", _("No, it all came from the grid: %(kwh)s kWh") % {"kwh": used}),
        ("yes", _("Yes, and the grid supplied the difference: %(kwh)s kWh, net") % {"kwh": net}),
    ]
    return job.ask("whole_home", question, choices, []) == "yes"


def _is_the_whole_home(use: Series, made: Series) -> bool:
    return follows_the_sun(made) and dips_in_the_sun(use, made) is False
