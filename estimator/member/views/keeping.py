"""Downloading a result, running it again and deleting it."""

from __future__ import annotations

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from estimator.estimates import submit_estimate
from estimator.guards.limits import limited
from estimator.member.keeping import estimate_at
from estimator.models import Estimate, Status
from estimator.pages.download import result_rows
from estimator.spreadsheet import csv_download
from tariffs.models import Coop


@require_safe
def download(request: HttpRequest, token: str) -> HttpResponse:
    estimate = estimate_at(token)
    if estimate.status != Status.DONE:
        raise Http404
    return csv_download(f"rate-advice-{estimate.reference}.csv", result_rows(estimate, request.GET))


@require_POST
@limited("estimate")
def again(request: HttpRequest, token: str) -> HttpResponse:
    estimate = estimate_at(token)
    return redirect("member:result", submit_estimate(estimate.upload, estimate.request).token)


def delete(request: HttpRequest, token: str) -> HttpResponse:
    estimate = estimate_at(token)
    if request.method == "POST":
        estimate.upload.with_copies.delete()
        return redirect("member:deleted", estimate.coop.slug)
    others = Estimate.objects.filter(upload__family=estimate.upload.family).count() - 1
    context = {"coop": estimate.coop, "estimate": estimate, "others": others}
    return render(request, "member/delete.html", context)


@require_safe
def deleted(request: HttpRequest, slug: str) -> HttpResponse:
    return render(request, "member/deleted.html", {"coop": get_object_or_404(Coop, slug=slug)})
