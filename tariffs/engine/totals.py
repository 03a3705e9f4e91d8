"""The lines that close a bill: a contract's minimum, lights, dated adjustments, tax and rounding up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Decimal

from tariffs.engine.answers import Answers
from tariffs.engine.book import Adjustment, Factor, Rates
from tariffs.engine.condition import COMPARISONS, Condition
from tariffs.engine.language import gettext as _
from tariffs.engine.lights import Light
from tariffs.engine.line import ONE, ZERO, Bill, Line, to_cents, total_of
from tariffs.engine.question import CONTRACT_MINIMUM, ROUND_UP, TAX_EXEMPT

_Factors = list[tuple[Adjustment, Factor]]
_MONTHS = range(1, 13)


class Closing:
    """What is the same on every bill of an account, worked out once."""

    def __init__(self, rates: Rates, answers: Answers, lights: Sequence[Light] = ()) -> None:
        self._rates = rates
        self._lights = [light for light in lights if not light.item.one_time]
        self._light_lines = [light.line() for light in self._lights]
        self._adjustments = [
            adjustment
            for adjustment in rates.book.adjustments
            if all(_holds(condition, answers) for condition in adjustment.when)
        ]
        self._factors: dict[int | None, _Factors] = {}
        self.adds_lines = bool(self._lights) or any(adjustment.factors for adjustment in self._adjustments)
        self._goes_by_month = any(map(self._is_by_month, self._adjustments))
        self._tax_rate = ZERO if answers.choice(TAX_EXEMPT) == "yes" else rates.book.tax_percent / 100
        self._tax_label = _("Sales tax")
        self._tax_source = rates.book.tax_source or self._tax_label
        self.rounds_up = answers.choice(ROUND_UP) == "yes"
        dollars = to_cents(answers.number(CONTRACT_MINIMUM) or ZERO)
        self.contract_minimum = Line(
            _("Contract minimum"), ONE, "month", dollars, dollars, _("Your contract"), "minimum"
        )

    def last_lines(self, lines: list[Line], schedule: str | None, billed_kwh: Decimal) -> list[Line]:
        """The lights, the adjustments and the tax, to follow a bill's other lines."""
        added = self.before_tax(lines, schedule, billed_kwh)
        return added + self.tax(lines + added)

    def before_tax(
        self,
        lines: list[Line],
        schedule: str | None,
        billed_kwh: Decimal,
        billing_month: int | None = None,
        month_share: Decimal = ONE,
    ) -> list[Line]:
        """The lights, the adjustments on kWh, and then the percentages of the bill."""
        added = prorated(self._light_lines, month_share)
        if factors := self._factors_of(billing_month if self._goes_by_month else None):
            added = [*added, *self._on_kwh(factors, schedule, billed_kwh, month_share)]
            added += self._on_the_bill(factors, schedule, lines + added)
        return added

    def tax(self, lines: list[Line]) -> list[Line]:
        taxed = total_of([line for line in lines if line.taxed])
        if taxed <= ZERO or not self._tax_rate:
            return []
        tax = to_cents(taxed * self._tax_rate)
        return [Line(self._tax_label, taxed, "$", self._tax_rate, tax, self._tax_source, "tax")]

    def adjustments_on(self, schedules: Sequence[str]) -> list[Adjustment]:
        """Those that cover any of these schedules or of the account's lights, entered or not."""
        codes = [*schedules, *(light.tariff.code for light in self._lights if light.kwh)]
        return [adjustment for adjustment in self._adjustments if any(map(adjustment.covers, codes))]

    def months_without_their_own(self, adjustment: Adjustment) -> list[int]:
        """Those in which a seasonal adjustment falls back on its latest factor."""
        if not (self._is_by_month(adjustment) and adjustment.factor_on(self._rates.day)):
            return []
        return [month for month in _MONTHS if not adjustment.factor_of_month(month, self._rates.day)]

    def _is_by_month(self, adjustment: Adjustment) -> bool:
        return adjustment.seasonal and not self._rates.bill_starts

    def _factors_of(self, month: int | None) -> _Factors:
        if month not in self._factors:
            found = ((adjustment, self._factor(adjustment, month)) for adjustment in self._adjustments)
            self._factors[month] = [(adjustment, factor) for adjustment, factor in found if factor and factor.figure]
        return self._factors[month]

    def _factor(self, adjustment: Adjustment, month: int | None) -> Factor | None:
        day = self._rates.day
        own = adjustment.factor_of_month(month, day) if month and self._is_by_month(adjustment) else None
        return own or adjustment.factor_on(day)

    def _on_kwh(
        self, factors: _Factors, schedule: str | None, billed_kwh: Decimal, month_share: Decimal
    ) -> Iterator[Line]:
        for adjustment, factor in factors:
            kwh = billed_kwh if schedule and adjustment.covers(schedule) else ZERO
            kwh += sum(light.kwh * month_share for light in self._lights if adjustment.covers(light.tariff.code))
            if kwh and adjustment.per == "kwh":
                yield _adjustment_line(adjustment, factor, kwh, "kWh")

    def _on_the_bill(self, factors: _Factors, schedule: str | None, lines: list[Line]) -> list[Line]:
        codes = [schedule] if schedule else [light.tariff.code for light in self._lights]
        percentages: list[Line] = []
        for adjustment, factor in factors:
            if adjustment.per == "bill" and any(map(adjustment.covers, codes)):
                counted = lines + percentages if adjustment.compounds else lines
                dollars = total_of(line for line in counted if line.kind != "payment")
                if dollars > 0:
                    percentages.append(_adjustment_line(adjustment, factor, dollars, "$"))
        return percentages


def prorated(monthly: list[Line], month_share: Decimal) -> list[Line]:
    if month_share == ONE:
        return monthly
    shares = ((line, line.quantity * month_share) for line in monthly)
    return [line._replace(quantity=quantity, amount=to_cents(quantity * line.price)) for line, quantity in shares]


def rounded_up(bill: Bill) -> Bill:
    gift = bill.total.to_integral_value(ROUND_CEILING) - bill.total
    if bill.total <= 0 or not gift:
        return bill
    line = Line(_("Rounded up to the dollar"), ONE, "month", gift, gift, _("Your choice"), "other", taxed=False)
    return bill._replace(lines=[*bill.lines, line], total=bill.total + gift)


def _adjustment_line(adjustment: Adjustment, factor: Factor, quantity: Decimal, unit: str) -> Line:
    price = factor.figure / 100
    dollars = to_cents(quantity * price)
    return Line(adjustment.name, quantity, unit, price, dollars, adjustment.source, "adjustment", adjustment.taxed)


def _holds(condition: Condition, answers: Answers) -> bool:
    """An adjustment's conditions are about answers alone, so they need no meter."""
    if condition.test not in COMPARISONS:
        return (answers.choice(condition.subject) in condition.values) == (condition.test == "is")
    limit = condition.limit or answers.number(condition.values[0]) or ZERO
    return bool(COMPARISONS[condition.test](answers.number(condition.subject) or ZERO, limit))
