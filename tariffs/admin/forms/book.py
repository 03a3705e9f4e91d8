"""Forms for what belongs to the co-op as a whole."""

from __future__ import annotations

from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.utils.text import slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.forms.fields import DayInput
from tariffs.admin.forms.row import RowForm
from tariffs.engine.tariff import Tariff
from tariffs.models import Version

_US_ZONES = [
    *(f"America/{city}" for city in ("New_York", "Chicago", "Denver", "Phoenix", "Los_Angeles", "Anchorage")),
    "Pacific/Honolulu",
]


class CoopForm(RowForm):
    def prepare(self) -> None:
        zones = [*_US_ZONES, *sorted(zone for zone in available_timezones() if "/" in zone)]
        self.offer_one("time_zone", ((zone, zone.replace("_", " ")) for zone in zones))


class EntryForm(RowForm):
    def prepare(self) -> None:
        self.offer_many("codes", ((code, code) for code in self.scope.kinds))


class AdjustmentForm(RowForm):
    def prepare(self) -> None:
        for name in ("only_schedules", "except_schedules"):
            self.offer_many(name, self.scope.codes("schedule", "lighting", "charging"))

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if cleaned.get("formula") == "cost_recovery" and cleaned.get("base_cents", 0) is None:
            self.add_error("base_cents", gettext("The formula needs the base cost."))
        elif (base := cleaned.get("base_cents")) is not None and not 1 <= base < 100:
            self.add_error("base_cents", gettext("Type it in cents: $0.065 is 6.5."))
        return cleaned


class KeyedForm(RowForm):
    """Files and programs know the row by a short name, which is made from its wording when none is typed."""

    key_field: str
    wording_field: str

    def prepare(self) -> None:
        if field := self.fields.get(self.key_field):
            field.required, field.disabled = False, bool(self.instance.pk)
            field.widget.attrs["placeholder"] = gettext("Filled in for you")

    def clean(self) -> dict[str, Any]:
        cleaned = self.cleaned_data
        if self.key_field in cleaned and not self.instance.pk:
            key = slugify(cleaned[self.key_field] or cleaned.get(self.wording_field, "")).replace("-", "_")
            cleaned[self.key_field] = (key if key[:1].isalpha() else f"n_{key}")[:40]
        return super().clean()


class QuestionForm(KeyedForm):
    key_field, wording_field = "key", "noun"

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        lowest, highest = cleaned.get("lowest"), cleaned.get("highest")
        if lowest is not None and highest is not None and highest < lowest:
            self.add_error("highest", gettext("It is below the lowest answer."))
        return cleaned


class ChoiceForm(KeyedForm):
    key_field, wording_field = "value", "label"


class TariffForm(RowForm):
    engine_part = Tariff


class OriginalSelect(forms.Select):
    """Each option says whose it is and of what kind, so that the page can hide those that cannot be copied."""

    def create_option(self, name: str, value: Any, *args: Any, **options: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **options)
        if value:
            tariff = value.instance.tariff
            option["attrs"].update({"data-coop": tariff.coop_id, "data-kind": tariff.kind})
        return option


class OriginalField(forms.ModelChoiceField):
    widget = OriginalSelect


class NewTariffForm(TariffForm):
    name = forms.CharField(label=_("Name"), max_length=200, widget=forms.TextInput({"class": "vTextField"}))
    starts = forms.DateField(label=_("Starts on"), widget=DayInput)
    copy_of = OriginalField(
        Version.objects.none(),
        label=_("Start as a copy of"),
        required=False,
        empty_label=_("Nothing: start empty"),
        help_text=_("It is quickest to copy one that is much like it."),
    )

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        original = cleaned.get("copy_of")
        if original and (original.tariff.coop, original.tariff.kind) != (cleaned.get("coop"), cleaned.get("kind")):
            self.add_error("copy_of", gettext("Choose one of the same kind, from the same co-op."))
        return cleaned
