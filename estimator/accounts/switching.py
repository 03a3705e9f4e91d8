"""Requests to switch, from the call until the billing system has the new rate."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _

from estimator.accounts.codes import Codes
from estimator.models import Account, AccountNote, MemberLink, SwitchRequest
from estimator.models.account import bare_number
from estimator.models.service import Service
from estimator.models.switch_request import Outcome
from tariffs.models import Coop
from tariffs.store import book_of


class OpenRequests:
    """A co-op's requests that are waiting or confirmed, and that no import has yet fulfilled."""

    def __init__(self, coop: Coop) -> None:
        self._coop = coop
        link = MemberLink.objects.filter(coop=coop, reference=OuterRef("reference")).exclude(account=None)
        requests = SwitchRequest.objects.filter(
            coop=coop, done_at=None, outcome__in=[Outcome.WAITING, Outcome.CONFIRMED]
        ).annotate(link_account=Subquery(link.values("account")[:1]), link_service=Subquery(link.values("service")[:1]))
        self._by_owner: dict[int | str, list[SwitchRequest]] = defaultdict(list)
        for asked in requests:
            if asked.link_account and asked.account_id in (None, asked.link_account):
                asked.service = asked.service or asked.link_service
            self._by_owner[asked.account_id or asked.link_account or bare_number(asked.account_number)].append(asked)

    def of(self, account: Account, service: int) -> list[SwitchRequest]:
        """One that came from a member's own estimate names no service, and shows on them all."""
        requests = [*self._by_owner.get(account.pk, ()), *self._by_owner.get(bare_number(account.number), ())]
        return [asked for asked in requests if asked.service in (None, service) and not asked.done_at]

    def close_fulfilled(self, account: Account, before: Mapping[int, set[str]], after: Mapping[int, set[str]]) -> None:
        """Given `held_by` its services on either side of an import."""
        for service, held in after.items():
            for asked in self.of(account, service) if held != before.get(service) else ():
                if set(asked.codes) == held - self._always_on:
                    _close(asked, account, service)

    @cached_property
    def _always_on(self) -> set[str]:
        """Riders that nobody chooses, which a billing system may list and a request does not."""
        return {tariff.code for tariff in book_of(self._coop).tariffs if tariff.offer == "always"}


def held_by(services: Iterable[Service], codes: Codes) -> dict[int, set[str]]:
    """The schedule and riders of each, by its number, counting a change that is dated ahead."""
    latest = {service.number: codes.request(service.enrollments[-1]) for service in services}
    return {number: {held.current_schedule or "", *held.current_riders} for number, held in latest.items()}


def _close(asked: SwitchRequest, account: Account, service: int) -> None:
    asked.done_at = timezone.now()
    row = SwitchRequest.objects.filter(pk=asked.pk)
    row.update(done_at=asked.done_at, account=account, service=service)
    row.filter(outcome=Outcome.WAITING).update(outcome=Outcome.DONE, decided_at=asked.done_at)
    text = _("The billing system now has the rate that was asked for: %(rate)s") % {"rate": asked.wanted}
    AccountNote.objects.create(account=account, author=_("An import"), text=text)


@transaction.atomic
def record_switch(account: Account, service: int, wanted: str, rep: str) -> bool:
    """False if it was recorded already. It takes the place of another that a rep took for the same service."""
    Account.objects.select_for_update().only("pk").get(pk=account.pk)
    taken = SwitchRequest.objects.filter(account=account, service=service, outcome=Outcome.WAITING).exclude(taken_by="")
    if taken.filter(wanted=wanted).exists():
        return False
    remark = _("The member asked for another rate instead.")
    taken.update(outcome=Outcome.DECLINED, remark=remark, decided_by=rep, decided_at=timezone.now())
    SwitchRequest.objects.create(
        coop_id=account.coop_id,
        account=account,
        service=service,
        account_number=account.number,
        contact=account.phone or account.email,
        wanted=wanted,
        taken_by=rep,
    )
    AccountNote.objects.create(account=account, author=rep, text=_("Asked to switch to %(rate)s") % {"rate": wanted})
    return True
