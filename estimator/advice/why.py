"""Why an option wins or loses for this member, in a sentence or two with their own figures."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from statistics import mean

from estimator.advice.account import Costed
from estimator.advice.comparison import Comparison
from estimator.advice.result import Why
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ZERO, Line, total_of
from tariffs.engine.load import HOUR
from tariffs.engine.peak import Peak, peak_of
from tariffs.engine.week import clock_time
from tariffs.engine.words import amount, dollars, long_date, money


class Reasons:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._facts = comparison.account.facts
        self._peaks = {
            costed: peak_of(costed.option, self._facts) for costed in (comparison.current, *comparison.ranked)
        }
        # A time-of-day rate is held against the member's own or, if that has peak hours too, the best with none.
        self._flat = next((costed for costed, peak in self._peaks.items() if peak is None), None)

    def why(self, costed: Costed) -> Why:
        why, peak = Why(text=""), self._peaks[costed]
        sentences: list[str] = []
        if labels := {c.label for tariff in costed.option.own for c in tariff.charges if c.event_program}:
            lines = [
                line for bill in costed.priced.bills for line in bill.lines if line.label.startswith(tuple(labels))
            ]
            message = _("The co-op's peak events come to %(dollars)s of its year.")
            sentences.append(message % {"dollars": money(total_of(lines))})
        elif peak and peak.measure == "energy" and not _lines(costed, "demand"):
            sentences += self._on_peak_share(costed, peak, why)
        elif _lines(costed, "demand"):
            sentences += self._demand(costed, peak, why)
        else:
            sentences.append(self._prices(costed))
        why.text = " ".join([*sentences, *_riders(costed)][:2])
        return why

    def _on_peak_share(self, costed: Costed, peak: Peak, why: Why) -> Iterator[str]:
        energy = _lines(costed, "energy")
        on_peak = [line for line in energy if line.period == peak.period]
        off_peak = [line for line in energy if line.period not in (peak.period, "")]
        peak_kwh, other_kwh = _quantity(on_peak), _quantity(off_peak)
        if not (peak_kwh or other_kwh):
            yield self._prices(costed)
            return
        share = peak_kwh / (peak_kwh + other_kwh)
        why.on_peak_percent = round(100 * float(share), 1)
        gap = _mean_price(on_peak) - _mean_price(off_peak) if peak_kwh and other_kwh else ZERO
        if any(period.resolution_minutes > HOUR and not period.filled for period in costed.priced.meter.periods):
            yield _("We estimate that %(share).0f%% of what you buy is in its peak hours.") % {"share": 100 * share}
        else:
            yield _("%(share).1f%% of what you buy is in its peak hours.") % {"share": 100 * share}
        if self._flat is None or gap <= 0:
            return
        even = share + self._room(costed, self._flat) / gap / (peak_kwh + other_kwh)
        figures = {"flat": self._flat.option.schedule.name, "even": 100 * even}
        if even <= 0:
            yield _("It would cost more than %(flat)s even with none.") % figures
        elif even >= 1:
            yield _("It would beat %(flat)s at any share.") % figures
        else:
            why.break_even_percent = round(100 * float(even), 1)
            yield _("It beats %(flat)s while that share is under %(even).1f%%.") % figures

    def _demand(self, costed: Costed, peak: Peak | None, why: Why) -> Iterator[str]:
        lines = _lines(costed, "demand")
        period = peak.period if peak and any(line.period == peak.period for line in lines) else ""
        figures = {"dollars": dollars(total_of(lines)), "cents": _cents_a_kwh(costed)}
        yield (
            _(
                "Its kWh average %(cents).1f¢, and it charges you %(dollars)s a year for demand, your highest burst "
                "of use each month."
            )
            % figures
        )
        kw, when = self._highest(costed, period)
        why.demand_kw, why.demand_set_at = round(kw, 1), when
        figures = {"kw": amount(why.demand_kw, "kW"), "which": _("on-peak demand") if period else _("demand")}
        if when is None:
            yield _("We estimate your highest %(which)s at %(kw)s.") % figures
        else:
            figures |= {"day": long_date(when.date()), "hour": clock_time(when.hour * HOUR)}
            yield _("Your highest %(which)s, about %(kw)s, was set on %(day)s in the %(hour)s hour.") % figures

    def _highest(self, costed: Costed, period: str) -> tuple[Decimal, datetime | None]:
        meter, option = costed.priced.meter, costed.option
        rule = option.schedule.demand
        monthly = meter.demand_kw(option.schedule.hours, period, rule.minutes, rule.on_the_clock)
        bill = monthly.index(max(monthly))
        each = meter.periods[bill]
        is_real = each.resolution_minutes <= HOUR and not (each.filled or each.supposed or each.has_unmeasured_readings)
        return monthly[bill], meter.demand_time(bill, option.schedule.hours, period, rule.minutes) if is_real else None

    def _prices(self, costed: Costed) -> str:
        current = self._comparison.current
        figures = {
            "cents": _cents_a_kwh(costed),
            "fixed": dollars(total_of(_lines(costed, "fixed")) / len(costed.priced.bills)),
        }
        if self._flat is not current or costed.option.schedule is current.option.schedule:
            return _("Your kWh average %(cents).1f¢ whatever the hour, on top of %(fixed)s a month.") % figures
        figures["now"] = _cents_a_kwh(current)
        return _("Your kWh average %(cents).1f¢ against %(now).1f¢ now, on top of %(fixed)s a month.") % figures

    def _room(self, costed: Costed, flat: Costed) -> Decimal:
        """How much more its lines could come to, before fees and tax, without passing the other's total."""
        return (flat.total - costed.total) / mean(bill.markup for bill in costed.priced.bills)


def _lines(costed: Costed, kind: str) -> list[Line]:
    return [line for bill in costed.priced.bills for line in bill.lines if line.kind == kind]


def _quantity(lines: list[Line]) -> Decimal:
    return sum((line.quantity for line in lines), ZERO)


def _mean_price(lines: list[Line]) -> Decimal:
    return total_of(lines) / _quantity(lines)


def _cents_a_kwh(costed: Costed) -> Decimal:
    kwh = sum(costed.priced.billed_kwh, ZERO)
    return 100 * total_of(_lines(costed, "energy")) / kwh if kwh else ZERO


def _riders(costed: Costed) -> Iterator[str]:
    earned = -total_of(_lines(costed, "credit") + _lines(costed, "payment"))
    if earned > 0 and _lines(costed, "tax"):
        yield _("Credits and payments take off %(dollars)s a year before tax.") % {"dollars": dollars(earned)}
    elif earned > 0:
        yield _("Credits and payments take off %(dollars)s a year.") % {"dollars": dollars(earned)}
