"""A member's link is a copy of advice, so it is withdrawn when an import shows that the advice should not stand."""

from __future__ import annotations

from datetime import date, datetime, timedelta

from estimator.accounts.loading import LoadedService, load_services
from estimator.models import Account, MemberLink
from tariffs.models import Coop


def withdraw_unsound_links(coop: Coop) -> None:
    links = MemberLink.objects.filter(coop=coop)
    accounts = Account.objects.filter(pk__in=links.values("account"))
    for services in load_services(list(accounts)):
        for loaded in services:
            if loaded.withheld or loaded.contradiction:
                made = links.filter(account=loaded.account, service=loaded.service.number)
                made.filter(pk__in=[link.pk for link in made if _is_unsound(link, loaded)]).delete()


def _is_unsound(link: MemberLink, loaded: LoadedService) -> bool:
    usage = link.result["usage"]
    if usage["interval_minutes"] is None:  # It was made from bills alone.
        return False
    if loaded.contradiction and link.result["verdict"] == "switch":
        return True
    first = datetime.fromisoformat(usage["start"]).date()
    last = (datetime.fromisoformat(usage["end"]) - timedelta(minutes=1)).date()
    return _is_anothers(first, loaded) or _is_anothers(last, loaded)


def _is_anothers(day: date, loaded: LoadedService) -> bool:
    is_billed = any(bill.first <= day <= bill.last for bill in loaded.periods)
    return not is_billed and any(first <= day <= last for first, last in loaded.withheld)
