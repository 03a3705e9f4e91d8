"""The co-ops, and what each offers and asks today."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja import Router

from estimator.api import replies
from estimator.api.errors import or_errors
from estimator.estimates import rates_of
from tariffs.models import Coop

router = Router(tags=["Rates"])


@router.get("/coops", response=or_errors({200: list[replies.Coop]}))
def list_coops(request: HttpRequest) -> list[replies.Coop]:
    """Every co-op on this site."""
    return [replies.Coop.model_validate(coop) for coop in Coop.objects.filter(is_open=True)]


@router.get("/coops/{slug:coop}/schedules", response=or_errors({200: list[replies.Schedule]}))
def list_schedules(request: HttpRequest, coop: str) -> list[replies.Schedule]:
    """The schedules and riders in force today, in the rate book's order."""
    rates = rates_of(get_object_or_404(Coop, slug=coop, is_open=True))
    return [replies.Schedule.model_validate(tariff) for tariff in rates.tariffs.values()]


@router.get("/coops/{slug:coop}/questions", response=or_errors({200: list[replies.Question]}))
def list_questions(request: HttpRequest, coop: str) -> list[replies.Question]:
    """What can go in `answers`. None has to be answered."""
    rates = rates_of(get_object_or_404(Coop, slug=coop, is_open=True))
    return [replies.Question.model_validate(question) for question in rates.questions.values()]
