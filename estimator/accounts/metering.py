"""A service's own readings: its own days of each meter that it has had, times that meter's multiplier."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.holders import Holders
from estimator.accounts.tenancy import days_of, on_days, spans_of
from estimator.models import MeterUsage
from estimator.models.service import InstalledMeter, Service
from estimator.usage.readers.merging import merge, take
from estimator.usage.usage import Usage
from tariffs.engine.load import midnight


@dataclass
class Metered:
    usage: Usage | None = None
    warnings: list[str] = field(default_factory=list)
    withheld: list[tuple[date, date]] = field(default_factory=list)
    """Days on which one of its meters was read, but not surely for this account."""
    multiplier_doubt: str = ""


def metered_for(account_id: int, service: Service, rows: Mapping[str, MeterUsage], holders: Holders) -> Metered:
    """`rows` are by the meter's key."""
    metered = Metered()
    for meter in service.meters:
        if not (row := rows.get(meter.key)):
            continue
        usage = row.usage
        days = days_of(usage)
        own = holders.own_days(account_id, meter.key, days, meter)
        if not own.all():
            metered.withheld += spans_of(days, ~holders.own_days(account_id, meter.key, days))
            if doubtful := int(holders.doubtful_days(account_id, meter.key, days).sum()):
                metered.warnings.append(_doubtful_days(doubtful))
        applied = Decimal(str(row.multiplier))
        is_applied = applied != 1 or row.is_multiplier_stated
        if meter.multiplier and is_applied and applied != meter.multiplier:
            metered.multiplier_doubt = _two_multipliers(meter.multiplier, applied)
        if meter.multiplier is None and not is_applied and _had_a_multiplier(service, meter):
            metered.multiplier_doubt = _("The old meter had a multiplier, and none was given for the new one.")
        if ours := on_days(usage, days, own):
            ours = _times(ours, meter.multiplier) if meter.multiplier and not is_applied else ours
            metered.usage = _followed_by(metered.usage, ours, meter.first)
    return metered


def _had_a_multiplier(service: Service, meter: InstalledMeter) -> bool:
    place = service.meters.index(meter)
    return place > 0 and service.meters[place - 1].multiplier not in (None, 1)


def _times(usage: Usage, multiplier: Decimal) -> Usage:
    delivered, received = (
        np.rint(ukwh * float(multiplier)).astype(np.int64) for ukwh in (usage.delivered_ukwh, usage.received_ukwh)
    )
    return replace(usage, delivered_ukwh=delivered, received_ukwh=received)


def _followed_by(old: Usage | None, new: Usage, set_on: date | None) -> Usage:
    """One meter at a time. With no date for the exchange, the new one may have been elsewhere while the old ran."""
    if old is None:
        return new
    if set_on:
        before = old.clock < max(midnight(set_on), new.clock[0])
        if not before.any():
            return new
        old = take(old, before)
    after = new.start >= old.start[-1] + old.minutes[-1]
    return replace(merge(old, take(new, after)), warnings=new.warnings) if after.any() else old


def _doubtful_days(days: int) -> str:
    return _(
        "Another account has had this meter too, and we cannot tell whose some of its days are, so we left them "
        "out. Days left out: %(days)s. Connect and disconnect dates in the accounts file would settle it."
    ) % {"days": f"{days:,}"}


def _two_multipliers(on_account: Decimal, applied: Decimal) -> str:
    return _(
        "The meter has a multiplier of %(on_account)s in the accounts file, and of %(applied)s in the readings "
        "file. We used %(applied)s. Check which is right."
    ) % {"on_account": f"{on_account.normalize():f}", "applied": f"{applied.normalize():f}"}
