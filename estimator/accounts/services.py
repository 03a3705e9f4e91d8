"""Storing an account's services, and keeping the account's own fields in step with them."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

from estimator.accounts.codes import Codes
from estimator.models import Account
from estimator.models.service import Service

PERSONAL = ("name", "phone", "email")
_FROM_SERVICES = ("address", "meter", "schedule", "riders", "answers", "read_day", "is_marked_closed", "last_day")
WRITTEN = (*PERSONAL, *_FROM_SERVICES, "stored_services", "mirrored")


def set_services(account: Account, services: list[Service], codes: Codes, today: date) -> None:
    """The main service is the oldest open one, with a meter if any has. Nothing is saved."""
    services = sorted(services, key=lambda service: service.number)
    main = min(services, key=lambda service: (service.is_closed_on(today), service.is_pending, not service.meters))
    enrollment = main.enrollment_on(today)
    request = codes.request(enrollment)
    account.stored_services = [service.model_dump(mode="json", exclude_defaults=True) for service in services]
    account.address, account.meter, account.read_day = main.address, main.meter_number, main.read_day
    account.schedule, account.riders = request.current_schedule or "", request.current_riders
    account.answers = request.answers
    account.mirror(main.number, main.enrollments.index(enrollment))
    account.is_marked_closed = all(service.is_marked_closed for service in services)
    last_days = [service.last_day for service in services if service.last_day]
    all_end = all(service.last_day or service.is_marked_closed for service in services)
    account.last_day = max(last_days, default=None) if all_end else None


def save_accounts(accounts: Sequence[Account]) -> None:
    """New or stored, in one statement that also fills their search text."""
    rows = [
        Account(coop_id=account.coop_id, number=account.number, **{name: getattr(account, name) for name in WRITTEN})
        for account in accounts
    ]
    Account.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["coop", "number"], update_fields=[*WRITTEN, "search_text"]
    )
    for account, row in zip(accounts, rows, strict=True):
        account.pk = row.pk
