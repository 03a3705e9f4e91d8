"""Asking the co-op for another rate."""

from __future__ import annotations

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from estimator.advice.calling import with_phone
from estimator.guards.limits import limited
from estimator.member.forms.switch import SwitchForm
from estimator.member.keeping import estimate_at
from estimator.models import Estimate, MemberLink, Status, SwitchRequest
from estimator.models.switch_request import Outcome
from estimator.pages.results import ShownAdvice

MOST_WAITING = 5
"""From one result, so that its link cannot be used to fill the queue."""


@never_cache
def switch(request: HttpRequest, token: str, number: int) -> HttpResponse:
    estimate = estimate_at(token)
    if estimate.status != Status.DONE:
        raise Http404
    return switch_page(request, estimate, number)


@limited("switch")
def switch_page(request: HttpRequest, result: Estimate | MemberLink, number: int) -> HttpResponse:
    shown = ShownAdvice.of(result, request.GET)
    row = shown.row(number)
    if not shown.can_ask_for(row):
        raise Http404
    form = SwitchForm(request.POST or None)
    waiting = SwitchRequest.objects.filter(coop=result.coop, reference=result.reference, outcome=Outcome.WAITING)
    if form.is_valid():
        asked = {"wanted": row.full_name, **form.cleaned_data}
        if waiting.count() >= MOST_WAITING:
            too_many = _("Several requests from this result are waiting already. Please call us instead.")
            form.add_error(None, with_phone(too_many, result.coop.phone))
        else:
            if not waiting.filter(**asked).exists():
                SwitchRequest.objects.create(coop=result.coop, reference=result.reference, **asked)
            return redirect(f"{request.path}{shown.query}{'&' if shown.query else '?'}sent")
    context = {"coop": result.coop, "reference": result.reference, "shown": shown, "row": row, "switch_form": form}
    return render(request, "member/switch.html", {**context, "sent": "sent" in request.GET and not form.is_bound})
