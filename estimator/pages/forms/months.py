"""Typed bills: a row for each of the last two years' months."""

from __future__ import annotations

import hashlib
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from estimator.usage.typed import MAX_BILLS, BadBills, Box, Remark, TypedBill, add_months, read_bills, read_column
from estimator.usage.usage import Usage
from tariffs.engine.load import MINUTES_PER_DAY, UKWH_PER_KWH, midnight
from tariffs.engine.refusal import Refusal

EXTRA_BOXES: dict[Box, Any] = {
    "first": gettext_lazy("From"),
    "last": gettext_lazy("To"),
    "kw": gettext_lazy("Demand"),
    "exported_kwh": gettext_lazy("Sent to grid"),
}
BOXES: tuple[Box, ...] = ("kwh", *EXTRA_BOXES)


class MonthRow(NamedTuple):
    kwh: forms.BoundField
    extras: list[forms.BoundField]


class MonthsForm(forms.Form):
    """Once valid it has `usage`, unless a pasted column was just spread over the months for the member to check."""

    more = forms.BooleanField(label=gettext_lazy("Add dates, demand or solar exports"), required=False)
    pasted = forms.CharField(
        label=gettext_lazy("Your column of kWh"),
        help_text=gettext_lazy(
            "One bill to a line. A line may start with its month, like “Mar 2025”. "
            "The figures replace what is typed in those months."
        ),
        widget=forms.Textarea(attrs={"rows": 6}),
        required=False,
        max_length=5000,
    )
    order = forms.ChoiceField(
        label=gettext_lazy("The top line is the"),
        choices=[("", gettext_lazy("Oldest bill")), ("newest", gettext_lazy("Newest bill"))],
        required=False,
    )

    def __init__(self, posted: QueryDict | None, time_zone: str, today: date) -> None:
        self._posted = None if posted is None else posted.copy()
        super().__init__(self._posted)
        self._time_zone, self._today = time_zone, today
        self._months = [add_months(today.replace(day=1), -back) for back in range(MAX_BILLS, 0, -1)]
        self.usage: Usage | None = None
        self.filled_count = 0
        self.fields["latest"] = forms.ChoiceField(
            label=_("The newest bill is for"),
            choices=[(f"{month:%Y-%m}", date_format(month, "F Y")) for month in reversed(self._months)],
            required=False,
        )
        for month in self._months:
            self.fields.update({_name(month, box): _box(month, box) for box in BOXES})

    @property
    def latest_year(self) -> list[MonthRow]:
        return [self._row(month) for month in self._months[-12:]]

    @property
    def earlier_year(self) -> list[MonthRow]:
        return [self._row(month) for month in self._months[:-12]]

    @property
    def has_earlier_year(self) -> bool:
        return any(self[_name(month, box)].value() for month in self._months[:-12] for box in BOXES)

    def start_from(self, usage: Usage) -> None:
        """Put bills that were typed before back in their boxes, so that the member can add their demand."""
        self.initial["more"] = True
        month = add_months(self._months[-1], 1)
        for row in reversed(range(len(usage.start))):
            days_ahead = (usage.start[row] + usage.offset[row] - midnight(self._today)) / MINUTES_PER_DAY
            first = self._today + timedelta(days=round(days_ahead))
            end = first + timedelta(days=round(usage.minutes[row] / MINUTES_PER_DAY))
            month = min((first + (end - first) / 2).replace(day=1), add_months(month, -1))
            boxes: dict[Box, str] = {"kwh": _kwh(usage.delivered_ukwh[row])}
            if usage.received_ukwh[row]:
                boxes["exported_kwh"] = _kwh(usage.received_ukwh[row])
            if (first, end) != (month, add_months(month, 1)):
                boxes |= {"first": f"{first:%m/%d/%Y}", "last": f"{end - timedelta(days=1):%m/%d/%Y}"}
            self.initial.update({_name(month, box): text for box, text in boxes.items()})

    def clean(self) -> None:
        if self.errors:
            return
        if self.cleaned_data["pasted"]:
            self._spread_column()
            return
        rows = [TypedBill(m, **{box: self.cleaned_data[_name(m, box)] for box in BOXES}) for m in self._months]
        try:
            usage, queries = read_bills(rows, self._time_zone, self._today)
        except BadBills as bad:
            self._remark(bad.faults)
        except Refusal as refusal:
            self.add_error(None, str(refusal))
        else:
            if not queries or self._is_confirmed(rows):
                self.usage = usage
            else:
                self._remark(queries)

    def _row(self, month: date) -> MonthRow:
        return MonthRow(self[_name(month, "kwh")], [self[_name(month, box)] for box in EXTRA_BOXES])

    def _remark(self, remarks: list[Remark]) -> None:
        for month, box, message in remarks:
            self.add_error(_name(month, box), message)

    def _is_confirmed(self, rows: list[TypedBill]) -> bool:
        """The box to tick is named for the figures, so a tick does not carry over to changed ones."""
        name = "confirm-" + hashlib.sha256(repr([row.kwh for row in rows]).encode()).hexdigest()[:12]
        self.fields[name] = forms.BooleanField(label=_("These figures are the kWh used"), required=False)
        self.confirm = self[name]
        return name in self.data

    def _spread_column(self) -> None:
        latest = self.cleaned_data["latest"] or f"{self._months[-1]:%Y-%m}"
        try:
            figures = read_column(
                self.cleaned_data["pasted"],
                [month for month in self._months if f"{month:%Y-%m}" <= latest],
                newest_first=bool(self.cleaned_data["order"]),
            )
        except Refusal as refusal:
            self.add_error("pasted", str(refusal))
            return
        assert self._posted is not None
        self._posted["pasted"] = ""
        for month, figure in figures.items():
            self._posted[_name(month, "kwh")] = figure
        self.filled_count = sum(map(bool, figures.values()))


def _kwh(ukwh: int) -> str:
    return f"{Decimal(int(ukwh)) / UKWH_PER_KWH:,f}"


def _name(month: date, box: Box) -> str:
    return f"{box}-{month:%Y-%m}"


def _box(month: date, box: Box) -> forms.CharField:
    month_name = date_format(month, "M Y")
    attrs: dict[str, Any] = {"autocomplete": "off", "placeholder": _("m/d/yyyy")}
    if box not in ("first", "last"):
        attrs |= {"inputmode": "decimal", "placeholder": _("kW") if box == "kw" else _("kWh")}
    if box == "kwh":
        attrs["data-kwh"] = True
    else:
        attrs["title"] = attrs["aria-label"] = f"{EXTRA_BOXES[box]}, {month_name}"
    return forms.CharField(label=EXTRA_BOXES.get(box, month_name), required=False, widget=forms.TextInput(attrs))
