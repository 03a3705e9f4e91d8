"""A month's power cost adjustment: the factor itself, or the figures that the co-op's formula makes it from."""

from __future__ import annotations

from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django import forms
from django.db import transaction
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.forms.fields import DayInput, FigureField, YearsFigureField
from tariffs.engine.parts import plain
from tariffs.engine.slips import factor_slip
from tariffs.models import Adjustment, Factor
from tariffs.store.drafts import lock_book, today_at
from tariffs.store.history import recording

INPUTS = ("cost", "bought", "balance", "sold")
IMPOSSIBLE_CENTS = 100
WHOLE_BILL_PERCENT = 100
LEAST_SHARE_SOLD = Decimal("0.75")
FURTHEST_AHEAD = timedelta(days=366)


def next_start(adjustment: Adjustment) -> date:
    """The first of this month, or of next month once this one has its factor."""
    first = today_at(adjustment.coop).replace(day=1)
    is_entered = adjustment.factors.filter(starts__gte=first).exists()
    return (first + timedelta(days=31)).replace(day=1) if is_entered else first


class FactorForm(forms.Form):
    """Only a factor that the clerk has seen is saved, so one that is worked out goes into its box first."""

    starts = forms.DateField(label=_("Starts on"), widget=DayInput)
    cents = FigureField(
        sign="¢",
        label=_("Factor, cents per kWh"),
        required=False,
        decimal_places=8,
        help_text=_("Put a minus sign before a credit."),
    )
    cost = YearsFigureField(sign="$", label=_("Cost of purchased power (C), dollars"), required=False, min_value=1)
    bought = YearsFigureField(label=_("kWh purchased (P)"), required=False, min_value=1)
    balance = YearsFigureField(
        sign="$",
        label=_("Difference carried (D), dollars"),
        required=False,
        help_text=_("Plus if members have paid too little so far, minus if too much, 0 if neither."),
    )
    sold = YearsFigureField(label=_("kWh sold (S)"), required=False, min_value=1)

    def __init__(self, adjustment: Adjustment, data: Any = None) -> None:
        super().__init__(None if data is None else data.copy(), label_suffix="", auto_id=f"factor-{adjustment.pk}-%s")
        self.adjustment = adjustment
        self.initial["starts"] = next_start(adjustment)
        self.has_formula = adjustment.formula == "cost_recovery" and adjustment.base_cents is not None
        self.working = ""
        self.doubts: list[str] = []
        self.is_ready = False
        if adjustment.per == "bill":
            self.fields["cents"] = FigureField(
                sign="%",
                label=_("Percent of the bill"),
                required=False,
                decimal_places=8,
                help_text=_("For 5%, type 5."),
            )
        if not self.has_formula:
            for name in INPUTS:
                del self.fields[name]

    def input_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in INPUTS if name in self.fields]

    @property
    def doubts_seen(self) -> str:
        """The tick box's value, so that a tick does not carry over to other doubts."""
        return " ".join(self.doubts)

    def clean(self) -> dict[str, Any]:
        cleaned = self.cleaned_data
        is_working_out = self.has_formula and "_work_out" in self.data
        if self.errors:
            return cleaned
        typed = None if is_working_out else cleaned["cents"]
        has_inputs = is_working_out or any(cleaned.get(name) is not None for name in INPUTS)
        cents = self._work_out(typed) if has_inputs else typed
        if cents is None and not self.errors:
            self.add_error("cents", gettext("Type the factor. Type 0 if there is no adjustment."))
        if cents is not None:
            self._check(cents)
        if cents is not None and not self.errors:
            cleaned["cents"], self.data["cents"] = cents, f"{cents:f}"  # type: ignore[index]
            self.doubts += self._doubts(cents, cleaned["starts"])
            self.is_ready = typed is not None and (not self.doubts or self.data.get("sure") == self.doubts_seen)
        return cleaned

    @transaction.atomic
    def save_if_ready(self) -> Factor | None:
        """It is checked under the lock, so that a factor that someone has just entered is not replaced unseen."""
        lock_book(self.adjustment.coop)
        if not (self.is_valid() and self.is_ready):
            return None
        starts, cents = self.cleaned_data["starts"], self.cleaned_data["cents"]
        entered = gettext("Entered %(name)s from %(day)s") % {"name": self.adjustment, "day": date_format(starts)}
        column = "percent" if self.adjustment.per == "bill" else "cents"
        summary = ": ".join([entered, self.working or f"{cents:f}{self.adjustment.sign}"])
        with recording(self.adjustment.coop, summary=summary):
            return self.adjustment.factors.update_or_create(starts=starts, defaults={column: cents})[0]

    def _work_out(self, typed: Decimal | None) -> Decimal | None:
        for name in INPUTS:
            if self.cleaned_data[name] is None:
                self.add_error(name, gettext("The formula needs this figure."))
        if self.errors:
            return None
        cost, bought, balance, sold = (self.cleaned_data[name] for name in INPUTS)
        base = self.adjustment.base_cents
        exact = (100 * cost - base * bought + 100 * balance) / sold
        cents = exact.quantize(Decimal(1).scaleb(-self.adjustment.cents_places), ROUND_HALF_UP) + 0
        figures = {name: f"{abs(self.cleaned_data[name]):,f}" for name in INPUTS}
        self.working = gettext(
            "($%(cost)s − %(base)s¢ × %(bought)s kWh %(sign)s $%(balance)s) ÷ %(sold)s kWh = %(cents)s¢ per kWh"
        ) % {**figures, "sign": "−" if balance < 0 else "+", "base": f"{base:f}", "cents": f"{cents:f}"}
        if typed is not None and typed != cents:
            differs = gettext("The formula's figures give %(cents)s. Press “Work it out”, or empty those figures.")
            self.add_error("cents", differs % {"cents": f"{cents:f}"})
        if not LEAST_SHARE_SOLD * bought <= sold <= bought:
            self.doubts.append(gettext("kWh sold are usually a little less than kWh purchased, and these are not."))
        return cents

    def _check(self, cents: Decimal) -> None:
        places = self.adjustment.cents_places
        if self.adjustment.per == "bill" and abs(cents) >= WHOLE_BILL_PERCENT:
            self.add_error("cents", gettext("That is as much as the whole bill. Check the decimal point."))
        elif abs(cents) >= IMPOSSIBLE_CENTS:
            self.add_error("cents", gettext("That is a dollar or more on each kWh. Check the figures and their units."))
        elif self.has_formula and cents != round(cents, places):
            rounding = gettext("Your book rounds the factor to %(step)s¢. If this is in dollars, type %(cents)s.")
            self.add_error(
                "cents", rounding % {"step": _figure(Decimal(1).scaleb(-places)), "cents": _figure(cents * 100)}
            )

    def _doubts(self, cents: Decimal, starts: date) -> list[str]:
        last = self.adjustment.factors.filter(starts__lte=starts).order_by("starts").last()
        sign = self.adjustment.sign
        doubts = [factor_slip(cents, last.figure if last else Decimal(0), sign)]
        if last and last.starts == starts and last.figure != cents:
            replaces = gettext("It replaces the factor of %(figure)s that was already entered for %(day)s.")
            doubts.append(replaces % {"figure": _figure(last.figure) + sign, "day": date_format(starts)})
        ahead = starts - today_at(self.adjustment.coop)
        if (ahead if self.adjustment.steady else abs(ahead)) > FURTHEST_AHEAD:
            doubts.append(gettext("%(day)s is more than a year from today.") % {"day": date_format(starts)})
        return [doubt for doubt in doubts if doubt]


def _figure(number: Decimal) -> str:
    return f"{plain(number):f}"
