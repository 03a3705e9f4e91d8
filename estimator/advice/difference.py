"""Why one bill differs from another: the difference split into its causes, which add up to the cent.

The earlier bill is turned into the later one a cause at a time, in the order of `Cause`, and priced after each step.
Each part includes its own tax.
"""

from __future__ import annotations

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Literal

from pydantic import BaseModel

from estimator.advice.past import PastBill
from estimator.advice.result import Figure
from tariffs.engine.book import Rates
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ZERO
from tariffs.engine.meter import kwh
from tariffs.engine.option import Option
from tariffs.engine.sample_bills import Figures, bill_from_figures
from tariffs.engine.words import amount, dollars

Cause = Literal["days", "usage", "demand", "season", "rates", "adjustments"]


class Part(BaseModel):
    cause: Cause
    label: str
    amount: Figure
    detail: str


class Difference(BaseModel):
    earlier_total: Figure
    later_total: Figure
    parts: list[Part]
    sentence: str
    estimated: bool


def explain_difference(earlier: PastBill, later: PastBill) -> Difference:
    """Both must come from one `PastBills`."""
    option, sent_rates = earlier.priced.option, earlier.account.rates
    # A change of rates within the earlier bill is a cause too, so the steps start from the rates of its last day.
    old_rates = replace(sent_rates, bill_starts=sent_rates.day)
    unsplit = one_factor = earlier.bill.total
    if sent_rates.changes_in_bill:
        unsplit = earlier.at(old_rates).bill.total
        one_factor = earlier.at(_with_factors_of(old_rates, sent_rates)).bill.total
    at_old_rates = later.at(old_rates, option.codes)
    before, after = _figures(earlier, option), _figures(at_old_rates, option)
    longer = replace(_stretched(before, later.bill.period.days), month_share=after.month_share)
    as_used = replace(after, first=longer.first, last=longer.last, kw=before.kw, period_kw=before.period_kw)
    steps = (before, longer, as_used, replace(after, first=longer.first, last=longer.last), after)
    totals = [_total(earlier, old_rates, figures) for figures in steps]
    days, demand, season = totals[1] - totals[0], totals[3] - totals[2], totals[4] - totals[3]
    at_old_factors = later.at(_with_factors_of(old_rates, later.account.rates)).bill.total
    amounts: dict[Cause, Decimal] = {
        "days": days,
        # The rest of the step from real bill to real bill, so that nothing a bill's few figures miss is lost.
        "usage": at_old_rates.bill.total - unsplit - days - demand - season,
        "demand": demand,
        "season": season,
        "rates": at_old_factors - at_old_rates.bill.total + unsplit - one_factor,
        "adjustments": later.bill.total - at_old_factors + one_factor - earlier.bill.total,
    }
    words = _words(earlier, later, before, after)
    parts = [
        Part(cause=cause, label=words[cause][0], amount=part, detail=words[cause][1]) for cause, part in amounts.items()
    ]
    return Difference(
        earlier_total=earlier.bill.total,
        later_total=later.bill.total,
        parts=parts,
        sentence=_sentence(parts),
        estimated=earlier.bill.estimated or later.bill.estimated,
    )


def _figures(past: PastBill, option: Option) -> Figures:
    meter, index, hours, rule = past.priced.meter, past.index, option.hours, option.schedule.demand
    energy = meter.energy(hours)
    by_period: dict[str, Decimal] = {}
    for cell, ukwh in zip(energy.cells, energy.ukwh[index].tolist(), strict=True):
        if cell.period and ukwh:
            by_period[cell.period] = by_period.get(cell.period, ZERO) + kwh(ukwh)
    demands = {
        name: meter.demand_kw(hours, name, rule.minutes, rule.on_the_clock)[index] for name in ("", *hours.periods)
    }
    period = past.bill.period
    total, received = meter.total_kwh()[index], meter.total_kwh("received")[index]
    return Figures(period.first, period.last, total, by_period, demands.pop(""), demands, received, period.month_share)


def _stretched(figures: Figures, days: int) -> Figures:
    """The same use each day, over another number of days that ends when it did."""
    scale = Decimal(days) / ((figures.last - figures.first).days + 1)
    by_period = {name: round(used * scale, 6) for name, used in figures.period_kwh.items()}
    rest = round((figures.kwh - sum(figures.period_kwh.values())) * scale, 6)
    return replace(
        figures,
        first=figures.last - timedelta(days - 1),
        kwh=sum(by_period.values(), rest),
        period_kwh=by_period,
        received_kwh=round(figures.received_kwh * scale, 6),
    )


def _total(past: PastBill, rates: Rates, figures: Figures) -> Decimal:
    schedule, *riders = past.priced.option.codes
    return bill_from_figures(rates, schedule, riders, figures, past.account.answers).total


def _with_factors_of(old: Rates, new: Rates) -> Rates:
    """The new rates, with each adjustment held at the value that it had under the old."""
    held = [
        each.model_copy(
            update={"factors": tuple(f.model_copy(update={"starts": date.min}) for f in [each.factor_on(old.day)] if f)}
        )
        for each in new.book.adjustments
    ]
    return replace(new, book=new.book.model_copy(update={"adjustments": tuple(held)}))


def _words(earlier: PastBill, later: PastBill, before: Figures, after: Figures) -> dict[Cause, tuple[str, str]]:
    def change(old: str, new: str) -> str:
        return _("%(new)s against %(old)s") % {"old": old, "new": new}

    days = [each.bill.period.days for each in (earlier, later)]
    daily = [amount(round(figures.kwh / count, 1), "kWh") for figures, count in zip((before, after), days, strict=True)]
    demands = [amount(round(figures.kw or ZERO, 1), "kW") for figures in (before, after)]
    codes = [each.priced.option.schedule.code for each in (earlier, later)]
    is_metered = all(each.priced.meter.demand_is_exact(each.index) for each in (earlier, later))
    peak = _("a peak of %(change)s") if is_metered else _("an estimated peak of %(change)s")
    has_percentages = any(adjustment.per == "bill" for adjustment in later.account.rates.book.adjustments)
    adjustments = _("adjustments and fees") if has_percentages else _("the power cost adjustment")
    return {
        "days": (_("the number of days"), change(*(_("%(days)d days") % {"days": count} for count in days))),
        "usage": (_("how much was used, and when"), _("%(change)s a day") % {"change": change(*daily)}),
        "demand": (_("demand"), peak % {"change": change(*demands)}),
        "season": (_("the season's prices"), _("Some prices and credits change with the season")),
        "rates": (
            _("a change of rates"),
            change(*codes) if codes[0] != codes[1] else _("Prices in force on each bill's date"),
        ),
        "adjustments": (adjustments, _("The value in force on each bill's date")),
    }


def _sentence(parts: list[Part]) -> str:
    total = sum((part.amount for part in parts), ZERO)
    if not total:
        return _("The two bills come to the same.")
    main = max(parts, key=lambda part: part.amount / total)
    figures = {"total": dollars(abs(total)), "cause": main.label, "part": dollars(abs(main.amount))}
    if total > 0:
        return _("This bill is %(total)s higher. The main cause is %(cause)s, which added %(part)s.") % figures
    return _("This bill is %(total)s lower. The main cause is %(cause)s, which took off %(part)s.") % figures
