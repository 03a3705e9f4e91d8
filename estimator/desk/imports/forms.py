from __future__ import annotations

from typing import Any

from django import forms
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from estimator.accounts.importing.files import ImportFile
from estimator.accounts.importing.layout import ANSWER, CHANNEL_CHOICES, FLAG_CHOICES, Layout, WrongLayout, settings_of
from estimator.accounts.importing.readings.day_rows import energy_runs
from estimator.accounts.importing.readings.labels import open_labels
from estimator.models import ImportKind
from estimator.models.load_fit import KINDS


class UploadForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("What is in the file?"),
        choices=ImportKind.choices,
        initial=ImportKind.ACCOUNTS,
        widget=forms.RadioSelect,
    )
    file = forms.FileField(
        label=_("File"),
        help_text=_("CSV, a workbook or CMEP, which may be in a ZIP or gzip. It is deleted once it is imported."),
    )
    review = forms.BooleanField(label=_("Show me the columns, even if they are the same as last time"), required=False)


class FitForm(forms.Form):
    kind = forms.ChoiceField(label=_("Kind of account"), choices=KINDS)


class LayoutForm(forms.Form):
    """A menu of the file's headings for each thing that we can use, and the settings."""

    def __init__(self, data: Any, file: ImportFile, layout: Layout) -> None:
        super().__init__(data)
        self._file = file
        choices = [
            ("", gettext("Not in this file")),
            *((each, self._with_example(each)) for each in file.table.headings),
        ]
        self._targets = {} if file.table.is_cmep else file.targets
        self._runs = energy_runs(file.table.headings, layout) if file.kind == "intervals" else []
        self._channels, self._flags = open_labels(file.table, layout) if file.kind == "intervals" else ([], [])
        for name in self._channels:
            label = gettext("Channel %(name)s") % {"name": name.upper()}
            self._add_choice(f"channel.{name}", label, CHANNEL_CHOICES, layout.channels.get(name))
        for name in self._flags:
            label = gettext("Flag %(name)s") % {"name": name.upper()}
            self._add_choice(f"flag.{name}", label, FLAG_CHOICES, layout.flags.get(name))
        for key, target in self._targets.items():
            self.fields[key] = forms.ChoiceField(
                label=target.label, choices=choices, required=False, initial=layout.columns.get(key)
            )
        for key, setting in settings_of(file.kind).items():
            self.fields[f"setting.{key}"] = forms.ChoiceField(
                label=setting.label, choices=setting.choices, required=False, initial=layout.setting(key)
            )

    @property
    def columns(self) -> list[forms.BoundField]:
        return [self[key] for key in self._targets if not key.startswith(ANSWER) or self[key].value()]

    @property
    def other_answers(self) -> list[forms.BoundField]:
        return [self[key] for key in self._targets if key.startswith(ANSWER) and not self[key].value()]

    @property
    def shape(self) -> str:
        if not self._runs:
            return ""
        headings = self._runs[0].headings
        message = gettext('Each row holds a day, in the columns from "%(first)s" to "%(last)s". They need no choosing.')
        return message % {"first": headings[0], "last": headings[-1]}

    @property
    def labels(self) -> list[forms.BoundField]:
        return [self[key] for key in self.fields if key.startswith(("channel.", "flag."))]

    @property
    def settings(self) -> list[forms.BoundField]:
        return [self[f"setting.{key}"] for key in settings_of(self._file.kind)]

    @property
    def layout(self) -> Layout:
        given = self.cleaned_data
        return Layout(
            columns={key: given[key] for key in self._targets if given[key]},
            settings={key: given[f"setting.{key}"] for key in settings_of(self._file.kind) if given[f"setting.{key}"]},
            channels={name: given[f"channel.{name}"] for name in self._channels},
            flags={name: given[f"flag.{name}"] for name in self._flags},
        )

    def clean(self) -> None:
        if not self.errors:
            try:
                self._file.check(self.layout)
            except WrongLayout as wrong:
                raise forms.ValidationError(str(wrong)) from None

    def _add_choice(self, key: str, label: str, choices: dict[str, Any], initial: str | None) -> None:
        menu = {"": gettext("Not chosen"), **choices}
        self.fields[key] = forms.ChoiceField(label=label, choices=menu, required=False, initial=initial)

    def _with_example(self, heading: str) -> str:
        example = next((row[heading] for row in self._file.table.sample if row.get(heading)), "")
        return f"{heading}: {Truncator(example).chars(30)}" if example else heading
