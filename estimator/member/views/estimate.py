"""The advice, at a link that only its member has."""

from __future__ import annotations

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from estimator.guards.limits import limited
from estimator.member.forms.switch import SwitchForm
from estimator.member.keeping import estimate_at, rates_have_changed
from estimator.member.views.usage import questions_page
from estimator.member.views.waiting import waiting_page
from estimator.member.views.what_ifs import refused_page
from estimator.models import Status
from estimator.pages.results import ShownAdvice


@require_safe
def result(request: HttpRequest, token: str) -> HttpResponse:
    estimate = estimate_at(token)
    if waiting := waiting_page(request, estimate):
        return waiting
    context = {"coop": estimate.coop, "estimate": estimate, "reference": estimate.reference}
    if estimate.status == Status.FAILED and not estimate.request.what_ifs.is_empty:
        return refused_page(request, estimate)
    if estimate.status == Status.FAILED:
        return render(request, "member/not_priced.html", context)
    finished = {
        "shown": ShownAdvice.of(estimate, request.GET),
        "outdated": rates_have_changed(estimate),
        "switch_form": SwitchForm(),
    }
    return render(request, "member/result.html", {**context, **finished})


@require_safe
def option(request: HttpRequest, token: str, number: int) -> HttpResponse:
    estimate = estimate_at(token)
    if estimate.status != Status.DONE:
        raise Http404
    shown = ShownAdvice.of(estimate, request.GET)
    return render(request, "member/option.html", {"coop": estimate.coop, **shown.page_of(number)})


@limited("estimate")
def change(request: HttpRequest, token: str) -> HttpResponse:
    estimate = estimate_at(token)
    return questions_page(request, estimate.upload, estimate.request)
