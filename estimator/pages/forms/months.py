"""Typed bills: a row for each of the last two years' months."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from django import forms
from django.http import QueryDict
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from estimator.advice.generation import shows_exports
from estimator.usage.typed import MAX_BILLS, BadBills, Box, Remark, TypedBill, add_months, read_bills, read_column
from estimator.usage.usage import Usage
from tariffs.engine.load import MINUTES_PER_DAY, UKWH_PER_KWH, midnight
from tariffs.engine.refusal import Refusal

EXTRA_BOXES: dict[Box, Any] = {
    "exported_kwh": gettext_lazy("Sent out"),
    "first": gettext_lazy("From"),
    "last": gettext_lazy("To"),
    "kw": gettext_lazy("Demand"),
}
BOXES: tuple[Box, ...] = ("kwh", *EXTRA_BOXES)


class MonthRow(NamedTuple):
    kwh: forms.BoundField
    extras: list[forms.BoundField]


class MonthsForm(forms.Form):
    """Once valid it has `usage`, unless a pasted column was just spread over the months for the member to check."""

    solar = forms.ChoiceField(
        label=gettext_lazy("Do you have solar?"),
        choices=[
            ("no", gettext_lazy("No")),
            ("in_and_out", gettext_lazy("Yes, and my bills show kWh in and kWh out")),
            ("net", gettext_lazy("Yes, and my bills show one net figure")),
        ],
        widget=forms.RadioSelect,
        required=False,
    )
    more = forms.BooleanField(label=gettext_lazy("Add dates or demand"), required=False)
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
            self._add_row(month)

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
        """Put bills that were typed before back in their boxes. One that has left the last two years gets a row."""
        rows = dict(_typed_rows(usage, self._today))
        for month, boxes in rows.items():
            self._add_row(month)
            self.initial.update({_name(month, box): text for box, text in boxes.items()})
        self._months = sorted({*self._months, *rows})
        self.initial["more"] = any("first" in boxes or "kw" in boxes for boxes in rows.values())
        if usage.net_only:
            self.initial["solar"] = "net"
        else:
            self.initial["solar"] = "in_and_out" if usage.received_ukwh.any() else "no"

    def clean(self) -> None:
        if self.errors:
            return
        if self.cleaned_data["pasted"]:
            self._spread_column()
            return
        solar = self.cleaned_data["solar"] or None
        rows = [TypedBill(m, **{box: self.cleaned_data[_name(m, box)] for box in BOXES}) for m in self._months]
        try:
            usage, queries = read_bills(rows, self._time_zone, self._today, solar)
        except BadBills as bad:
            self._remark(bad.faults)
        except Refusal as refusal:
            self.add_error(None, str(refusal))
        else:
            if solar == "in_and_out" and not shows_exports(usage):
                message = _("These bills show no power sent out. If your panels never send any, choose No.")
                self.add_error("solar", message)
            elif not queries or self._is_confirmed(rows):
                self.usage = usage
            else:
                self._remark(queries)

    def _add_row(self, month: date) -> None:
        self.fields.update({_name(month, box): _box(month, box) for box in BOXES})

    def _row(self, month: date) -> MonthRow:
        return MonthRow(self[_name(month, "kwh")], [self[_name(month, box)] for box in EXTRA_BOXES])

    def _remark(self, remarks: list[Remark]) -> None:
        for month, box, message in remarks:
            self.add_error(_name(month, box), message)

    def _is_confirmed(self, rows: list[TypedBill]) -> bool:
        """The box to tick is named for the figures, so a tick does not carry over to changed ones."""
        if all(row.kwh == self.initial.get(_name(row.month, "kwh"), "") for row in rows):
            return True  # They were taken before.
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


def _typed_rows(usage: Usage, today: date) -> Iterator[tuple[date, dict[Box, str]]]:
    """Each bill's month and boxes, newest first."""
    spans = []
    for clock, minutes in zip(usage.clock.tolist(), usage.minutes.tolist(), strict=True):
        first = today + timedelta(days=round((clock - midnight(today)) / MINUTES_PER_DAY))
        spans.append((first, first + timedelta(days=round(minutes / MINUTES_PER_DAY))))
    # A bill with no dates would follow its neighbours', so all have them or none.
    is_dated = any(first.day != 1 or end != add_months(first, 1) for first, end in spans)
    month = add_months(today.replace(day=1), 0 if is_dated else 1)
    for row, (first, end) in reversed(list(enumerate(spans))):
        month = min((first + (end - first) / 2).replace(day=1), add_months(month, -1))
        delivered, received = int(usage.delivered_ukwh[row]), int(usage.received_ukwh[row])
        boxes: dict[Box, str] = {"kwh": _kwh(delivered - received if usage.net_only else delivered)}
        if usage.received_ukwh.any() and not usage.net_only:
            boxes["exported_kwh"] = _kwh(received)
        if usage.stated_kw is not None and not np.isnan(usage.stated_kw[row]):
            boxes["kw"] = np.format_float_positional(usage.stated_kw[row], trim="-")
        if is_dated:
            # A day that has not come yet was never typed, but followed from the others, and will again.
            days: dict[Box, date] = {"first": first, "last": end - timedelta(days=1)}
            boxes |= {box: f"{day:%m/%d/%Y}" for box, day in days.items() if day <= today}
        yield month, boxes


def _kwh(ukwh: int) -> str:
    return f"{Decimal(int(ukwh)) / UKWH_PER_KWH:,f}"


def _name(month: date, box: Box) -> str:
    return f"{box}-{month:%Y-%m}"


def _box(month: date, box: Box) -> forms.CharField:
    month_name = date_format(month, "M Y")
    # With autocomplete off, a browser would empty the boxes on Back.
    attrs: dict[str, Any] = {"placeholder": _("m/d/yyyy")}
    if box not in ("first", "last"):
        attrs |= {"inputmode": "decimal", "placeholder": _("kW") if box == "kw" else _("kWh")}
    if box == "kwh":
        # A phone's keypad has no minus for a net figure, so only member.js turns it on.
        attrs |= {"data-kwh": True, "inputmode": "text"}
    else:
        attrs["title"] = attrs["aria-label"] = f"{EXTRA_BOXES[box]}, {month_name}"
    return forms.CharField(label=EXTRA_BOXES.get(box, month_name), required=False, widget=forms.TextInput(attrs))
