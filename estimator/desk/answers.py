"""The member's questions as a rep sees them, starting from what the billing system holds."""

from __future__ import annotations

from contextlib import suppress

from django.http import QueryDict

from estimator.advice.intake import open_account
from estimator.advice.request import Request
from estimator.pages.forms.questions import ANSWER, QuestionsForm
from estimator.usage.summary import summarise
from estimator.usage.usage import Usage
from tariffs.engine.book import Rates
from tariffs.engine.question import CLASS
from tariffs.engine.refusal import Refusal


class AnswersForm(QuestionsForm):
    has_unseen_fields = False
    """Every change redraws the screen, so new questions need no notice."""

    def __init__(self, rates: Rates, usage: Usage, posted: QueryDict | None, earlier: Request) -> None:
        self._earlier = earlier
        start = _with_its_class(rates, usage, earlier) if posted is None else earlier
        super().__init__(rates, usage, summarise(usage), posted, start)

    def request(self) -> Request:
        """Changing one answer must not lose the what-ifs, or a rate on file that the form has no box for."""
        asked, earlier = super().request(), self._earlier
        unlisted = self._rates.tariffs.keys() - self._showing
        schedule, riders = asked.current_schedule, asked.current_riders
        if not schedule and earlier.current_schedule in unlisted:
            schedule = earlier.current_schedule
        if schedule == earlier.current_schedule:
            riders = [*riders, *(code for code in earlier.current_riders if code in unlisted)]
        stated_class = {CLASS: value} if (value := self.cleaned_data.get(ANSWER + CLASS)) else {}
        return Request(
            answers=asked.answers | stated_class,
            current_schedule=schedule,
            current_riders=riders,
            read_day=asked.read_day if "read_day" in self.fields else earlier.read_day,
            lights=asked.lights,
            what_ifs=earlier.what_ifs,
        )


def _with_its_class(rates: Rates, usage: Usage, request: Request) -> Request:
    """A billing system seldom says that an account is a business, but its schedule does."""
    if CLASS in rates.questions and CLASS not in request.answers and request.current_schedule:
        with suppress(Refusal):
            implied = open_account(rates, usage, request).answers.choice(CLASS)
            return request.model_copy(update={"answers": {**request.answers, CLASS: implied}})
    return request
