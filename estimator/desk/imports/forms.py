from __future__ import annotations

from typing import Any

from django import forms
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from estimator.accounts.importing.files import ImportFile
from estimator.accounts.importing.layout import ANSWER, Layout, WrongLayout, settings_of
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
        help_text=_("CSV or a workbook, which may be in a ZIP or gzip. It is deleted once it is imported."),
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
        for key, target in file.targets.items():
            self.fields[key] = forms.ChoiceField(
                label=target.label, choices=choices, required=False, initial=layout.columns.get(key)
            )
        for key, setting in settings_of(file.kind).items():
            self.fields[f"setting.{key}"] = forms.ChoiceField(
                label=setting.label, choices=setting.choices, required=False, initial=layout.setting(key)
            )

    @property
    def columns(self) -> list[forms.BoundField]:
        return [self[key] for key in self._file.targets if not key.startswith(ANSWER) or self[key].value()]

    @property
    def other_answers(self) -> list[forms.BoundField]:
        return [self[key] for key in self._file.targets if key.startswith(ANSWER) and not self[key].value()]

    @property
    def settings(self) -> list[forms.BoundField]:
        return [self[f"setting.{key}"] for key in settings_of(self._file.kind)]

    @property
    def layout(self) -> Layout:
        given = self.cleaned_data
        return Layout(
            columns={key: given[key] for key in self._file.targets if given[key]},
            settings={key: given[f"setting.{key}"] for key in settings_of(self._file.kind) if given[f"setting.{key}"]},
        )

    def clean(self) -> None:
        if not self.errors:
            try:
                self._file.check(self.layout)
            except WrongLayout as wrong:
                raise forms.ValidationError(str(wrong)) from None

    def _with_example(self, heading: str) -> str:
        example = next((row[heading] for row in self._file.table.sample if row.get(heading)), "")
        return f"{heading}: {Truncator(example).chars(30)}" if example else heading
