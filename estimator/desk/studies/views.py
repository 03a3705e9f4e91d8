from __future__ import annotations

from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST
from django_htmx.http import HttpResponseClientRefresh

from estimator.desk.access import at_desk, log_look, owned
from estimator.desk.studies.forms import DraftsForm
from estimator.desk.studies.tables import shown_table, with_widths
from estimator.models import Study
from estimator.spreadsheet import csv_stream
from estimator.studies import control
from estimator.studies.results import accounts_numbered, download_of, opening_of, report_of, study_rows
from estimator.studies.tally import MOST_LISTED
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop
from tariffs.roles import RATE_ROLES, Role, has_role

STUDIES_A_PAGE = 20
for_staff = at_desk(Role.REP, *RATE_ROLES)


@for_staff
def index(request: HttpRequest, coop: Coop) -> HttpResponse:
    kind, kinds, refusal = request.POST.get("kind"), _kinds_for(request, coop), ""
    form = DraftsForm(coop, request.POST if kind == Study.Kind.RATE_CHANGE else None)
    form.initial["drafts"] = request.GET.getlist("draft")
    if request.method == "POST":
        if kind is None or kind not in kinds:
            raise PermissionDenied
        if not form.is_bound or form.is_valid():
            drafts = list(form.cleaned_data["drafts"]) if form.is_bound else []
            try:
                return redirect("desk:study", control.start(coop, kind, drafts, request.user.get_username()).pk)
            except Refusal as error:
                refusal = str(error)
    studies = _visible(request, coop).filter(coop=coop).defer("tally")
    context = {
        "coop": coop,
        "form": form if Study.Kind.RATE_CHANGE in kinds else None,
        "refusal": refusal,
        "studies": Paginator(studies, STUDIES_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "desk/studies/index.html", context)


@for_staff
@require_GET
def show(request: HttpRequest, coop: Coop, study_id: int) -> HttpResponse:
    study = _study(request, coop, study_id)
    if study.state != Study.State.DONE:
        return render(request, "desk/studies/running.html", {"coop": coop, **_progress_of(study)})
    report = report_of(study)
    numbers = [row[0] for table in report.tables if table.lists_accounts for row in table.rows]
    accounts = accounts_numbered(study, numbers) if _sees_names(request, coop) else {}
    log_look(request, coop, opening_of(study))
    context = {
        "coop": coop,
        "study": study,
        "report": report,
        "bars": with_widths(report.bars),
        "chart_table": shown_table(report.chart_table, {}),
        "tables": [shown_table(table, accounts) for table in report.tables],
        "most_listed": MOST_LISTED,
        "has_failures": control.has_failures(study),
    }
    return render(request, "desk/studies/result.html", context)


@for_staff
@require_GET
def progress(request: HttpRequest, coop: Coop, study_id: int) -> HttpResponse:
    study = _study(request, coop, study_id)
    if study.state != Study.State.RUNNING:
        return HttpResponseClientRefresh()
    return render(request, "desk/studies/progress.html", _progress_of(study))


@for_staff
@require_POST
def cancel(request: HttpRequest, coop: Coop, study_id: int) -> HttpResponse:
    control.cancel(_study(request, coop, study_id))
    return redirect("desk:study", study_id)


@for_staff
@require_POST
def resume(request: HttpRequest, coop: Coop, study_id: int) -> HttpResponse:
    control.resume(_study(request, coop, study_id))
    return redirect("desk:study", study_id)


@for_staff
@require_GET
def download(request: HttpRequest, coop: Coop, study_id: int) -> Any:
    study = _study(request, coop, study_id)
    if study.state != Study.State.DONE:
        return redirect("desk:study", study_id)
    log_look(request, coop, download_of(study))
    rows = study_rows(study, with_names=_sees_names(request, coop))
    return csv_stream(f"{coop.slug}-{study.kind}-{study.pk}.csv", rows)


def _kinds_for(request: HttpRequest, coop: Coop) -> list[str]:
    sees_drafts = has_role(request.user, coop, *RATE_ROLES)
    return [kind for kind in Study.Kind.values if sees_drafts or kind != Study.Kind.RATE_CHANGE]


def _sees_names(request: HttpRequest, coop: Coop) -> bool:
    """Only those who may open an account anyway."""
    return has_role(request.user, coop, Role.REP)


def _visible(request: HttpRequest, coop: Coop) -> QuerySet[Study]:
    return Study.objects.filter(kind__in=_kinds_for(request, coop)).defer("basis")


def _study(request: HttpRequest, coop: Coop, study_id: int) -> Study:
    study = owned(coop, _visible(request, coop), pk=study_id)
    control.settle(study)
    return study


def _progress_of(study: Study) -> dict[str, Any]:
    return {"study": study, "done": control.accounts_done(study), "stalled": control.is_stalled(study)}
