"""A bill, which is priced at once, and an estimate, which is a job."""

from datetime import date

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Router

from estimator.advice.bill import price_option
from estimator.advice.determinants import KWH, BadFigure
from estimator.advice.intake import current_tariffs
from estimator.advice.one_bill import BillPlan, OneBill, days_of_bill
from estimator.advice.result import PricedOption
from estimator.api import bodies, replies
from estimator.api.errors import ApiError, failure_of, or_errors
from estimator.api.usage import upload_at
from estimator.estimates import model_of, rates_of, submit_estimate
from estimator.guards import limits
from estimator.models import Estimate, Status, Upload
from tariffs.engine.answers import read_answers
from tariffs.engine.lights import read_lights
from tariffs.models import Coop

router = Router(tags=["Pricing"])


@router.post("/coops/{slug:coop}/bill", response=or_errors({200: OneBill}))
def price_one_bill(request: HttpRequest, coop: str, body: bodies.OneBillRequest) -> HttpResponse:
    """One bill from its kWh, line by line, at the rates in force on its last day. Nothing is stored."""
    limits.check(request, "estimate")
    owner = get_object_or_404(Coop, slug=coop, is_open=True)
    rates = rates_of(owner)
    month = date.fromisoformat(f"{body.month}-01") if body.month else None
    days = days_of_bill(rates.day, month, body.start, body.end)
    plan = BillPlan(rates.book, days, body.schedule, body.riders, body.answers)
    try:
        bill = plan.price({**body.figures, KWH: body.kwh}, body.billed or "", body.lights, model_of(owner))
    except BadFigure as fault:
        raise ApiError("invalid", f"{fault.key}: {fault}") from None
    return replies.reply(bill)


@router.post("/usage/{slug:usage_id}/bill", response=or_errors({200: PricedOption}, 409))
def price_bill(request: HttpRequest, usage_id: str, body: bodies.BillRequest) -> HttpResponse:
    """One schedule with its riders, bill by bill and line by line, whether or not the account is eligible."""
    limits.check(request, "estimate")
    upload = _read_upload(usage_id)
    rates, model = rates_of(upload.coop, body.as_of), model_of(upload.coop)
    return replies.reply(price_option(rates, upload.usage, body.request(), body.schedule, body.riders, model))


@router.post("/usage/{slug:usage_id}/estimates", response=or_errors({202: replies.Estimate}, 409))
def start_estimate(request: HttpRequest, usage_id: str, body: bodies.EstimateRequest) -> HttpResponse:
    """Prices every eligible option, and advises. Poll the estimate until it is not `pending`. Safe to send again."""
    limits.check(request, "estimate")
    upload, asked = _read_upload(usage_id), body.request()
    rates = rates_of(upload.coop, body.as_of)
    # A mistake that shows without pricing is refused now, not on a later poll.
    read_answers(rates.questions, asked.answers)
    read_lights(rates, asked.lights)
    current_tariffs(rates, asked)
    return _shown(submit_estimate(upload, asked, rates.day), 202)


@router.get("/estimates/{slug:estimate_id}", response=or_errors({200: replies.Estimate}))
def get_estimate(request: HttpRequest, estimate_id: str) -> HttpResponse:
    """How the estimate stands, and its advice."""
    return _shown(get_object_or_404(Estimate, token=estimate_id, coop__is_open=True))


def _read_upload(usage_id: str) -> Upload:
    upload = upload_at(usage_id)
    if upload.status != Status.DONE:
        raise ApiError("not_ready", upload.error or _("This usage has not been read yet."))
    return upload


def _shown(estimate: Estimate, status: int = 200) -> HttpResponse:
    shown = {
        "id": estimate.token,
        "reference": estimate.reference,
        "status": "pending" if estimate.pending else estimate.status,
        "expires_at": estimate.expires_at,
        "error": failure_of(estimate),
        "advice": estimate.result,
    }
    return replies.reply(replies.Estimate.model_validate(shown), status)
