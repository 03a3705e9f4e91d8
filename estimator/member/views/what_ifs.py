"""A what-if is another estimate on the same usage and answers."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from estimator.estimates import submit_estimate
from estimator.guards.limits import limited
from estimator.member.keeping import estimate_at, real_result
from estimator.models import Estimate, Status
from estimator.pages.forms.what_ifs import WhatIfForm, refused_form, what_ifs_asked
from estimator.pages.what_ifs import suggested
from estimator.usage.what_ifs.plans import WhatIfs


@limited("estimate")
def what_if(request: HttpRequest, token: str) -> HttpResponse:
    estimate = estimate_at(token)
    starts = suggested(estimate.advice if estimate.status == Status.DONE else None)
    outcome = what_ifs_asked(request, estimate.request.what_ifs, starts)
    return _form_page(request, estimate, outcome) if isinstance(outcome, WhatIfForm) else _to_result(estimate, outcome)


def refused_page(request: HttpRequest, estimate: Estimate) -> HttpResponse:
    return _form_page(request, estimate, refused_form(estimate.request.what_ifs, estimate.error))


def _form_page(request: HttpRequest, estimate: Estimate, form: WhatIfForm) -> HttpResponse:
    return render(request, "member/what_if.html", {"coop": estimate.coop, "estimate": estimate, "form": form})


def _to_result(estimate: Estimate, what_ifs: WhatIfs) -> HttpResponse:
    request = estimate.request.model_copy(update={"what_ifs": what_ifs})
    earlier = real_result(estimate) if what_ifs.is_empty else None
    return redirect("member:result", (earlier or submit_estimate(estimate.upload, request)).token)
