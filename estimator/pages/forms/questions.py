"""The questions that can change an account's result, which follow from the answers so far."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from estimator.advice.interview import Interview, interview, split_questions
from estimator.advice.request import Request
from estimator.pages.forms.lights import LIGHT, LightBoxes
from estimator.usage.summary import UsageSummary
from estimator.usage.usage import Usage
from tariffs.engine.answers import read_answer
from tariffs.engine.book import Rates
from tariffs.engine.question import CLASS, GENERATOR_KW, RESIDENTIAL, Question
from tariffs.engine.refusal import Refusal

ANSWER = "answer-"
NOT_SURE = "not_sure"
READ_DAYS = range(1, 32)


@dataclass(frozen=True)
class Described:
    """A choice's label with a second line."""

    name: str
    detail: str


class YesOrNoField(forms.ChoiceField):
    is_pair = True


class QuestionsForm(forms.Form):
    """`shown` travels with the form and lists what the member has had in front of them.

    A post with `refresh` only asks for the form as it now stands, and is not checked.
    """

    use_required_attribute = False
    demand_url = ""
    """Where a business that typed only kWh can add its kW."""
    starts_unfolded = False
    has_solar = False
    """The member said so when they typed their bills."""

    def __init__(
        self, rates: Rates, usage: Usage, summary: UsageSummary, posted: QueryDict | None, earlier: Request
    ) -> None:
        self._rates, self._usage = rates, usage
        values: dict[str, Any]
        values = _values_of(earlier) if posted is None else {**posted.dict(), "riders": posted.getlist("riders")}
        self._interview, self._read_day = _interview_on_a_usable_day(rates, usage, values)
        if posted is None:
            values["read_day"] = self._read_day
        for question in self._interview.questions:
            values.setdefault(ANSWER + question.key, default_answer(question))
        self.is_refresh = values.pop("refresh", None) is not None
        self._shown_before = set(str(values.get("shown", "")).splitlines())
        if values.get("schedule") not in [schedule.code for schedule in self._interview.schedules]:
            values["schedule"] = ""
        values["riders"] = [rider.code for rider in self._interview.riders if rider.code in values["riders"]]
        super().__init__(None if posted is None or self.is_refresh else values, initial=values)
        self.fields.update({ANSWER + question.key: question_field(question) for question in self._interview.questions})
        self._add_current_rate()
        if summary.interval_minutes is not None:
            self.fields["read_day"] = _read_day_field()
            if posted is None and self._read_day != earlier.read_day:
                self.fields["read_day"].help_text = self._usable_day_message()
        self.lights = LightBoxes(self, rates)
        if summary.spike:
            self.fields["leave_out_spike"] = forms.BooleanField(label=_("Leave it out of my estimate"), required=False)

    @property
    def is_business(self) -> bool:
        return self.initial.get(ANSWER + CLASS, RESIDENTIAL) not in (RESIDENTIAL, "")

    @property
    def shown(self) -> str:
        return "\n".join(sorted(self._showing))

    @property
    def has_unseen_fields(self) -> bool:
        return self.is_bound and not self._showing <= self._shown_before

    @property
    def has_other_fields(self) -> bool:
        return self._showing != self._shown_before

    @property
    def common(self) -> list[forms.BoundField]:
        return [self[ANSWER + question.key] for question in self._interview.questions if not question.rare]

    @property
    def rare(self) -> list[forms.BoundField]:
        return [self[ANSWER + question.key] for question in self._interview.questions if question.rare]

    @property
    def rare_answered(self) -> bool:
        return any(self._is_answered(question) for question in self._interview.questions if question.rare)

    @property
    def first(self) -> list[forms.BoundField]:
        return [self[ANSWER + question.key] for question in self._split[0]]

    @property
    def more(self) -> list[forms.BoundField]:
        """The common ones, the read day, and then the rare ones."""
        common = [self[ANSWER + question.key] for question in self._split[1] if not question.rare]
        rare = [self[ANSWER + question.key] for question in self._split[1] if question.rare]
        return [*common, *([self["read_day"]] if "read_day" in self.fields else []), *rare]

    @property
    def more_is_open(self) -> bool:
        """Whatever is answered, at fault or new is in view."""
        if self.starts_unfolded or self.initial.get("read_day") or any(field.errors for field in self.more):
            return True
        has_new = self.has_unseen_fields and any(
            ANSWER + question.key not in self._shown_before for question in self._split[1]
        )
        return has_new or any(map(self._is_answered, self._split[1]))

    @property
    def lacks_generator_size(self) -> bool:
        """Net figures that never fall below zero do not show that there is a generator, so only its size can."""
        account = self._interview.account
        return self._usage.net_only and ANSWER + GENERATOR_KW in self.fields and not (account and account.generates)

    def request(self) -> Request:
        """A choice that was left as it came is not an answer, so the member's current rate may still settle it."""
        answers = {question: self.cleaned_data[ANSWER + question.key] for question in self._interview.questions}
        return Request(
            answers={
                question.key: text for question, text in answers.items() if text and text != default_answer(question)
            },
            current_schedule=self.cleaned_data["schedule"] or None,
            current_riders=self.cleaned_data.get("riders", []),
            read_day=self.cleaned_data.get("read_day"),
            lights=self.lights.typed,
        )

    def clean(self) -> None:
        self.lights.check()
        name = ANSWER + GENERATOR_KW
        if self.has_solar and self.lacks_generator_size and name not in self.errors:
            self.add_error(name, _("You told us that you have solar, so give its size. A rough figure will do."))

    def clean_read_day(self) -> int | None:
        if self.cleaned_data["read_day"] != self._read_day:
            raise forms.ValidationError(self._usable_day_message())
        return self._read_day

    def clean_riders(self) -> list[str]:
        codes: list[str] = self.cleaned_data["riders"]
        grouped = [rider for rider in self._interview.riders if rider.code in codes and rider.group]
        for rider in grouped:
            rivals = [other.name for other in grouped if other.group == rider.group]
            if len(rivals) > 1:
                raise forms.ValidationError(_("An account has only one of these: %s.") % "; ".join(rivals))
        return codes

    @cached_property
    def _split(self) -> tuple[list[Question], list[Question]]:
        answers = {each.key: self.initial[ANSWER + each.key] for each in self._interview.questions}
        return split_questions(self._rates, self._usage, self._interview, answers, self._read_day)

    def _is_answered(self, question: Question) -> bool:
        return bool(self.initial[ANSWER + question.key] != default_answer(question))

    @property
    def _showing(self) -> set[str]:
        tariffs = (*self._interview.schedules, *self._interview.riders)
        return {ANSWER + question.key for question in self._interview.questions} | {tariff.code for tariff in tariffs}

    def _usable_day_message(self) -> str:
        if self._read_day is None:
            return _("This usage holds no whole bill from that day. Choose “Not sure”, or bring more usage.")
        message = _("This usage is short. It holds a whole bill from day %(day)s, so use that day or bring more usage.")
        return message % {"day": self._read_day}

    def _add_current_rate(self) -> None:
        schedules = [(tariff.code, Described(tariff.name, tariff.code)) for tariff in self._interview.schedules]
        if any(tariff.offer == "standard" for tariff in self._interview.schedules):
            if_not_sure = _("We will compare with the standard rate, if one fits you.")
        else:
            if_not_sure = _("We will rank the rates, but cannot say what you would save.")
        self.fields["schedule"] = forms.ChoiceField(
            label=_("Which rate are you on now?"),
            help_text=_("Your bill may call it a rate or a schedule."),
            choices=[("", Described(_("Not sure"), if_not_sure)), *schedules],
            widget=forms.RadioSelect,
            required=False,
        )
        if self._interview.riders:
            self.fields["riders"] = forms.MultipleChoiceField(
                label=_("Which riders do you have now?"),
                help_text=_("A rider adds a credit or a charge to your rate. If you are not sure, leave these empty."),
                choices=[(tariff.code, Described(tariff.name, tariff.summary)) for tariff in self._interview.riders],
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )


