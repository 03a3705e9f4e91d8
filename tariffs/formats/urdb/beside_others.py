"""Doubts about a record that show only beside its utility's others: it is too cheap, or it has been replaced."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from statistics import median, median_high
from typing import NamedTuple

from tariffs.engine.language import gettext as _
from tariffs.engine.line import ZERO
from tariffs.formats.urdb.grids import ONE_PERIOD
from tariffs.formats.urdb.record import Record, Tier, bare
from tariffs.formats.urdb.special_use import is_for_homes, signs_of_special_use, unread_terms

_HOME_KWH = Decimal(1000)
_HOME_KW = Decimal(7)
_LEAST_SHARE_OF_BILL = Decimal("0.85")
_LEAST_SHARE_BY_TIME_OF_DAY = Decimal("0.75")
"""Lower, since a real home uses more in the dear hours than the even load that is priced here."""
_LEAST_SHARE_OF_FIXED = Decimal("0.5")
_STALE = timedelta(days=730)
_A_MONTH = {"$/day": Decimal(30), "$/year": Decimal(1) / 12}


class _Rate(NamedTuple):
    record: Record
    starts: date
    fixed_dollars: Decimal
    home_dollars: Decimal
    """A rough monthly bill for a home, good only for comparing records."""
    is_plain: bool
    unread_terms: list[str]


def doubts_among(records: Sequence[Record], today: date) -> list[list[str]]:
    """For each of one utility's records, sentences for staff."""
    rates = [_rate(record, today) for record in records]
    started = sorted((rate for rate in rates if rate.starts <= today), key=lambda rate: rate.starts)
    latest_starts = {_identity(rate.record): rate.starts for rate in started}
    current = [rate for rate in rates if rate.starts >= latest_starts.get(_identity(rate.record), today)]
    standing = [rate for rate in current if not _successor(rate, current, today)]
    doubts: list[list[str]] = []
    for rate in rates:
        if rate.starts < latest_starts.get(_identity(rate.record), today):
            doubts.append([])  # It gives way to its later version by date.
        elif successor := _successor(rate, current, today):
            doubts.append([_("It has ended or been replaced, and “%(name)s” is newer.") % {"name": successor.name}])
        elif not _is_dated(rate.record) and any(_is_dated_twin(other.record, rate.record) for other in rates):
            doubts.append([_("It has no date, so it may be older than the dated record of the same name.")])
        else:
            doubts.append(list(_doubts_of_price(rate, standing)))
    return doubts


def _is_dated(record: Record) -> bool:
    """One that is not starts on the day of the import, which says nothing of its age."""
    return bool(record.startdate or record.enddate or record.last_update)


def _is_dated_twin(other: Record, record: Record) -> bool:
    return _is_dated(other) and _identity(other) == _identity(record)


def _successor(rate: _Rate, current: Sequence[_Rate], today: date) -> Record | None:
    return next((newer.record for newer in current if _replaces(newer, rate, today)), None)


def _identity(record: Record) -> tuple[object, ...]:
    """What makes records versions of one schedule."""
    limits = (record.peakkwcapacitymin, record.peakkwcapacitymax, record.peakkwhusagemin, record.peakkwhusagemax)
    return " ".join(record.name.split()), bare(record.sector), record.phase, *(limit or None for limit in limits)


def _doubts_of_price(rate: _Rate, standing: Sequence[_Rate]) -> Iterator[str]:
    record = rate.record
    others = [other for other in standing if other is not rate and bare(other.record.sector) == bare(record.sector)]
    peers = [
        other
        for other in others
        if other.is_plain
        and (other.record.phase == "three") == (record.phase == "three")
        and (_is_simple(other.record) or not _is_simple(record))
    ]
    if not (peers and rate.is_plain and is_for_homes(record)) or record.is_default:
        return
    usual_dollars = median(peer.home_dollars for peer in peers)
    least_share = _LEAST_SHARE_OF_BILL if _is_simple(record) else _LEAST_SHARE_BY_TIME_OF_DAY
    if rate.home_dollars < usual_dollars * least_share:
        message = _("At 1,000 kWh it comes to about $%(own).0f, and the utility's other home rates to $%(usual).0f.")
        yield message % {"own": rate.home_dollars, "usual": usual_dollars}
    elif rate.fixed_dollars < median_high(peer.fixed_dollars for peer in peers) * _LEAST_SHARE_OF_FIXED:
        yield _("Its fixed charge is under half that of the utility's other home rates, as for a second meter.")
    elif newer := [peer for peer in peers if _is_much_newer(peer, rate) and peer.home_dollars > rate.home_dollars]:
        message = _("It is cheaper than “%(name)s”, but its prices are over two years older.")
        yield message % {"name": newer[0].record.name}
    else:
        yield from _doubts_of_terms(rate, peers)


