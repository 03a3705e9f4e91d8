"""Forms for the parts of a draft."""

from __future__ import annotations

import json
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.dates import MONTHS_3
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.forms.row import RowForm
from tariffs.admin.units import price_unit
from tariffs.engine.days import check_holiday, named_holidays
from tariffs.models import Charge
from tariffs.store.faults import as_sentence


class SeasonForm(RowForm):
    def prepare(self) -> None:
        self.offer_many("months", ((str(number), capfirst(name)) for number, name in MONTHS_3.items()))

    def clean_months(self) -> list[str]:
        """Ticked boxes arrive from January on, but a winter is told from its own first month."""
        months = [int(month) for month in self.cleaned_data["months"]]
        first = next((month for month in months if (month - 2) % 12 + 1 not in months), 1)
        return [str(month) for month in sorted(months, key=lambda month: (month - first) % 12)]


class PeriodFormSet(forms.BaseInlineFormSet):
    def clean(self) -> None:
        super().clean()
        kept = [form.cleaned_data for form in self.forms if form.is_valid() and not form.cleaned_data.get("DELETE")]
        if sum(period.get("takes_other_hours", False) for period in kept) > 1:
            raise ValidationError(gettext("Only one period can take all other hours."))


class HolidayForm(RowForm):
    other_day = forms.CharField(
        label=_("Or another day"),
        required=False,
        max_length=200,
        help_text=_("Like December 24, or day after fourth Thursday of November."),
    )

    def prepare(self) -> None:
        named = named_holidays(2024)
        self.offer_one("name", ((name, name) for name in sorted(named, key=named.__getitem__)))
        if "name" in self.fields:
            self.fields["name"].required = False

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if bool(cleaned.get("name")) == bool(cleaned.get("other_day")):
            raise ValidationError(gettext("Either choose a holiday or type a day."))
        try:
            cleaned["name"] = check_holiday(cleaned.get("name") or cleaned["other_day"])
        except ValueError as error:
            self.add_error("other_day", as_sentence(str(error)))
        return cleaned


class ChargeForm(RowForm):
    def prepare(self) -> None:
        for name in ("answer", "at_most_answer", "times_answer"):
            self.offer_one(name, self.scope.number_questions)
        programs = self.scope.coop.event_programs.values_list("code", "name") if self.scope.coop else []
        self.offer_one("event_program", programs)
        if per := self.fields.get("per"):
            questions = self.scope.questions
            units = {each: price_unit(each, "", None, questions).words for each in Charge.PER if each != "answer"}
            for key, _text in self.scope.number_questions:
                units[f"answer:{key}"] = price_unit("answer", key, self.instance.step, questions).words
            per.widget.attrs["data-units"] = json.dumps(units)


class BlockForm(RowForm):
    def has_changed(self) -> bool:
        """A charge's first block is kept even if it is left empty: that is a price that the book does not give."""
        return super().has_changed() or not (self.instance.pk or self.empty_permitted)


class ItemForm(RowForm):
    def prepare(self) -> None:
        others = self.scope.version.items.exclude(pk=self.instance.pk) if self.scope.version else []
        self.offer_many("goes_with", ((item.code, item.label) for item in others))
