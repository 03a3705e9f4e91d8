"""Tells the member what was filled in or assumed to price their usage."""

from __future__ import annotations

import numpy as np

from estimator.usage.model.assumptions import VEHICLE_KWH_PER_DAY, Account
from estimator.usage.periods import DAYS_PER_MONTH, SHORTEST_BILL_MINUTES, Stretch
from estimator.usage.readers.clock import LONGEST_DAY
from estimator.usage.reconstruction import Reconstruction
from tariffs.engine.language import gettext as _
from tariffs.engine.language import ngettext
from tariffs.engine.load import HOUR, MINUTES_PER_DAY
from tariffs.engine.words import listed


def reconstruction_notes(built: Reconstruction) -> list[str]:
    notes = [*_gap_notes(built), *_season_notes(built), *_bill_notes(built), *_unmeasured_notes(built)]
    if built.billed_minutes(np.setdiff1d(built.cut, built.caught_up, assume_unique=True)):
        notes.append(
            _(
                "Daily and monthly totals do not show when you use power. Costs that depend on the hour or on your"
                " peak are estimates. An hourly or 15-minute file would narrow them."
            )
        )
    if built.billed_minutes(built.shaped):
        notes += _assumption_notes(built.account)
        if built.timeline.usage.received_ukwh.any():
            notes.append(_("Where the hour is not known, our assumption is that you send power back in daylight."))
    return notes


def net_note() -> str:
    return _(
        "Your usage shows only what you took less what you sent back. That settles net metering, but any other cost"
        " rests on our assumption of how much went each way. A file that lists the two apart would settle it."
    )


def _unmeasured_notes(built: Reconstruction) -> list[str]:
    notes = []
    if minutes := built.billed_minutes(built.caught_up):
        message = _(
            "The meter reported %(length)s of use late, all at once. We kept those kWh, but they do not show the hour"
            " or your peak."
        )
        notes.append(message % {"length": _length(minutes)})
    if minutes := built.billed_minutes(built.utility_estimated):
        message = _("The utility estimated %(length)s of these readings, so the bills that hold them are estimates.")
        notes.append(message % {"length": _length(minutes)})
    return notes


def demand_note(minutes: int) -> str:
    return _(
        "Readings of %(minutes)s minutes hide shorter peaks, so a charge on your highest 15 minutes is an estimate."
    ) % {"minutes": minutes}


def assumed_demand_notes(built: Reconstruction) -> list[str]:
    is_stated = all(stretch.period.stated_kw is not None for stretch in built.stretches)
    if is_stated or built.account.profile.basis == "measured" or not built.billed_minutes(built.shaped):
        return []
    if built.account.profile.height:
        return [
            _(
                "Our assumption is that your peak demand is like that of other businesses of your size. Motors, ovens"
                " or lights that run briefly can put it above the range. Type the kW from your bills to narrow it."
            )
        ]
    return [
        _(
            "Your peak demand is our assumption. Motors, ovens or lights that run briefly can make it two or three"
            " times as high, so the range is wide. Type the kW from your bills to narrow it."
        )
    ]


def _length(minutes: int) -> str:
    hours, days = round(minutes / HOUR), round(minutes / MINUTES_PER_DAY)
    months = round(days / DAYS_PER_MONTH)
    if minutes < HOUR:
        return ngettext("%(count)s minute", "%(count)s minutes", minutes) % {"count": minutes}
    if hours < 48:
        return ngettext("%(count)s hour", "%(count)s hours", hours) % {"count": hours}
    if days < 58:
        return ngettext("%(count)s day", "%(count)s days", days) % {"count": days}
    return ngettext("%(count)s month", "%(count)s months", months) % {"count": months}


def _gap_notes(built: Reconstruction) -> list[str]:
    notes = []
    if minutes := built.billed_minutes(built.gaps[built.stand_ins.like_days]):
        notes.append(_("We filled %(length)s of missing readings from similar days.") % {"length": _length(minutes)})
    minutes = built.billed_minutes(built.gaps[built.stand_ins.other_year])
    # A year is a day or two over 52 weeks, so a short history always lends that much to its own far end.
    if minutes > (2 * LONGEST_DAY if len(built.by_season) else 0):
        message = _("We filled %(length)s of missing readings from the same dates in another year.")
        notes.append(message % {"length": _length(minutes)})
    return notes


def _season_notes(built: Reconstruction) -> list[str]:
    missing = built.minutes_by_period(built.by_season)
    if not missing.any():
        return []
    names = [_("winter"), _("spring"), _("summer"), _("fall")]
    seasons = {_season(built.stretches[index]) for index in np.flatnonzero(missing).tolist()}
    message = _(
        "Your usage is missing %(length)s of the year, in %(seasons)s. We estimated that time from your other months"
        " and the usual change with the seasons, so the range is wider. A full year would narrow it."
    )
    seasons_named = listed([names[season] for season in sorted(seasons)])
    return [message % {"length": _length(int(missing.sum())), "seasons": seasons_named}]


def _season(stretch: Stretch) -> int:
    period = stretch.period
    return (period.first + (period.last - period.first) / 2).month % 12 // 3


def _bill_notes(built: Reconstruction) -> list[str]:
    """Readings that do not line up with the periods: a bill for two months, a stub, a weekly total."""
    pieces, cut = built.pieces, built.cut
    firsts = cut[np.diff(pieces.reading[cut], prepend=-1) != 0]
    edges = np.array([edge for stretch in built.stretches for edge in (stretch.start, stretch.end)])
    starts = pieces.start[firsts]
    crossed = np.searchsorted(edges, starts + pieces.whole_minutes[firsts]) > np.searchsorted(edges, starts, "right")
    notes = []
    if crossed.any():
        notes.append(_("Where one total covers more than one billing period, we shared it between them by the days."))
    usage = built.timeline.usage
    stubs = usage.start[(usage.minutes > LONGEST_DAY) & (usage.minutes < SHORTEST_BILL_MINUTES)]
    is_left_out = (stubs >= edges[0]) & (np.searchsorted(edges, stubs, side="right") % 2 == 0)
    if is_left_out.any() and usage.minutes.max() >= SHORTEST_BILL_MINUTES:
        notes.append(_("We left out a bill that is too short to count as a month."))
    return notes


def _assumption_notes(account: Account) -> list[str]:
    notes = []
    if account.profile.basis == "assumed":
        notes.append(_("We have no meter data for your kind of account, so its busy hours are our assumption."))
    elif account.profile.basis == "simulated":
        notes.append(_("Our assumption is that your hours are like those of simulated buildings of your kind."))
    if account.electric_heat is not None:
        notes.append(_("How your kind of heating changes your winter use is our assumption."))
    if account.charging:
        message = _("Our assumption is that your vehicle takes up to %(kwh)s kWh a day, %(when)s.")
        when = {
            "overnight": _("overnight"),
            "evening": _("in the evening"),
            "daytime": _("in the daytime"),
            "not_sure": _("in the evening and at night"),
        }
        notes.append(message % {"kwh": VEHICLE_KWH_PER_DAY, "when": when[account.charging]})
    return notes
