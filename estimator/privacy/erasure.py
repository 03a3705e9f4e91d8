"""Erasing an account."""

from __future__ import annotations

from django.db import transaction
from django.utils.translation import gettext as _

from estimator.models import Account, Look, RegisterReads
from estimator.privacy.holdings import Holdings
from estimator.studies.control import forget


@transaction.atomic
def erase(account: Account, who: str) -> None:
    """Readings stay if another account has the same meter. The access log keeps the account's row id and no more."""
    if not Account.objects.select_for_update().filter(pk=account.pk).exists():
        return  # A double click.
    held = Holdings(account)
    for study in held.studies:
        forget(study, account)
    held.uploads(held.requests).only("pk").delete()
    held.links(held.requests).delete()
    held.requests.delete()
    if not held.shares_meter:
        held.readings.delete()
        RegisterReads.objects.filter(coop=account.coop_id, meter=account.meter_key).delete()
    Look.record(who, account, _("Erased the account"))
    account.delete()
