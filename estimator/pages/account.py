"""An account as a whole: each service with its usage, advice and past bills."""

from __future__ import annotations

from datetime import date
from decimal import Decimal

from pydantic import BaseModel

from estimator.accounts.loading import LoadedService, Status, services_of, status_of
from estimator.advice.advise import advise
from estimator.advice.result import Advice
from estimator.advice.sent_bills import price_as_sent
from estimator.estimates import model_of
from estimator.models import Account
from estimator.usage.model.figures import LoadModel
from estimator.usage.summary import UsageSummary, summarise
from tariffs.engine.book import Book
from tariffs.engine.refusal import Refusal
from tariffs.store import book_of


class ShownBill(BaseModel):
    start: date
    end: date
    billed: Decimal
    priced: Decimal | None
    not_priced: str
    """The cause, where `priced` is None."""


class ShownService(BaseModel):
    number: int
    status: Status
    address: str
    meter: str
    multiplier: Decimal | None
    earlier_meters: list[str]
    schedule: str
    riders: list[str]
    answers: dict[str, str]
    lights: dict[str, str]
    usage: UsageSummary | None
    advice: Advice | None
    forecast: None = None
    bills: list[ShownBill]
    warnings: list[str]


class ShownAccount(BaseModel):
    number: str
    name: str
    status: Status
    services: list[ShownService]


def show_account(account: Account, day: date | None = None) -> ShownAccount:
    services = services_of(account, day)
    book, model = book_of(account.coop), model_of(account.coop)
    shown = [_show_service(loaded, book, model) for loaded in services]
    return ShownAccount(number=account.number, name=account.name, status=status_of(services), services=shown)


def _show_service(loaded: LoadedService, book: Book, model: LoadModel | None) -> ShownService:
    service, request, warnings = loaded.service, loaded.request, list(loaded.warnings)
    try:
        advice = advise(book.on(loaded.day), loaded.usage_to_advise_on(), request, model=model)
    except Refusal as refusal:
        advice = None
        warnings.append(str(refusal))
    prices = price_as_sent(book, loaded.usage, [loaded.as_sent(bill) for bill in loaded.periods], model)
    return ShownService(
        number=service.number,
        status=loaded.status,
        address=service.address,
        meter=service.meter_number,
        multiplier=service.meter.multiplier if service.meter else None,
        earlier_meters=[meter.number for meter in service.earlier_meters],
        schedule=request.current_schedule or "",
        riders=request.current_riders,
        answers=request.answers,
        lights=request.lights,
        usage=summarise(loaded.usage) if loaded.usage else None,
        advice=advice,
        bills=[
            ShownBill(start=bill.first, end=bill.last, billed=bill.amount, priced=price.total, not_priced=price.reason)
            for bill, price in zip(loaded.periods, prices, strict=True)
        ],
        warnings=list(dict.fromkeys(warnings)),
    )
