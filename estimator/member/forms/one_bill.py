"""The bill box. Its other boxes follow from the rate and the dates, so it is read in steps as it is built."""

from __future__ import annotations

from contextlib import suppress
from datetime import date, datetime

from django import forms
from django.http import QueryDict
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from estimator.advice.determinants import KWH, BadFigure
from estimator.advice.interview import readable_answers
from estimator.advice.one_bill import BILLED, BillPlan, OneBill, days_of_bill, riders_for, standard_schedule
from estimator.advice.past import Days
from estimator.pages.forms.questions import ANSWER, Described, question_field
from estimator.usage.model.figures import LoadModel
from estimator.usage.typed import add_months, read_date
from tariffs.engine.book import Rates
from tariffs.engine.refusal import Refusal

_MONTHS_BACK, _MONTHS_AHEAD = 36, 3
_LONGEST_TEXT = 40


class OneBillForm(forms.Form):
    """Once valid it has a `bill`, unless no kWh are typed yet."""

    use_required_attribute = False

    def __init__(self, query: QueryDict | None, rates: Rates, model: LoadModel | None = None) -> None:
        """`rates` are today's."""
        standard = standard_schedule(rates, {})
        initial = {"month": f"{rates.day:%Y-%m}", "schedule": standard.code if standard else ""}
        self._query = QueryDict(mutable=True) if query is None else query.copy()
        for name, default in initial.items():
            self._query[name] = self._query.get(name) or default
        super().__init__(None if query is None else self._query, initial=initial, auto_id="bill_%s")
        self._rates, self._model = rates, model
        self._plan: BillPlan | None = None
        self._refusal: Refusal | None = None
        self.bill: OneBill | None = None
        days = None
        try:
            days = self._days()
            self._plan = self._plan_for(days)
        except Refusal as refusal:
            self._refusal = refusal
        self._add_fields(rates.book.on(days[1]) if days else rates)
        self._add_fields_of_the_rate(self._plan or self._nearest_plan())

    @property
    def figures(self) -> list[forms.BoundField]:
        return [self[key] for key in self._figure_keys]

    @property
    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith(ANSWER)]

    @property
    def dates_are_open(self) -> bool:
        return any(self[name].value() for name in ("first", "last"))

    @property
    def account_has_errors(self) -> bool:
        return any(name == "riders" or name.startswith(ANSWER) for name in self.errors)

    def clean(self) -> None:
        if self.errors:
            return
        try:
            if self._refusal:
                raise self._refusal
            if self._plan and self.cleaned_data[KWH]:
                figures = {key: self.cleaned_data[key] for key in (KWH, *self._figure_keys)}
                self.bill = self._plan.price(figures, self.cleaned_data[BILLED], model=self._model)
        except BadFigure as fault:
            self.add_error(fault.key, str(fault))
        except Refusal as refusal:
            self.add_error(None, str(refusal))

    def _month(self) -> date | None:
        with suppress(ValueError):
            month = datetime.strptime(str(self._query["month"]), "%Y-%m").date()
            return month if 1900 < month.year < 3000 else None
        return None

    def _days(self) -> Days:
        today, dates = self._rates.day, {}
        for name in ("first", "last"):
            if text := str(self._query.get(name, "")).strip():
                try:
                    dates[name] = read_date(text, today)
                except Refusal as refusal:
                    raise BadFigure(name, str(refusal)) from None
        return days_of_bill(today, self._month(), **dates)

    def _plan_for(self, days: Days, *, with_riders: bool = True) -> BillPlan:
        """An answer left over from another rate counts only if this one asks it too."""
        riders = self._query.getlist("riders") if with_riders else []
        typed = {key: str(self._query.get(ANSWER + key, "")) for key in self._rates.questions}
        answers = readable_answers(self._rates, typed)
        while True:
            plan = BillPlan(self._rates.book, days, str(self._query["schedule"]), riders, answers)
            kept = {question.key: answers[question.key] for question in plan.questions if question.key in answers}
            if kept == answers:
                return plan
            answers = kept

    def _nearest_plan(self) -> BillPlan | None:
        """While the dates or the riders are at fault, the rate's boxes stay, with what is typed in them."""
        for with_riders in (True, False):
            with suppress(Refusal):
                return self._plan_for(days_of_bill(self._rates.day), with_riders=with_riders)
        return None

    def _add_fields(self, then: Rates) -> None:
        this_month = self._rates.day.replace(day=1)
        months = {add_months(this_month, ahead) for ahead in range(-_MONTHS_BACK, _MONTHS_AHEAD + 1)}
        months.add(self._month() or this_month)
        tariffs = {**self._rates.tariffs, **then.tariffs}
        schedules = [(code, f"{each.name} ({code})") for code, each in tariffs.items() if each.kind == "schedule"]
        self.fields[KWH] = _figure_field(_("kWh used"))
        self.fields["month"] = forms.ChoiceField(
            label=_("Month"),
            choices=[(f"{month:%Y-%m}", date_format(month, "M Y")) for month in sorted(months, reverse=True)],
        )
        self.fields["schedule"] = forms.ChoiceField(
            label=_("Rate"),
            choices=schedules if self.initial["schedule"] else [("", _("Choose a rate")), *schedules],
            error_messages=dict.fromkeys(("required", "invalid_choice"), _("Choose a rate from the list.")),
        )
        self.fields[BILLED] = _figure_field(_("What I was billed"), inputmode="text", placeholder=_("Optional"))
        for name, label in (("first", _("First day")), ("last", _("Last day"))):
            self.fields[name] = _figure_field(label, inputmode="text", placeholder=_("m/d/yyyy"))
        schedule = tariffs.get(str(self._query["schedule"]))
        offered = {rider.code for rider in riders_for(then, schedule)} if schedule else set()
        offered.update(self._query.getlist("riders"))
        ever = {tariff.code: tariff for tariff in self._rates.book.tariffs} | tariffs
        if riders := [each for code, each in ever.items() if each.kind == "rider" and code in offered]:
            self.fields["riders"] = forms.MultipleChoiceField(
                label=_("Credits or programs on your bill"),
                choices=[(rider.code, Described(rider.name, rider.code)) for rider in riders],
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )

    def _add_fields_of_the_rate(self, plan: BillPlan | None) -> None:
        needed = plan.determinants.needed if plan else []
        self._figure_keys = [determinant.key for determinant in needed]
        self.fields.update({each.key: _figure_field(each.label, each.help) for each in needed})
        self.fields.update({ANSWER + each.key: question_field(each) for each in (plan.questions if plan else ())})
        for field in self.fields.values():
            if isinstance(field, forms.ChoiceField):
                field.widget.attrs["data-redraws"] = True


def _figure_field(label: str, help_text: str = "", inputmode: str = "decimal", placeholder: str = "") -> forms.Field:
    widget = forms.TextInput({"inputmode": inputmode, "placeholder": placeholder or False})
    return forms.CharField(label=label, help_text=help_text, required=False, max_length=_LONGEST_TEXT, widget=widget)
