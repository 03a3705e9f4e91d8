"""Who may take each imported schedule that is on request."""

from __future__ import annotations

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from tariffs.formats.urdb.converting import held_back_words
from tariffs.models import Coop, Version
from tariffs.store.held_back import held_back_notes, open_to_members
from tariffs.store.reading import questions_of

_IF_YES = "if:"


class HeldBackForm(forms.Form):
    def __init__(self, coop: Coop, data: Any = None) -> None:
        super().__init__(data, label_suffix="")
        questions = [question for question in questions_of(coop).values() if question.kind == "yes_no"]
        choices = [
            ("", _("Leave it on request: never advised")),
            ("optional", _("Anyone who meets its rules")),
            ("standard", _("Anyone who meets its rules, as the standard rate")),
            (_("Only those who say yes to"), [(_IF_YES + question.key, question.text) for question in questions]),
        ]
        self._versions: dict[str, Version] = {}
        for note in held_back_notes(coop):
            assert note.version
            name = f"version-{note.version.pk}"
            self._versions[name] = note.version
            self.fields[name] = forms.ChoiceField(
                label=f"{note.version.tariff.code}: {note.version.name} ({note.version.starts.year})",
                choices=choices,
                required=False,
                help_text=note.text.removeprefix(held_back_words()),
            )

    def save(self) -> list[Version]:
        """The drafts that were opened."""
        drafts = []
        for name, choice in self.cleaned_data.items():
            if choice.startswith(_IF_YES):
                drafts.append(open_to_members(self._versions[name], "optional", choice.removeprefix(_IF_YES)))
            elif choice:
                drafts.append(open_to_members(self._versions[name], choice))
        return drafts