def _doubts_of_terms(rate: _Rate, peers: Sequence[_Rate]) -> Iterator[str]:
    """Nobody would stay on a dearer rate if this one were open to all, so a slight sign is enough."""
    is_simple = _is_simple(rate.record)
    # The rough bill cannot show that a rate with hours or demand is the dearer.
    dearer = [peer for peer in peers if peer.home_dollars > rate.home_dollars or not is_simple]
    if terms := [term for term in rate.unread_terms if any(term not in peer.unread_terms for peer in dearer)]:
        message = _("It may cost less than the other home rates, and we cannot tell who is meant by “%(term)s”.")
        yield message % {"term": terms[0]}
    elif is_simple and (defaults := [peer.record for peer in dearer if peer.record.is_default]):
        message = _("It costs less than the default rate, “%(name)s”, and the record does not say why.")
        yield message % {"name": defaults[0].name}


def _is_much_newer(peer: _Rate, rate: _Rate) -> bool:
    return _is_dated(peer.record) and peer.starts - rate.starts > _STALE


def _is_simple(record: Record) -> bool:
    """The rough bill is exact only without hours or demand, so a simple rate is judged only beside others like it."""
    goes_by_the_hour = any(len(set(day)) > 1 for day in record.energyweekdayschedule or [])
    return not (goes_by_the_hour or record.flatdemandstructure or record.demandratestructure)


def _replaces(newer: _Rate, rate: _Rate, today: date) -> bool:
    record = rate.record
    if newer is rate or newer.starts > today:
        return False
    if record.label and newer.record.supersedes == record.label:
        return True
    ends = record.enddate or date.max
    return ends < today and (newer.record.enddate or date.max) > ends


def _rate(record: Record, today: date) -> _Rate:
    fixed = (record.fixedchargefirstmeter or ZERO) * _A_MONTH.get(bare(record.fixedchargeunits), 1)
    fixed = fixed or record.fixedmonthlycharge or ZERO
    dollars = fixed + _energy_dollars(record)
    for structure in (record.flatdemandstructure, record.demandratestructure):
        dollars += max((_tiered_dollars(tiers, _HOME_KW) for tiers in structure), default=ZERO)
    is_plain = not any(signs_of_special_use(record))
    return _Rate(record, record.first_day(today), fixed, dollars, is_plain, unread_terms(record))


def _energy_dollars(record: Record) -> Decimal:
    """With the same use in every hour of the year."""
    if not record.energyratestructure:
        return ZERO
    by_period = [_tiered_dollars(tiers, _HOME_KWH) for tiers in record.energyratestructure]
    days = (record.energyweekdayschedule or ONE_PERIOD) * 5 + (record.energyweekendschedule or ONE_PERIOD) * 2
    return sum((by_period[period] for day in days for period in day), ZERO) / (len(days) * 24)


def _tiered_dollars(tiers: Sequence[Tier], quantity: Decimal) -> Decimal:
    dollars = ZERO
    reached = ZERO
    for tier in tiers:
        scale = {"kwhdaily": Decimal(30), "kwh/kw": _HOME_KW}.get(bare(tier.unit), 1)
        end = min(tier.max * scale, quantity) if tier.max and tier is not tiers[-1] else quantity
        dollars += max(end - reached, ZERO) * (tier.dollars or ZERO)
        reached = max(end, reached)
    return dollars
