"""Prices that need no usage: lights on their own, and one charge-up."""

from __future__ import annotations

from collections.abc import Sequence

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from estimator.advice.unmetered import Quote, charging_questions, price_charge_up, price_lights
from estimator.pages.forms.lights import LightBoxes
from estimator.pages.forms.questions import ANSWER, default_answer, question_field
from tariffs.engine.book import Rates
from tariffs.engine.question import TAX_EXEMPT, Question
from tariffs.engine.refusal import Refusal


class QuoteForm(forms.Form):
    """Once valid it has a `quote`."""

    def __init__(self, posted: QueryDict | None, rates: Rates, questions: Sequence[Question]) -> None:
        super().__init__(posted, initial={ANSWER + question.key: default_answer(question) for question in questions})
        self._rates, self._questions = rates, questions
        self.quote: Quote | None = None
        self.fields.update({ANSWER + question.key: question_field(question) for question in questions})

    @property
    def questions(self) -> list[forms.BoundField]:
        return [self[ANSWER + question.key] for question in self._questions]

    def clean(self) -> None:
        if self.errors:
            return
        answers = {question.key: self.cleaned_data[ANSWER + question.key] for question in self._questions}
        try:
            self.quote = self._price({key: text for key, text in answers.items() if text})
        except Refusal as refusal:
            self.add_error(None, str(refusal))

    def _price(self, answers: dict[str, str]) -> Quote:
        raise NotImplementedError


class LightsForm(QuoteForm):
    def __init__(self, posted: QueryDict | None, rates: Rates) -> None:
        super().__init__(posted, rates, [each for each in rates.questions.values() if each.key == TAX_EXEMPT])
        self.lights = LightBoxes(self, rates)

    def clean(self) -> None:
        self.lights.check()
        super().clean()

    def _price(self, answers: dict[str, str]) -> Quote:
        return price_lights(self._rates, self.lights.typed, answers)


class ChargeUpForm(QuoteForm):
    def __init__(self, posted: QueryDict | None, rates: Rates) -> None:
        stations = rates.of_kind("charging")
        questions = {each.key: each for station in stations for each in charging_questions(rates, station)}
        super().__init__(posted, rates, list(questions.values()))
        if len(stations) > 1:
            choices = [(station.code, station.name) for station in stations]
            self.fields["station"] = forms.ChoiceField(label=_("Which kind of station?"), choices=choices)

    def _price(self, answers: dict[str, str]) -> Quote:
        return price_charge_up(self._rates, answers, self.cleaned_data.get("station"))
