"""Many prices raised by one percentage, in as many schedules as are ticked."""

from __future__ import annotations

from collections.abc import Collection
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.forms.fields import DayInput, FigureField, Ticks
from tariffs.admin.outline import Outline, Price
from tariffs.engine.charge import PER_KW
from tariffs.engine.line import to_cents
from tariffs.engine.refusal import Refusal
from tariffs.engine.words import listed
from tariffs.models import Coop, Item, Status, Version
from tariffs.store.drafts import copy_to_draft, current_version, lock_book, today_at

SORTS = {
    "fixed": _("Monthly and daily charges"),
    "energy": _("Energy charges"),
    "demand": _("Demand charges"),
    "lighting": _("Lights and poles"),
    "minimum": _("Minimum bills"),
    "other": _("Other charges, such as per kVA or one-time"),
    "credit": _("Credits, and payments to members"),
}
USUAL_SORTS = ["fixed", "energy", "demand", "lighting", "minimum"]
FEWEST_PLACES = 2
SMALLEST_PERCENT = Decimal("0.2")


def sort_of(price: Price) -> str | None:
    """None for a percentage, which rises by itself with what it is taken on."""
    if isinstance(price.row, Item):
        return "other" if price.row.one_time else "lighting"
    charge = price.row.charge
    if price.unit.sign == "%":
        return None
    if charge.effect != "charge":
        return "minimum" if charge.effect == "minimum" else "credit"
    by_quantity = {"month": "fixed", "day": "fixed", "kwh": "energy", **dict.fromkeys(PER_KW, "demand")}
    by_quantity |= {"event_kwh": "energy", "event_kw": "demand", "yearly_event_kw": "demand"}
    return "energy" if charge.second_meter in ("inside", "beside") else by_quantity.get(charge.per, "other")


def raise_prices(prices: list[Price], percent: Decimal, sorts: Collection[str]) -> int:
    """Each is rounded as finely as the version prints any price in that unit. Returns how many changed."""
    figures = [(price, price.row.price) for price in prices if price.row.price is not None]
    places = dict.fromkeys((price.unit for price in prices), FEWEST_PLACES)
    for price, figure in figures:
        places[price.unit] = max(places[price.unit], len(f"{figure:f}".partition(".")[2]))
    changed = 0
    for price, figure in figures:
        raised = (figure * (100 + percent) / 100).quantize(Decimal(1).scaleb(-places[price.unit]), ROUND_HALF_UP)
        if sort_of(price) in sorts and raised != figure:
            price.row.price = raised
            price.row.save(update_fields=["price"])
            changed += 1
    return changed


def _raise_yearly_minimum(draft: Version, percent: Decimal, sorts: Collection[str]) -> bool:
    if not (draft.yearly_minimum and "minimum" in sorts):
        return False
    draft.yearly_minimum = to_cents(draft.yearly_minimum * (100 + percent) / 100)
    draft.save(update_fields=["yearly_minimum"])
    return True


class RaiseForm(forms.Form):
    percent = FigureField(
        sign="%",
        label=_("Raise by, percent"),
        min_value=-50,
        max_value=100,
        help_text=_("Put a minus sign before a decrease."),
    )
    starts = forms.DateField(label=_("New rates start on"), widget=DayInput)
    sorts = forms.MultipleChoiceField(
        label=_("Which prices"),
        choices=SORTS,
        initial=USUAL_SORTS,
        widget=Ticks,
        error_messages={"required": _("Tick at least one.")},
    )
    codes = forms.MultipleChoiceField(
        label=_("In which schedules and riders"), widget=Ticks, error_messages={"required": _("Tick at least one.")}
    )

    def __init__(self, coop: Coop, data: Any = None, only: str = "") -> None:
        super().__init__(data, label_suffix="")
        self.coop, today = coop, today_at(coop)
        self.tariffs = {tariff.code: tariff for tariff in coop.tariffs.prefetch_related("versions")}
        current = [current_version(tariff.versions.all(), today) for tariff in self.tariffs.values()]
        offered = [version for version in current if version and today <= (version.ends or today)]
        self.waiting = [code for code, each in self.tariffs.items() if any(v.is_draft for v in each.versions.all())]
        codes: Any = self.fields["codes"]
        codes.choices = [(version.tariff.code, f"{version.tariff.code}: {version.name}") for version in offered]
        usual = [each.tariff.code for each in offered if each.tariff.kind != "rider"]
        self.initial["codes"] = [only] if only else [code for code in usual if code not in self.waiting]
        self.initial["starts"] = (today.replace(day=1) + timedelta(days=31)).replace(day=1)

    def clean_percent(self) -> Decimal:
        percent = self.cleaned_data["percent"]
        if abs(percent) < SMALLEST_PERCENT:
            raise forms.ValidationError(gettext("That is too small to move prices. For five percent, type 5."))
        return percent

    @transaction.atomic
    def save(self) -> tuple[list[Version], list[str]]:
        """The new drafts, and the codes that got none because no price of theirs changed."""
        lock_book(self.coop)
        codes, starts = self.cleaned_data["codes"], self.cleaned_data["starts"]
        waiting = self.coop.tariffs.filter(code__in=codes, versions__status=Status.DRAFT).distinct()
        if waiting:
            message = gettext("There is already a draft of %(codes)s. Publish or delete it first, or untick it here.")
            raise Refusal(message % {"codes": listed(tariff.code for tariff in waiting)})
        drafts, unchanged = [], []
        for code in codes:
            original = current_version(Version.objects.filter(tariff=self.tariffs[code]), starts)
            if original is None or starts < original.starts or (original.ends or starts) < starts:
                raise Refusal(gettext("%(code)s has no rates in force on that day to raise.") % {"code": code})
            draft = copy_to_draft(original, starts)
            percent, sorts = self.cleaned_data["percent"], self.cleaned_data["sorts"]
            if raise_prices(Outline(draft).prices, percent, sorts) + _raise_yearly_minimum(draft, percent, sorts):
                drafts.append(draft)
            else:
                draft.delete()
                unchanged.append(code)
        if not drafts:
            raise Refusal(gettext("No price of those kinds would change in what you ticked."))
        return drafts, unchanged
