"""Keeping an erased account, and its readings, out of later imports."""

from __future__ import annotations

from collections.abc import Collection
from datetime import date

import numpy as np

from estimator.accounts.holders import Holders, erased_claims, meter_keys
from estimator.accounts.tenancy import Claim, days_of, on_days, spans_of
from estimator.models import Account, ErasedAccount, ErasedMeter, ErasureKey, MeterUsage, RegisterReads
from estimator.models.service import ungrouped, without_leading_zeros
from estimator.usage.usage import Usage
from tariffs.models import Coop
from tariffs.store.drafts import today_at

_EARLIEST_READING = date(1990, 1, 1)


class ErasedNumbers:
    def __init__(self, coop: Coop, numbers: Collection[str]) -> None:
        """Only these `numbers` are looked up."""
        self._key = key = ErasureKey.objects.filter(coop=coop).first()
        rows = key.accounts.filter(number_hash__in=[_number_hash(key, number) for number in numbers]) if key else []
        self._by_hash = {row.number_hash: row for row in rows}

    def find(self, number: str) -> ErasedAccount | None:
        return self._by_hash.get(_number_hash(self._key, number)) if self._key else None

    def follow(self, erased: ErasedAccount, meter_key: str, listed: Claim) -> bool:
        """Takes in what a file now says of its meter, so that a new one's readings stay out. True for new dates."""
        meter_hash = erased.key.hash_of("meter", meter_key)
        row = erased.meters.filter(meter_hash=meter_hash).last() or ErasedMeter(account=erased, meter_hash=meter_hash)
        claim = Claim.model_validate(row.claim) if row.pk else listed
        dates = (claim.first, claim.last)
        claim.first, claim.last = claim.first or listed.first, listed.last or claim.last
        claim.is_open, claim.listed_at = listed.is_open, listed.listed_at or claim.listed_at
        row.claim = claim.model_dump(mode="json")
        row.save()
        return dates != (claim.first, claim.last)


class ErasedReadings:
    """For an import of readings: make one for each batch of meters, and pass each meter's usage through it."""

    def __init__(self, coop: Coop, keys: Collection[str]) -> None:
        self._keys = erased_claims(coop.pk, keys).keys()
        self._holders = Holders(coop.pk, coop.time_zone, self._keys) if self._keys else None

    def __contains__(self, key: str) -> bool:
        """An erased account once had this meter."""
        return key in self._keys

    def are_erased(self, key: str, days: np.ndarray) -> np.ndarray:
        """Of these ordinals."""
        return self._holders.erased_days(key, days) if self._holders else np.zeros(len(days), dtype=bool)

    def removed_from(self, key: str, usage: Usage) -> Usage | None:
        """None if nothing is left."""
        if self._holders is None or key not in self._keys:
            return usage
        days = days_of(usage)
        return on_days(usage, days, ~self._holders.erased_days(key, days))


def remember(account: Account) -> None:
    """Call it just before the account is deleted."""
    key, _is_new = ErasureKey.objects.get_or_create(coop=account.coop)
    erased, _is_new = key.accounts.get_or_create(number_hash=_number_hash(key, account.number))
    keys = meter_keys(account)
    holders = Holders(account.coop_id, account.coop.time_zone, keys, [account])
    days = np.arange(_EARLIEST_READING.toordinal(), today_at(account.coop).toordinal() + 1)
    for meter in keys:
        own = spans_of(days, holders.own_days(account.pk, meter, days))
        for claim in holders.claims_of(account.pk, meter):
            kept = claim.model_copy(update={"billed": (), "erased": own})
            erased.meters.create(meter_hash=key.hash_of("meter", meter), claim=kept.model_dump(mode="json"))


def delete_erased_readings(coop: Coop, keys: Collection[str]) -> None:
    """With the keys of its meters, once the account is deleted, and again if a file later gives its dates."""
    RegisterReads.objects.filter(coop=coop, meter__in=keys).delete()
    erased = ErasedReadings(coop, keys)
    for row in MeterUsage.objects.select_for_update().filter(coop=coop, meter__in=keys):
        usage = row.usage
        left = erased.removed_from(row.meter, usage)
        if left is usage:
            continue
        if left is None:
            row.delete()
            continue
        row.hold(left)
        row.save()


def _number_hash(key: ErasureKey, number: str) -> str:
    return key.hash_of("account", without_leading_zeros(ungrouped(number)).casefold())
