"""Bringing usage in, once, for any number of bills and estimates."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import File, Router, UploadedFile

from estimator.api import bodies, replies
from estimator.api.errors import ApiError, failure_of, or_errors
from estimator.estimates import rates_of
from estimator.guards import limits
from estimator.models import Status, Upload
from estimator.uploads import accept_files, accept_usage, answer_question
from estimator.usage.readers.limits import enforce_years
from estimator.usage.summary import summarise
from estimator.usage.typed import read_bills
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop

router = Router(tags=["Usage"])


def upload_at(usage_id: str) -> Upload:
    return get_object_or_404(Upload.objects.select_related("coop"), token=usage_id, coop__is_open=True)


@router.post("/coops/{slug:coop}/usage/files", response=or_errors({202: replies.Usage}))
def send_files(request: HttpRequest, coop: str, files: File[list[UploadedFile]]) -> HttpResponse:
    """Usage files of any kind that the site reads, as one history. Poll the usage until it is not `pending`."""
    limits.check(request, "upload")
    return _shown(accept_files(get_object_or_404(Coop, slug=coop, is_open=True), files), 202)


@router.post("/coops/{slug:coop}/usage/months", response=or_errors({201: replies.Usage}))
def send_months(request: HttpRequest, coop: str, body: bodies.Months) -> HttpResponse:
    """The kWh from monthly bills. The usage is `done` at once."""
    limits.check(request, "upload")
    owner = get_object_or_404(Coop, slug=coop, is_open=True)
    today, bills = rates_of(owner).day, [month.typed() for month in body.months]
    if early := [bill.month for bill in bills if bill.month > today]:
        raise Refusal(_("%(month)s has not begun yet.") % {"month": f"{early[0]:%Y-%m}"})
    usage, queries = read_bills(bills, owner.time_zone, today, "net" if body.net else None)
    enforce_years(int(usage.start[-1] - usage.start[0]))
    if queries and not body.confirmed:
        raise ApiError("unconfirmed", " ".join(f"{query.month:%Y-%m}: {query.message}" for query in queries))
    return _shown(accept_usage(owner, usage), 201)


@router.get("/usage/{slug:usage_id}", response=or_errors({200: replies.Usage}))
def get_usage(request: HttpRequest, usage_id: str) -> HttpResponse:
    """How the reading stands, and what was read."""
    return _shown(upload_at(usage_id))


@router.delete("/usage/{slug:usage_id}", response=or_errors({204: None}))
def delete_usage(request: HttpRequest, usage_id: str) -> HttpResponse:
    """Deletes the usage and every estimate made from it."""
    upload_at(usage_id).with_copies.delete()
    return HttpResponse(status=204)


@router.post("/usage/{slug:usage_id}/answer", response=or_errors({202: replies.Usage}))
def answer_file_question(request: HttpRequest, usage_id: str, body: bodies.FileAnswer) -> HttpResponse:
    """Reads the files again with this answer; another question may follow. Does nothing if none is open."""
    upload = upload_at(usage_id)
    answer_question(upload, body.value)
    return _shown(upload, 202)


def _shown(upload: Upload, status: int = 200) -> HttpResponse:
    shown = {
        "id": upload.token,
        "status": "pending" if upload.pending else upload.status,
        "expires_at": upload.expires_at,
        "question": _question(upload.question) if upload.question else None,
        "error": failure_of(upload),
        "summary": summarise(upload.usage) if upload.status == Status.DONE else None,
    }
    return replies.reply(replies.Usage.model_validate(shown), status)


def _question(asked: dict) -> replies.FileQuestion:
    choices = [replies.Choice(value=value, label=label) for value, label in asked["choices"]]
    return replies.FileQuestion(key=asked["key"], text=asked["question"], choices=choices, rows=asked["rows"])
