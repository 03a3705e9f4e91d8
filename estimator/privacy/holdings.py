"""Everything that can be traced to one account. Export and erasure both start from here."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from estimator.accounts.holders import Holders, meter_keys
from estimator.accounts.loading import LoadedService, services_of
from estimator.models import Account, Estimate, MemberLink, MeterUsage, Study, SwitchRequest, TypedUsage, Upload
from estimator.models.account import bare_number
from estimator.studies.control import chunk_holding


@dataclass(frozen=True)
class Holdings:
    """It reads through `_base_manager`, because a row that has expired is still held until the sweep comes."""

    account: Account

    @property
    def readings(self) -> QuerySet[MeterUsage]:
        """Whole rows, which may hold other accounts' days too. `services` have only its own."""
        return MeterUsage.objects.filter(coop=self.account.coop_id, meter__in=meter_keys(self.account))

    @cached_property
    def services(self) -> list[LoadedService]:
        return sorted(services_of(self.account), key=lambda loaded: loaded.service.number)

    @cached_property
    def shares_meter(self) -> bool:
        """As when one member has moved out and another in."""
        account, keys = self.account, meter_keys(self.account)
        holders = Holders(account.coop_id, account.coop.time_zone, keys, [account])
        return any(holders.is_shared(account.pk, key) for key in keys)

    @property
    def typed(self) -> QuerySet[TypedUsage]:
        return TypedUsage._base_manager.filter(account=self.account)

    @cached_property
    def requests(self) -> QuerySet[SwitchRequest]:
        """Those decided for it and, of those tied to no account, any that gives its number or came from its link."""
        ours = SwitchRequest._base_manager.filter(coop=self.account.coop_id)
        links = set(MemberLink._base_manager.filter(account=self.account).values_list("reference", flat=True))
        untied = ours.filter(account=None).values_list("pk", "account_number", "reference")
        naming = [pk for pk, number, reference in untied if reference in links or self._is_numbered(number)]
        return ours.filter(Q(account=self.account) | Q(pk__in=naming))

    def links(self, requests: QuerySet[SwitchRequest]) -> QuerySet[MemberLink]:
        """Its own, and any made for no account that one of these requests came from."""
        asked_from = Q(account=None, reference__in=requests.values("reference"))
        return MemberLink._base_manager.filter(Q(account=self.account) | asked_from, coop=self.account.coop_id)

    def uploads(self, requests: QuerySet[SwitchRequest]) -> QuerySet[Upload]:
        """A member's own usage is anonymous until they ask to switch from a result of it."""
        asked_from = Estimate._base_manager.filter(
            coop=self.account.coop_id, reference__in=requests.values("reference")
        )
        return Upload._base_manager.filter(family__in=asked_from.values("upload__family"))

    def estimates(self, requests: QuerySet[SwitchRequest]) -> QuerySet[Estimate]:
        return Estimate._base_manager.filter(upload__in=self.uploads(requests))

    @property
    def studies(self) -> list[Study]:
        everyones = Study._base_manager.filter(coop=self.account.coop_id).defer("basis").order_by("pk")
        return [study for study in everyones if chunk_holding(study, self.account)]

    def counts(self) -> dict[str, int]:
        return {
            _("Services"): len(self.account.services),
            _("Meters with readings"): self.readings.count(),
            _("Past bills"): self.account.billed_periods.count(),
            _("Sets of typed bills"): self.typed.count(),
            _("Notes"): self.account.notes.count(),
            _("Links"): self.links(self.requests).count(),
            _("Requests to switch"): self.requests.count(),
            _("The member's own estimates"): self.estimates(self.requests).count(),
            _("Studies that it is in"): len(self.studies),
        }

    def _is_numbered(self, typed: str) -> bool:
        if typed == self.account.number:
            return True
        is_near = bare_number(typed) == bare_number(self.account.number)
        return is_near and not Account.objects.filter(coop=self.account.coop_id, number=typed).exists()
