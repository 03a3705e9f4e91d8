"""Imported meters as the source of a fit of the load model."""

from __future__ import annotations

from functools import partial

from estimator.accounts.codes import Codes
from estimator.accounts.loading import services_of
from estimator.advice.request import Request
from estimator.models import Account, LoadFit, MeterUsage
from estimator.usage.model.assumptions import kind_of
from estimator.usage.model.meter_files import MAX_FILES, Batch
from estimator.usage.usage import Usage
from tariffs.engine.answers import Answers
from tariffs.engine.book import Book
from tariffs.engine.question import CLASS, RESIDENTIAL
from tariffs.store import book_of
from tariffs.store.drafts import today_at


def account_meters(job: LoadFit) -> list[Batch]:
    """Those of real accounts of the job's kind. Of more than a fit takes, an evenly spread sample."""
    book = book_of(job.coop)
    classes = _classes_by_schedule(book)
    codes, today = Codes.of(job.coop), today_at(job.coop)
    stored = set(MeterUsage.objects.filter(coop=job.coop).values_list("meter", flat=True))
    wanted = [
        (account.pk, service.number)
        for account in Account.objects.filter(coop=job.coop, is_demo=False).order_by("meter", "pk").iterator()
        for service in account.services
        if any(meter.key in stored for meter in service.meters) and not service.is_closed_on(today)
        if _kind_of(codes.request(service.enrollment_on(today)), classes) == job.kind
    ]
    return [partial(_readings, *service) for service in wanted[:: len(wanted) // MAX_FILES + 1]]


def _readings(account_id: int, service: int) -> list[Usage]:
    services = [loaded for account in Account.objects.filter(pk=account_id) for loaded in services_of(account)]
    wanted = [loaded for loaded in services if loaded.service.number == service]
    return [loaded.metered for loaded in wanted if loaded.metered and not loaded.contradiction]


def _classes_by_schedule(book: Book) -> dict[str, str]:
    """Of each schedule whose rules admit only homes, or only businesses, one class that it admits."""
    classes = {}
    for tariff in book.tariffs:
        for condition in (rule.any_of[0] for rule in tariff.rules if len(rule.any_of) == 1):
            if condition.subject != CLASS:
                continue
            admits_homes = (RESIDENTIAL in condition.values) == (condition.test == "is")
            if not admits_homes:
                classes[tariff.code] = "commercial"
            elif condition.values == (RESIDENTIAL,):
                classes[tariff.code] = RESIDENTIAL
    return classes


def _kind_of(held: Request, classes: dict[str, str]) -> str | None:
    """None where neither its answers nor its schedule tell."""
    account_class = held.answers.get(CLASS) or classes.get(held.current_schedule or "")
    return kind_of(Answers({}, held.answers | {CLASS: account_class})) if account_class else None
