"""Everyone who has had some meters, living or erased, read in a few queries however many meters there are."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from estimator.accounts.tenancy import Claim, Mask, own_days, within
from estimator.models import Account, AccountMeter, BilledPeriod, ErasedMeter, ErasureKey
from estimator.models.account import Unpadded
from estimator.models.service import InstalledMeter, Service
from tariffs.engine.load import Integers


class _Holder(NamedTuple):
    account_id: int
    service: int
    meter: InstalledMeter
    claim: Claim


class Holders:
    def __init__(self, coop_id: int, time_zone: str, keys: Collection[str], in_hand: Sequence[Account] = ()) -> None:
        """`keys` are the meters'. Accounts `in_hand` are taken as they stand, and are not read again."""
        self._zone = ZoneInfo(time_zone)
        self._seen = {(row.account_id, row.key): row for row in AccountMeter.objects.filter(coop=coop_id, key__in=keys)}
        self._erased = erased_claims(coop_id, keys)
        self._living: dict[str, list[_Holder]] = defaultdict(list)
        only_meters = set()
        for account in self._accounts(coop_id, keys, in_hand):
            for service in account.services:
                for meter in service.meters:
                    claims = self._claims(account, service, meter) if meter.key in keys else ()
                    self._living[meter.key] += [_Holder(account.pk, service.number, meter, claim) for claim in claims]
                if len(service.meters) == 1:
                    only_meters.add((account.pk, service.number))
        self._add_bills(only_meters)

    def own_days(self, account_id: int, key: str, days: Integers, meter: InstalledMeter | None = None) -> Mask:
        """In all its time on that meter, or only as the one installation given."""
        others = [*self._others(account_id, key), *self._erased.get(key, ())]
        mask = np.zeros(len(days), dtype=bool)
        for holder in self._living[key]:
            if holder.account_id == account_id and meter in (None, holder.meter):
                mask |= own_days(holder.claim, others, days)
        return mask

    def doubtful_days(self, account_id: int, key: str, days: Integers) -> Mask:
        """Those that may be its own, but cannot be shown to be anyone's."""
        mask = np.zeros(len(days), dtype=bool)
        for claim in self.claims_of(account_id, key):
            mask |= own_days(claim, (), days)
        return mask & ~self._living_days(key, days) & ~self.erased_days(key, days)

    def erased_days(self, key: str, days: Integers) -> Mask:
        """Those that were an erased account's, and are no living one's."""
        mask = np.zeros(len(days), dtype=bool)
        for claim in self._erased.get(key, ()):
            mask |= within(days, claim.erased) | own_days(claim, self._others(None, key), days)
        return mask & ~self._living_days(key, days) if mask.any() else mask

    def claims_of(self, account_id: int, key: str) -> list[Claim]:
        return [holder.claim for holder in self._living[key] if holder.account_id == account_id]

    def is_shared(self, account_id: int, key: str) -> bool:
        return bool(self._others(account_id, key))

    def has_lost(self, account_id: int, key: str, day: date) -> bool:
        """Another account has the meter on that day, and files have stopped listing this one with it."""
        ours = self.claims_of(account_id, key)
        listed_at = max((claim.listed_at for claim in self._others(account_id, key) if claim.listed_at), default=None)
        if not (ours and listed_at) or any(claim.listed_at and claim.listed_at >= listed_at for claim in ours):
            return False
        days = np.array([day.toordinal(), date.max.toordinal()])
        return not self.own_days(account_id, key, days).any() and bool(self._living_days(key, days)[0])

    def has_a_multiplier(self, key: str) -> bool:
        """On any account."""
        return any(holder.meter.multiplier not in (None, 1) for holder in self._living[key])

    def _others(self, account_id: int | None, key: str) -> list[Claim]:
        return [holder.claim for holder in self._living[key] if holder.account_id != account_id]

    def _living_days(self, key: str, days: Integers) -> Mask:
        mask = np.zeros(len(days), dtype=bool)
        for account_id in {holder.account_id for holder in self._living[key]}:
            mask |= self.own_days(account_id, key, days)
        return mask

    def _accounts(self, coop_id: int, keys: Collection[str], in_hand: Sequence[Account]) -> list[Account]:
        """One that a program made or edited is found by its own `meter`, having no `AccountMeter` for it."""
        known = {account.pk: account for account in in_hand}
        ours = Account.objects.filter(coop=coop_id).alias(bare=Unpadded("meter"))
        ids = set(ours.filter(bare__in=[key.lstrip("0") for key in keys]).values_list("pk", flat=True))
        ids |= {account_id for account_id, _key in self._seen}
        return [*known.values(), *Account.objects.filter(pk__in=ids - known.keys())]

    def _claims(self, account: Account, service: Service, meter: InstalledMeter) -> Iterator[Claim]:
        seen = self._seen.get((account.pk, meter.key)) or AccountMeter()
        first_seen, listed_at = self._local(seen.first_seen), self._local(seen.listed_at)
        for spell in service.spells:
            first = max(filter(None, [spell.first, meter.first]), default=None)
            last = min(filter(None, [spell.last, meter.last]), default=None)
            is_to_come = service.is_pending and spell is service.spells[-1] and not spell.first
            if is_to_come or (first and last and last < first):
                continue
            gone_by = meter.found_gone
            if service.is_marked_closed and not gone_by and (last_seen := listed_at or first_seen):
                gone_by = last_seen.date()
            yield Claim(
                first=first,
                last=last,
                is_open=not (last or meter.found_gone or service.is_marked_closed),
                gone_by=None if last else gone_by,
                first_seen=first_seen,
                listed_at=listed_at,
                is_newcomer=seen.is_newcomer,
                read_to=seen.read_to,
            )

    def _local(self, moment: datetime | None) -> datetime | None:
        return moment.astimezone(self._zone) if moment else None

    def _add_bills(self, only_meters: set[tuple[int, int]]) -> None:
        """Where days are in question. A bill says nothing of a meter unless its service has had no other."""
        in_question = [
            holder
            for key, holders in self._living.items()
            for holder in holders
            if len(holders) > 1 or key in self._erased or holder.claim.gone_by
            if (holder.account_id, holder.service) in only_meters
        ]
        billed: dict[tuple[int, int], list[tuple[date, date]]] = defaultdict(list)
        bills = BilledPeriod.objects.filter(account__in={holder.account_id for holder in in_question})
        for account_id, service, first, last in bills.values_list("account", "service", "first", "last"):
            billed[account_id, service].append((first, last))
        for holder in in_question:
            # A bill that runs past the dates given for the service does not take those days from their holder.
            since, until = holder.claim.first or date.min, holder.claim.last or date.max
            spans = billed[holder.account_id, holder.service]
            holder.claim.billed = [(max(first, since), min(last, until)) for first, last in spans]


def erased_claims(coop_id: int, keys: Collection[str]) -> dict[str, list[Claim]]:
    claims: dict[str, list[Claim]] = {}
    if secret := ErasureKey.objects.filter(coop=coop_id).first():
        by_hash = {secret.hash_of("meter", key): key for key in keys}
        for row in ErasedMeter.objects.filter(meter_hash__in=list(by_hash)):
            claims.setdefault(by_hash[row.meter_hash], []).append(Claim.model_validate(row.claim))
    return claims


def meter_keys(account: Account) -> set[str]:
    return {meter.key for service in account.services for meter in service.meters}
