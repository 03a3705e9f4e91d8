"""How old the rates behind a result are, and what it leaves out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date

from estimator.advice.account import Account, Costed
from estimator.advice.calling import with_phone
from tariffs.engine.book import Rates
from tariffs.engine.charge import PER_KW
from tariffs.engine.days import MONTHS
from tariffs.engine.language import gettext as _
from tariffs.engine.language import ngettext
from tariffs.engine.tariff import Tariff
from tariffs.engine.totals import Closing
from tariffs.engine.words import listed, long_date


def account_notes(account: Account, tariffs: Sequence[Tariff]) -> list[str]:
    """`tariffs` is every version that the result rests on."""
    rates = account.rates
    charges_demand = any(charge.per in PER_KW for tariff in tariffs for charge in tariff.charges)
    return [
        *rate_notes(rates, tariffs, account.pricer.closing),
        *_unknown_riders(rates),
        *(account.span.notes if charges_demand else account.span.energy_notes),
        *account.assumptions,
    ]


def rate_notes(rates: Rates, tariffs: Sequence[Tariff], closing: Closing) -> list[str]:
    return [
        *_age(rates, tariffs),
        *_lapsed(rates.day, tariffs),
        *_adjustments(rates, tariffs, closing),
        *_coming(rates, tariffs),
    ]


def blank_notes(account: Account, costed: Costed) -> list[str]:
    labels: dict[str, list[str]] = {}
    for blank in costed.priced.blanks:
        if blank.key not in account.answers.given:
            labels.setdefault(blank.key, []).append(f"“{blank.charge.label}”")
    message = _("You did not give the %(noun)s, so %(charges)s may be missing or wrong.")
    return [
        message % {"noun": account.rates.questions[key].noun, "charges": listed(dict.fromkeys(charges))}
        for key, charges in labels.items()
    ]


def ended_rider_notes(account: Account) -> list[str]:
    message = _("%(code)s is not in force, so we left it off your bills.")
    return [message % {"code": code} for code in account.ended_riders]


def _age(rates: Rates, tariffs: Sequence[Tariff]) -> Iterator[str]:
    day = rates.day
    starts = sorted(tariff.starts for tariff in tariffs if tariff.kind != "rider")
    figures = {"day": long_date(day), "first": long_date(starts[0]), "last": long_date(starts[-1])}
    if starts[0] == starts[-1]:
        sentence = _("Priced at the rates we hold for %(day)s, which took effect on %(first)s.")
    else:
        sentence = _("Priced at the rates we hold for %(day)s, which took effect between %(first)s and %(last)s.")
    confirmed = rates.book.rates_confirmed_on
    if confirmed and starts[0] < confirmed <= day:
        still_stand = _("On %(day)s, the co-op confirmed that its rates still stand.") % {"day": long_date(confirmed)}
        yield f"{sentence % figures} {still_stand}"
        return
    years = years_between(starts[-1], day)
    old = ngettext(
        "They are over %(years)d year old, so check with the co-op that they still stand.",
        "They are over %(years)d years old, so check with the co-op that they still stand.",
        years,
    )
    yield " ".join([sentence % figures, *([with_phone(old % {"years": years}, rates.book.phone)] if years else [])])


def years_between(first: date, last: date) -> int:
    return last.year - first.year - ((last.month, last.day) <= (first.month, first.day)) if last > first else 0


def _lapsed(day: date, tariffs: Sequence[Tariff]) -> Iterator[str]:
    for tariff in tariffs:
        if tariff.lapses and tariff.lapses < day:
            message = _(
                "%(name)s (%(code)s): last set on %(day)s, for a period that has run out. We carry that value on."
            )
            yield message % {"name": tariff.name, "code": tariff.code, "day": long_date(tariff.starts)}


def _adjustments(rates: Rates, tariffs: Sequence[Tariff], closing: Closing) -> Iterator[str]:
    schedules = [tariff.code for tariff in tariffs if tariff.kind == "schedule"]
    for adjustment in closing.adjustments_on(schedules):
        factor = adjustment.factor_on(rates.day)
        if factor is None and adjustment.per == "bill":
            message = _("%(name)s (%(code)s): not entered, so it is left out. It is a percentage of the whole bill.")
            yield message % {"name": adjustment.name, "code": adjustment.code}
        elif factor is None:
            message = _(
                "%(name)s (%(code)s): not entered, so it is left out. It can raise or lower the price of every kWh."
            )
            yield message % {"name": adjustment.name, "code": adjustment.code}
        elif adjustment.is_stale(factor, rates.day):
            message = _("%(name)s (%(code)s): we use the last value entered, from %(day)s.")
            yield message % {"name": adjustment.name, "code": adjustment.code, "day": long_date(factor.starts)}
    yield from seasonal_gaps(closing, schedules)


def seasonal_gaps(closing: Closing, schedules: Sequence[str]) -> Iterator[str]:
    for adjustment in closing.adjustments_on(schedules):
        if months := closing.months_without_their_own(adjustment):
            message = _(
                "%(name)s changes with the seasons, and the last year has no value for %(months)s. We use the latest "
                "value in its place."
            )
            yield message % {"name": adjustment.name, "months": listed(_(MONTHS[month - 1]) for month in months)}


def _coming(rates: Rates, tariffs: Sequence[Tariff]) -> Iterator[str]:
    used = {tariff.code for tariff in tariffs}
    coming = [version for version in rates.later_versions() if version.code in used]
    if coming:
        soonest = min(version.starts for version in coming)
        names = listed(version.name for version in coming if version.starts == soonest)
        message = _("New rates for %(names)s start on %(day)s, and are not counted here.")
        yield message % {"names": names, "day": long_date(soonest)}


def _unknown_riders(rates: Rates) -> Iterator[str]:
    ever_in_force = {version.code for version in rates.book.tariffs if version.starts <= rates.day}
    unknown = {
        f"{version.name} ({version.code})": None
        for version in rates.later_versions()
        if version.offer == "always" and version.code not in ever_in_force
    }
    if unknown:
        message = _("Left out, because we know no value for %(day)s: %(names)s.")
        yield message % {"day": long_date(rates.day), "names": listed(unknown)}
