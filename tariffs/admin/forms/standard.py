"""Naming the schedule that each class of account is on unless it chooses another."""

from __future__ import annotations

from typing import Any, NamedTuple

from django import forms
from django.db import transaction
from django.utils.translation import gettext as _

from tariffs.engine.readiness import classes_of, standards_for, suits
from tariffs.engine.tariff import Tariff
from tariffs.models import Coop, Status, Version
from tariffs.store import book_of, copy_to_draft, tariff_of
from tariffs.store.drafts import current_version, today_at
from tariffs.store.faults import version_faults


class ClassRow(NamedTuple):
    label: str
    standards: list[Tariff]
    field: forms.BoundField | None


class StandardForm(forms.Form):
    """It only makes drafts. A published schedule gets one with the same start date, which corrects it."""

    def __init__(self, coop: Coop, data: Any = None) -> None:
        super().__init__(data, label_suffix="")
        self.rates = book_of(coop).on(today_at(coop))
        self.versions = self._candidates(coop)
        schedules = [tariff_of(version) for version in self.versions.values()]
        for key, label in classes_of(self.rates).items():
            suited = [schedule for schedule in schedules if suits(schedule, key, self.rates)]
            if suited and not standards_for(key, self.rates):
                choices = [("", "—"), *((schedule.code, f"{schedule.code}: {schedule.name}") for schedule in suited)]
                self.fields[key] = forms.ChoiceField(label=label, choices=choices, required=False)

    def _candidates(self, coop: Coop) -> dict[str, Version]:
        """By code: each schedule's draft if it has one, or else its version in force."""
        candidates = {}
        for tariff in coop.tariffs.filter(kind="schedule").prefetch_related("versions"):
            versions = list(tariff.versions.all())
            drafts = [version for version in versions if version.is_draft and not version_faults(version)]
            in_force = current_version(versions, self.rates.day) if tariff.code in self.rates.tariffs else None
            version = max(drafts, key=lambda draft: draft.starts, default=in_force)
            if version and version.offer != "on_request":
                candidates[tariff.code] = version
        return candidates

    def rows(self) -> list[ClassRow]:
        return [
            ClassRow(label, standards_for(key, self.rates), self[key] if key in self.fields else None)
            for key, label in classes_of(self.rates).items()
        ]

    def clean(self) -> dict[str, Any]:
        if not (self.errors or any(self.cleaned_data.values())):
            self.add_error(None, _("Choose a schedule."))
        return self.cleaned_data

    @transaction.atomic
    def save(self) -> list[Version]:
        """Versions that are still to come are marked too, or the standard would lapse when they start."""
        drafts = []
        for code in dict.fromkeys(filter(None, self.cleaned_data.values())):
            chosen = self.versions[code]
            coming = chosen.tariff.versions.filter(status=Status.PUBLISHED, starts__gt=chosen.starts)
            for version in [chosen, *coming.exclude(offer="standard")]:
                drafts.append(version if version.is_draft else copy_to_draft(version, version.starts))
        Version.objects.filter(pk__in=[draft.pk for draft in drafts]).update(offer="standard")
        return drafts
