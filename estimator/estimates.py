"""Asking for an estimate, and pricing it in the worker."""

from __future__ import annotations

import hashlib
import json
from datetime import date
from functools import partial

from django.db import IntegrityError
from django.utils.translation import gettext as _

from estimator.advice.advise import advise
from estimator.advice.request import Request
from estimator.jobs.running import Fields, report_progress, run
from estimator.jobs.sending import enqueue, restart
from estimator.models import Estimate, LoadFit, PeakFactor, Status, Upload
from estimator.models.job import current_language
from estimator.usage.model.figures import LoadModel, bundled_model
from tariffs.engine.book import Rates
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop
from tariffs.store import book_of
from tariffs.store.drafts import today_at


def rates_of(coop: Coop, day: date | None = None) -> Rates:
    """The rates in force on a day: by default today, on the co-op's clock."""
    return book_of(coop).on(day or today_at(coop))


def model_of(coop: Coop) -> LoadModel | None:
    """The bundled model under the co-op's own fits, and staff's factors over those. None if it has neither."""
    fits = LoadFit.objects.filter(coop=coop, status=Status.DONE, set_aside=False).order_by("pk")
    changes: list[LoadFit | PeakFactor] = [*fits, *PeakFactor.objects.filter(coop=coop)]
    model = bundled_model()
    for change in changes:
        model = change.applied_to(model)
    return model if changes else None


def submit_estimate(upload: Upload, request: Request, day: date | None = None) -> Estimate:
    """The same submission again gives the same estimate, until the day, the rate book or the load model changes.

    If that estimate had failed, it is tried again.
    """
    if upload.status != Status.DONE:
        raise Refusal(_("Your usage has not been read yet."))
    rates = rates_of(upload.coop, day)
    find_or_create = partial(
        Estimate.objects.get_or_create,
        fingerprint=fingerprint_of(upload, request, rates),
        defaults={"coop": upload.coop, "upload": upload, "as_of": rates.day, "inputs": request.model_dump(mode="json")},
    )
    try:
        estimate, created = find_or_create()
    except IntegrityError:  # The reference drawn was taken; another is drawn.
        estimate, created = find_or_create()
    if created:
        enqueue(estimate)
    elif estimate.status == Status.FAILED:
        restart(estimate, when=Status.FAILED)
    return estimate


def run_estimate(job_id: int) -> None:
    run(Estimate, job_id, _price)


def _price(estimate: Estimate) -> Fields:
    rates = rates_of(estimate.coop, estimate.as_of)
    progress = partial(report_progress, estimate)
    advice = advise(rates, estimate.upload.usage, estimate.request, progress, model_of(estimate.coop))
    return {"result": advice.model_dump(mode="json")}


def fingerprint_of(upload: Upload, request: Request, rates: Rates) -> str:
    """Alike for two estimates that must come out the same."""
    asked = json.dumps([upload.token, request.model_dump(mode="json"), current_language()], sort_keys=True)
    model = model_of(upload.coop) or bundled_model()
    priced = rates.book.model_dump_json(include={"tariffs", "adjustments", "tax_percent", "time_zone"})
    confirmed = rates.book.rates_confirmed_on or ""
    return hashlib.sha256(f"{asked}{rates.day}{priced}{confirmed}{model.model_dump_json()}".encode()).hexdigest()
