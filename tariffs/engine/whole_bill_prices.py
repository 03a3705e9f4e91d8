"""What the price list says of clauses on a whole bill or a whole year."""

from __future__ import annotations

from collections.abc import Iterator

from tariffs.engine.book import Adjustment, Rates
from tariffs.engine.days import MONTHS
from tariffs.engine.events import EventProgram, minutes_of_day
from tariffs.engine.hours import WEEKDAYS_OF
from tariffs.engine.language import gettext as _
from tariffs.engine.price_list import ListedPrice
from tariffs.engine.tariff import Tariff
from tariffs.engine.week import clock_time, day_names
from tariffs.engine.words import describe_condition, listed, money


def whole_bill_prices(tariff: Tariff, rates: Rates) -> Iterator[ListedPrice]:
    named = {charge.event_program for charge in tariff.charges}
    yield from (_event_limits(program) for program in rates.book.event_programs if program.code in named)
    if tariff.yearly_minimum:
        remark = _("The last of twelve bills makes up any shortfall.")
        yield ListedPrice(_("Yearly minimum"), "minimum", "", money(tariff.yearly_minimum), _("a year"), remark)
    for adjustment in rates.book.adjustments if tariff.kind in ("schedule", "lighting") else ():
        if adjustment.covers(tariff.code) and (adjustment.per == "bill" or adjustment.seasonal):
            factor = adjustment.factor_on(rates.day)
            sign, per = ("%", _("of the bill")) if adjustment.per == "bill" else ("¢", _("per kWh"))
            figure = f"{factor.figure:f}{sign}".replace("-", "−") if factor else ""
            yield ListedPrice(adjustment.name, "charge", "", figure, per, " ".join(_remarks(adjustment, rates)))


def billing_remarks(rates: Rates) -> Iterator[str]:
    if days := rates.book.prorate_days:
        yield _("A first or last bill of under %(days)d days pays its share of the monthly amounts.") % {"days": days}
    if rates.book.splits_bills:
        yield _("When prices change during a bill, each price counts for its own days.")


def _event_limits(program: EventProgram) -> ListedPrice:
    start, end = map(clock_time, minutes_of_day(program.start, program.end))
    phrases = [_("Between %(start)s and %(end)s") % {"start": start, "end": end}]
    days = [day_names()[day] for day in WEEKDAYS_OF[program.days]]
    phrases.append(_("%(first)s to %(last)s") % {"first": days[0], "last": days[-1]} if days[1:] else days[0])
    if program.months:
        phrases.append(_("in %(months)s") % {"months": listed(_(MONTHS[month - 1]) for month in program.months)})
    if program.longest_hours:
        phrases.append(_("for up to %(hours)d h at a time") % {"hours": program.longest_hours})
    most = _("Up to %(count)d") % {"count": program.most_a_year}
    return ListedPrice(program.name, "charge", "", most, _("a year"), ", ".join(phrases).removesuffix(".") + ".")


def _remarks(adjustment: Adjustment, rates: Rates) -> Iterator[str]:
    if adjustment.when:
        phrases = (describe_condition(condition, rates.questions) for condition in adjustment.when)
        yield _("For %(what)s.") % {"what": _("; ").join(phrases)}
    if adjustment.compounds:
        yield _("Also taken on the percentages above it.")
    if adjustment.seasonal:
        yield _("It changes with the seasons, and this is the latest.")
    elif not adjustment.steady:
        yield _("It can change each month, and this is the latest.")
    if rates.book.tax_percent and not adjustment.taxed:
        yield _("No sales tax is charged on it.")
