"""A service's own readings: its own days of each meter that it has had, times that meter's multiplier."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.holders import Holders
from estimator.accounts.tenancy import days_of, on_days, spans_of
from estimator.models import MeterUsage
from estimator.models.service import InstalledMeter, Service
from estimator.usage.readers.merging import merge, take
from estimator.usage.usage import Usage
from tariffs.engine.load import midnight

_MOST_DAYS_SIDE_BY_SIDE = 7


class Doubted(NamedTuple):
    """One meter's readings, whose multiplier may be wrong."""

    usage: Usage
    cause: str


@dataclass
class Metered:
    usage: Usage | None = None
    warnings: list[str] = field(default_factory=list)
    withheld: list[tuple[date, date]] = field(default_factory=list)
    """Days on which one of its meters was read, but not surely for this account."""
    doubted: list[Doubted] = field(default_factory=list)


def metered_for(account_id: int, service: Service, rows: Mapping[str, MeterUsage], holders: Holders) -> Metered:
    """`rows` are by the meter's key."""
    metered = Metered()
    earlier, earlier_read_to = None, 0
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
        if not (ours := on_days(usage, days, own)):
            continue
        ours = _times(ours, meter.multiplier) if meter.multiplier and not is_applied else ours
        if cause := _multiplier_doubt(service, meter, applied if is_applied else None, holders):
            metered.doubted.append(Doubted(ours, cause))
        if earlier and not (earlier.last or meter.first) and earlier_read_to - days[own][0] > _MOST_DAYS_SIDE_BY_SIDE:
            metered.warnings.append(_unlike_an_exchange(earlier, meter))
        metered.usage = _followed_by(metered.usage, ours, meter.first)
        earlier = meter
        earlier_read_to = days[own][-1] if holders.is_shared(account_id, meter.key) else days[-1]
    return metered


def _multiplier_doubt(service: Service, meter: InstalledMeter, applied: Decimal | None, holders: Holders) -> str:
    """`applied` is the one that came with the readings."""
    if meter.multiplier and applied and applied != meter.multiplier:
        return _two_multipliers(meter.multiplier, applied)
    if meter.multiplier or applied:
        return ""
    if _had_a_multiplier(service, meter):
        return _("The old meter had a multiplier, and none was given for the new one.")
    if holders.has_a_multiplier(meter.key):
        return _("The meter has a multiplier on another account, and none was given on this one.")
    return ""


def _unlike_an_exchange(old: InstalledMeter, new: InstalledMeter) -> str:
    return _(
        "We took meter %(new)s to replace %(old)s, but %(old)s was still being read well after %(new)s began. "
        "If they are two services, import both rows in one file. Otherwise give the day that the meter was set."
    ) % {"old": old.number, "new": new.number}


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
