"""Where a co-op's administrators bring in accounts, readings and bills."""

from __future__ import annotations

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from estimator.accounts.importing import jobs
from estimator.accounts.importing.layout import Layout
from estimator.accounts.importing.report import Report
from estimator.desk.access import at_desk, owned
from estimator.desk.imports.forms import FitForm, LayoutForm, UploadForm
from estimator.jobs.sending import enqueue
from estimator.models import Account, AccountImport, BilledPeriod, LoadFit, MeterUsage, Status
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop
from tariffs.roles import Role

IMPORTS_LISTED = 30


@at_desk(Role.ADMINISTRATOR)
def imports(request: HttpRequest, coop: Coop) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        job = AccountImport(coop=coop, kind=form.cleaned_data["kind"], author=request.user.get_username())
        try:
            jobs.accept_file(job, form.cleaned_data["file"], review=form.cleaned_data["review"])
        except Refusal as refusal:
            form.add_error("file", str(refusal))
        else:
            return redirect("desk:import", job.pk)
    listed = AccountImport.objects.filter(coop=coop).order_by("-pk")
    latest = Paginator(listed, IMPORTS_LISTED).get_page(request.GET.get("page"))
    meters = MeterUsage.objects.filter(coop=coop)
    context = {
        "coop": coop,
        "form": form,
        "fit_form": FitForm(auto_id="fit_%s"),
        "page": latest,
        "latest": [(job, _report_of(job)) for job in latest],
        "accounts": Account.objects.filter(coop=coop).count(),
        "meters": meters.count(),
        "bills": BilledPeriod.objects.filter(account__coop=coop).count(),
    }
    return render(request, "desk/imports/imports.html", context)


@at_desk(Role.ADMINISTRATOR)
def one_import(request: HttpRequest, coop: Coop, pk: int) -> HttpResponse:
    job = owned(coop, AccountImport, pk=pk)
    if "HX-Request" in request.headers:
        return (
            render(request, "desk/imports/progress.html", {"job": job}) if job.pending else HttpResponseClientRefresh()
        )
    if job.status == Status.ASKING:
        try:
            return _ask_for_columns(request, job)
        except Refusal as refusal:
            jobs.abandon(job, str(refusal))
    report = _report_of(job)
    context = {
        "coop": coop,
        "job": job,
        "report": report,
        "summary": report and report.summary(job.kind),
        "can_be_tried_again": jobs.can_be_tried_again(job),
    }
    return render(request, "desk/imports/import.html", context)


@at_desk(Role.ADMINISTRATOR)
@require_POST
def cancel(request: HttpRequest, coop: Coop, pk: int) -> HttpResponse:
    jobs.abandon(owned(coop, AccountImport, pk=pk), _("It was cancelled, and the file was deleted."))
    return redirect("desk:import", pk)


@at_desk(Role.ADMINISTRATOR)
@require_POST
def again(request: HttpRequest, coop: Coop, pk: int) -> HttpResponse:
    jobs.try_again(owned(coop, AccountImport, pk=pk))
    return redirect("desk:import", pk)


@at_desk(Role.ADMINISTRATOR)
@require_POST
def fit(request: HttpRequest, coop: Coop) -> HttpResponse:
    form = FitForm(request.POST)
    if not form.is_valid():
        return redirect("desk:imports")
    job = LoadFit.objects.create(coop=coop, kind=form.cleaned_data["kind"], source="accounts")
    enqueue(job)
    return redirect("admin:estimator_loadfit_change", job.pk)


def _ask_for_columns(request: HttpRequest, job: AccountImport) -> HttpResponse:
    file = jobs.held_file(job)
    layout = Layout.model_validate(job.layout) if job.layout else file.proposed_layout()
    form = LayoutForm(request.POST or None, file, layout)
    if form.is_valid():
        jobs.start(job, form.layout)
        return redirect("desk:import", job.pk)
    return render(request, "desk/imports/columns.html", {"coop": job.coop, "job": job, "form": form})


def _report_of(job: AccountImport) -> Report | None:
    return Report.model_validate(job.report) if job.report else None
