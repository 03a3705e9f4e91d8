"""A member's link is a copy of advice, so it is withdrawn when an import shows that the advice should not stand."""

from __future__ import annotations

from collections import defaultdict
from datetime import datetime, timedelta

from estimator.accounts.disagreement import kwh_between
from estimator.accounts.loading import LoadedService, load_services
from estimator.models import Account, MemberLink
from tariffs.models import Coop

_MOST_CHANGED_SHARE = 0.1


def withdraw_unsound_links(coop: Coop) -> None:
    """Those made on another account's days, on readings that bills contradict, or before a multiplier came."""
    links = MemberLink.objects.filter(coop=coop).exclude(account=None)
    summaries = defaultdict(list)
    for pk, account_id, service, usage in links.values_list("pk", "account", "service", "result__usage"):
        if usage["interval_minutes"] is not None:
            summaries[account_id, service].append((pk, usage))
    accounts = list(Account.objects.filter(pk__in=links.values("account")))
    unsound = [
        pk
        for services in load_services(accounts)
        for loaded in services
        for pk, usage in summaries[loaded.account.pk, loaded.service.number]
        if _is_unsound(usage, loaded)
    ]
    links.filter(pk__in=unsound).delete()


def _is_unsound(summary: dict[str, str], loaded: LoadedService) -> bool:
    if loaded.contradiction or loaded.usage is None:
        return True
    first = datetime.fromisoformat(summary["start"]).date()
    last = (datetime.fromisoformat(summary["end"]) - timedelta(minutes=1)).date()
    shown_kwh, own_kwh = float(summary["delivered_kwh"]), kwh_between(loaded.usage, first, last)
    spans_anothers_days = any(since <= last and first <= until for since, until in loaded.withheld)
    if spans_anothers_days and shown_kwh > own_kwh + 1:
        return True
    return abs(shown_kwh - own_kwh) > _MOST_CHANGED_SHARE * shown_kwh + 1
