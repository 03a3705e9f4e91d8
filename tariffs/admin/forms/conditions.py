"""A condition, put together from drop-downs and tick boxes."""

from __future__ import annotations

from typing import Any

import pydantic
from django import forms
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.forms.fields import FigureField
from tariffs.admin.forms.row import RowForm
from tariffs.engine.condition import AVERAGE_DEMAND, AVERAGE_KWH, COMPARISONS, DEMAND, KWH, SCHEDULE, Condition
from tariffs.store.faults import sentences

# Every yes-or-no question shares one pair of boxes. No question's key has a hyphen.
YES_NO = "yes-no"


class ConditionForm(RowForm):
    """A tick box's value is "group:answer", and the page's script shows only the chosen subject's group."""

    ticked = forms.Field(label=_("Any of"), required=False)
    number = FigureField(label=_("This number"), required=False, min_value=0)
    other_answer = forms.Field(label=_("Or the answer to"), required=False)

    def prepare(self) -> None:
        questions = self.scope.questions
        if self.instance.pk:
            self.initial.update(self._stored())
        facts = [
            (SCHEDULE, _("The account's schedule")),
            (DEMAND, _("Its highest demand in a month, kW")),
            (AVERAGE_DEMAND, _("Its average monthly demand, kW")),
            (KWH, _("Its use in a month, kWh")),
            (AVERAGE_KWH, _("Its average monthly use, kWh")),
        ]
        self.offer_one("subject", [*facts, *((key, question.text) for key, question in questions.items())])
        self.offer_one("other_answer", self.scope.number_questions)
        self.offer_many("ticked", self._boxes())
        if subject := self.fields.get("subject"):
            subject.widget.attrs["data-yes-no"] = " ".join(key for key in questions if self._group(key) == YES_NO)

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if self.errors:
            return cleaned
        subject, question = cleaned["subject"], self.scope.questions.get(cleaned["subject"])
        is_number = question.is_number if question else subject != SCHEDULE
        if is_number != (cleaned["test"] in COMPARISONS):
            for_numbers = gettext("This is a number, so compare it: over, at least, under or at most.")
            self.add_error("test", for_numbers if is_number else gettext("Choose “is” or “is not” for this."))
        elif values := self._limit() if is_number else self._answers(subject):
            self.instance.values = values
            try:
                Condition(subject=subject, test=cleaned["test"], values=values, months=cleaned["months"])
            except pydantic.ValidationError as error:
                self.add_error(None, " ".join(sentences(error)))
        return cleaned

    def _limit(self) -> tuple[str, ...]:
        number, other = self.cleaned_data["number"], self.cleaned_data["other_answer"]
        if (number is None) == (not other):
            self.add_error("number", gettext("Give either a number or another answer to compare with."))
            return ()
        return (other or f"{number:f}",)

    def _answers(self, subject: str) -> tuple[str, ...]:
        ticked = [box.partition(":") for box in self.cleaned_data["ticked"]]
        answers = tuple(answer for group, _colon, answer in ticked if group == self._group(subject))
        if not answers or len(answers) < len(ticked):
            self.add_error("ticked", gettext("Tick one or more answers, and only answers to this question."))
            return ()
        return answers

    def _group(self, subject: str) -> str:
        question = self.scope.questions.get(subject)
        return YES_NO if question and question.kind == "yes_no" else subject

    def _stored(self) -> dict[str, Any]:
        row = self.instance
        if row.test not in COMPARISONS:
            return {"ticked": [f"{self._group(row.subject)}:{value}" for value in row.values]}
        limit = Condition(subject=row.subject, test=row.test, values=row.values).limit
        return {"other_answer": row.values[0]} if limit is None else {"number": limit}

    def _boxes(self) -> list[tuple[str, str]]:
        boxes = [(f"{YES_NO}:yes", pgettext("answer", "Yes")), (f"{YES_NO}:no", pgettext("answer", "No"))]
        for key, question in self.scope.questions.items():
            boxes += [(f"{key}:{choice.value}", choice.label) for choice in question.choices]
        return boxes + [(f"{SCHEDULE}:{code}", label) for code, label in self.scope.codes("schedule", "lighting")]
