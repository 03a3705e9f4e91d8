"""Doubts about the rate book: its age, its gaps, and changes that are on the way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import timedelta

from estimator.advice.account import Costed
from estimator.advice.calling import with_phone
from estimator.advice.caveats import seasonal_gaps, years_between
from estimator.advice.comparison import Comparison
from estimator.advice.doubts.weight import DECISIVE, LARGE, SLIGHT, SOME, Weighed, share_of_bills
from estimator.advice.naming import title
from estimator.advice.rounding import whole_dollars
from estimator.advice.showing import show_flags
from tariffs.engine.book import Rates
from tariffs.engine.event_use import supposed_events_text
from tariffs.engine.language import gettext as _
from tariffs.engine.readiness import last_known_right
from tariffs.engine.words import listed, long_date

_RISE_PER_YEAR = 0.03
_MOST_YEARS_IN_A_KEPT_BOOK = 5


def rate_doubts(comparison: Comparison, compared: Sequence[Costed]) -> Iterator[Weighed]:
    yield from _old_rates(comparison, compared)
    codes = [costed.option.schedule.code for costed in compared]
    yield from (Weighed(SOME, "old_rates", gap) for gap in seasonal_gaps(comparison.account.pricer.closing, codes))
    yield from _missing_prices(comparison)
    yield from _few_events(comparison, compared)
    yield from _endings(comparison)
    yield from _new_prices(comparison, compared)
    yield from _new_schedules(comparison)
    yield from _open_notes(comparison, compared)


def _old_rates(comparison: Comparison, compared: Sequence[Costed]) -> Iterator[Weighed]:
    rates = comparison.account.rates
    schedules = [costed.option.schedule for costed in compared]
    starts = sorted(last_known_right(schedule, rates.book, rates.day) for schedule in schedules)
    years = years_between(starts[0], rates.day)
    is_old = years >= (_MOST_YEARS_IN_A_KEPT_BOOK if _is_kept_up(rates) else 1)
    adjustments = comparison.account.pricer.closing.adjustments_on([schedule.code for schedule in schedules])
    factors = {adjustment.name: adjustment.factor_on(rates.day) for adjustment in adjustments}
    missing = [name[:1].lower() + name[1:] if name[1:2].islower() else name for name in factors if not factors[name]]
    figures = {
        "years": listed(dict.fromkeys(str(day.year) for day in starts)),
        "adjustments": listed(missing) if missing else "",
    }
    if is_old and missing:
        message = _("Our rates date from %(years)s and leave out the %(adjustments)s, so today's prices may differ.")
        yield Weighed(years * _RISE_PER_YEAR + 2 * SOME, "old_rates", message % figures)
    elif is_old:
        message = _("Our rates date from %(years)s, so today's prices may differ.")
        yield Weighed(years * _RISE_PER_YEAR, "old_rates", message % figures)
    elif missing:
        message = _("We leave out the %(adjustments)s, which is not entered and can change the price of every kWh.")
        if any(adjustment.per == "bill" and not factors[adjustment.name] for adjustment in adjustments):
            message = _("We leave out the %(adjustments)s, which is not entered and can change every bill.")
        yield Weighed(2 * SOME, "old_rates", message % figures)
    carried_on = {
        adjustment.name: factor.starts
        for adjustment in adjustments
        if (factor := factors[adjustment.name]) and adjustment.is_stale(factor, rates.day)
    }
    for tariff in (tariff for costed in compared for tariff in costed.priced.tariffs):
        if tariff.lapses and tariff.lapses < rates.day:
            carried_on[tariff.name] = tariff.starts
    if carried_on:
        message = _("We carry on old values, from as far back as %(year)d, for: %(names)s.")
        text = message % {"year": min(carried_on.values()).year, "names": listed(carried_on)}
        yield Weighed(SOME if carried_on.keys() & factors.keys() else SLIGHT, "old_rates", text)


def _is_kept_up(rates: Rates) -> bool:
    """Staff have entered something in the last year, so a schedule that is older has most likely not changed."""
    factors = (
        factor for adjustment in rates.book.adjustments if not adjustment.steady for factor in adjustment.factors
    )
    days = [last_known_right(tariff, rates.book, rates.day) for tariff in rates.book.tariffs]
    days += [factor.starts for factor in factors]
    return rates.day - max(days) <= timedelta(days=365)


def _missing_prices(comparison: Comparison) -> Iterator[Weighed]:
    current = comparison.current
    phone = comparison.account.rates.book.phone
    if current.priced.at_most and comparison.has_baseline:
        text = _(
            "Our copy of your current rate lacks some prices, so your real bill may be lower than we show. Ask the "
            "co-op to compare your rates."
        )
        yield Weighed(DECISIVE, "missing_price", with_phone(text, phone))
    elif ceiling := next((each for each in comparison.like_for_like if each.priced.at_most), None):
        message = _(
            "Our copy of %(other)s lacks some prices, so its real bill may be lower than we show. Ask the co-op to "
            "compare the two."
        )
        yield Weighed(DECISIVE, "missing_price", with_phone(message % {"other": ceiling.option.schedule.name}, phone))
    named = comparison.account.named_schedule.casefold()
    unpriced = [each.name for each in comparison.menu.not_priced if each.schedule.casefold() != named]
    if unpriced := sorted({*unpriced, *comparison.menu.unpriced_rider_names}):
        message = _("We have no price for %(names)s, which is open to you and could be cheaper.")
        yield Weighed(LARGE, "missing_price", message % {"names": listed(unpriced)})


def _few_events(comparison: Comparison, compared: Sequence[Costed]) -> Iterator[Weighed]:
    """A mild year flatters a rate with a price for events. Where dates are lacking, the range says so already."""
    periods = comparison.account.span.periods
    for program in comparison.account.rates.book.event_programs:
        count = sum(periods[0].first <= event.day <= periods[-1].last for event in program.events)
        is_charged = any(
            (charge.per, charge.effect, charge.event_program) == ("event_kwh", "charge", program.code)
            for costed in compared
            if all(note.text != supposed_events_text(program) for note in costed.priced.carried_notes)
            for tariff in costed.priced.tariffs
            for charge in tariff.charges
        )
        if is_charged and count < program.most_a_year:
            message = _(
                "%(name)s: the co-op may call up to %(most)d a year, and called %(count)d in this usage. A year with "
                "more would cost more on a rate that charges for them."
            )
            figures = {"name": program.name, "most": program.most_a_year, "count": count}
            yield Weighed(LARGE, "rate_book", message % figures)


def _endings(comparison: Comparison) -> Iterator[Weighed]:
    coming_year, option = comparison.coming_year, comparison.recommended.option
    for tariff in option.tariffs:
        last_day = coming_year.last_day(tariff, option.schedule)
        if not last_day:
            continue
        if last_day != coming_year.end_of(tariff):
            message = _("We cannot price %(name)s for you after %(day)s, when its rates change.")
            yield Weighed(DECISIVE, "new_rates", message % {"name": tariff.name, "day": long_date(last_day)})
            continue
        text = _("%(name)s ends on %(day)s.") % {"name": tariff.name, "day": long_date(last_day)}
        if tariff is not option.schedule:
            yield Weighed(LARGE, "new_rates", text)
            continue
        if others := [each for each in _lasting(comparison) if each.option.schedule is not tariff]:
            text += " " + _("After that, the cheapest rate we know of is %(other)s.") % {"other": title(others[0])}
        yield Weighed(DECISIVE, "new_rates", text)


def _lasting(comparison: Comparison) -> list[Costed]:
    """The options that would last the coming year, the cheapest over it first."""
    return [each for each in comparison.by_coming_year if not comparison.ending(each)]


def _new_prices(comparison: Comparison, compared: Sequence[Costed]) -> Iterator[Weighed]:
    coming_year, best = comparison.coming_year, comparison.recommended
    winner = next(iter(_lasting(comparison)), best)
    gain = comparison.coming_savings(winner, best)[0]
    if winner.total >= best.total and gain >= 1 and (day := coming_year.first_change(winner, best)):
        message = _(
            "New rates start on %(day)s, and with them %(other)s would be about %(gain)s cheaper over the coming "
            "year. Check again then."
        )
        shown_gain = comparison.whole_coming_saving(winner) - comparison.whole_coming_saving(best)
        figures = {"day": long_date(day), "other": title(winner), "gain": whole_dollars(shown_gain)}
        yield Weighed(DECISIVE, "new_rates", message % figures)
    elif day := coming_year.first_change(*compared):
        if comparison.verdict == "switch" and not comparison.closed:
            today, coming = comparison.whole_saving(best), comparison.whole_coming_saving(best)
            message = _(
                "New rates start on %(day)s. The switch saves about %(today)s a year at today's prices, and about "
                "%(coming)s over the coming year."
            )
        else:
            today, coming = best.total, coming_year.totals(best)[0]
            message = _("New rates start on %(day)s. With them, the coming year would cost you about %(coming)s.")
        text = message % {"day": long_date(day), "today": whole_dollars(today), "coming": whole_dollars(coming)}
        yield Weighed(max(share_of_bills(today - coming, comparison), LARGE), "new_rates", text)


def _new_schedules(comparison: Comparison) -> Iterator[Weighed]:
    account = comparison.account
    for tariff in account.rates.later_versions():
        is_new = tariff.kind == "schedule" and tariff.code not in account.rates.tariffs
        is_offered = tariff.offer != "on_request" and tariff.starts in comparison.coming_year.change_days
        if is_new and is_offered and not account.facts.on(tariff).unmet_rules(tariff):
            message = _("A new rate, %(name)s, opens on %(day)s and is not compared here.")
            yield Weighed(LARGE, "new_rates", message % {"name": tariff.name, "day": long_date(tariff.starts)})


def _open_notes(comparison: Comparison, compared: Sequence[Costed]) -> Iterator[Weighed]:
    """Where the book is silent, garbled or short of a figure, and staff have not confirmed how we read it."""
    account = comparison.account
    for costed in compared:
        carried = [note.text for note in costed.priced.carried_notes]
        yield from (Weighed(SOME, "readings", text) for text in carried)
        facts = account.facts.on(costed.option.schedule)
        for flag in show_flags(costed.priced.tariffs, facts, account.rates.book.notes):
            if flag.text in carried:
                continue
            if flag.kind == "reading":
                text = _("Where the rate book is silent we read it in our own way, which the co-op has not confirmed.")
                yield Weighed(SLIGHT, "rate_book", text)
            else:
                name = account.rates.tariffs[flag.code].name if flag.code else account.rates.book.name
                yield Weighed(LARGE, "rate_book", f"{name}: {flag.text}")
