"""Erasing an account."""

from __future__ import annotations

from django.utils.translation import gettext as _

from estimator.accounts.erased import delete_erased_readings, remember
from estimator.accounts.holders import meter_keys
from estimator.accounts.importing.storing import one_writer
from estimator.models import Account, Look
from estimator.privacy.holdings import Holdings
from estimator.studies.control import forget


def erase(account: Account, who: str) -> None:
    """Other accounts keep their days of its meters. The access log keeps the account's row id and no more."""
    # An import that had read the account already would otherwise write it back.
    with one_writer(account.coop):
        _erase(account, who)


def _erase(account: Account, who: str) -> None:
    if not Account.objects.select_for_update().filter(pk=account.pk).exists():
        return  # A double click.
    held = Holdings(account)
    for study in held.studies:
        forget(study, account)
    held.uploads(held.requests).only("pk").delete()
    held.links(held.requests).delete()
    held.requests.delete()
    remember(account)
    coop, keys = account.coop, meter_keys(account)
    Look.record(who, account, _("Erased the account"))
    account.delete()
    delete_erased_readings(coop, keys)