def _values_of(request: Request) -> dict[str, Any]:
    answers = {ANSWER + key: text for key, text in request.answers.items()}
    current = {"schedule": request.current_schedule, "riders": request.current_riders, "read_day": request.read_day}
    return answers | current | {LIGHT + key: text for key, text in request.lights.items()}


def _interview_on_a_usable_day(rates: Rates, usage: Usage, values: Mapping[str, Any]) -> tuple[Interview, int | None]:
    """The member's own read day where the usage holds a whole bill from it, or else the first day that does."""
    chosen = next((day for day in READ_DAYS if str(day) == str(values.get("read_day"))), None)
    refusals = []
    for day in dict.fromkeys((chosen, None, *READ_DAYS)):
        try:
            return _interview_for(rates, usage, values, day), day
        except Refusal as refusal:
            refusals.append(refusal)
    raise refusals[0]


def _interview_for(rates: Rates, usage: Usage, values: Mapping[str, Any], read_day: int | None) -> Interview:
    """An answer counts only while its question is still asked."""
    answers = {key: values[ANSWER + key] for key in rates.questions if values.get(ANSWER + key)}
    while True:
        asked = interview(rates, usage, answers, read_day)
        kept = {question.key: answers[question.key] for question in asked.questions if question.key in answers}
        if kept == answers:
            return asked
        answers = kept


def default_answer(question: Question) -> str:
    """Only these start out chosen. Any other choice starts empty, so that one which is picked is a real answer."""
    is_preset = question.kind == "choice" and (question.key == CLASS or question.values[0] == NOT_SURE)
    return question.values[0] if is_preset else ""


def question_field(question: Question) -> forms.Field:
    common: dict[str, Any] = {"label": question.text, "help_text": question.help, "required": False}
    if question.kind == "yes_no":
        return YesOrNoField(choices=[("yes", _("Yes")), ("no", _("No"))], widget=forms.RadioSelect, **common)
    if question.kind == "choice":
        choices = [(choice.value, choice.label) for choice in question.choices]
        return forms.ChoiceField(choices=choices, widget=forms.RadioSelect, **common)
    if question.unit not in question.text:
        common["label"] = f"{question.text} ({question.unit})"
    widget = forms.TextInput({"inputmode": "text" if question.by_month else "decimal", "autocomplete": "off"})
    return forms.CharField(widget=widget, validators=[partial(_check, question)], **common)


def _check(question: Question, text: str) -> None:
    try:
        read_answer(question, text)
    except Refusal as refusal:
        raise forms.ValidationError(str(refusal)) from None


def _read_day_field() -> forms.Field:
    return forms.TypedChoiceField(
        label=_("On what day of the month is your meter read?"),
        help_text=_("It lines our bills up with yours. If you are not sure, we use calendar months."),
        choices=[("", _("Not sure")), *((day, day) for day in READ_DAYS)],
        coerce=int,
        empty_value=None,
        required=False,
    )
