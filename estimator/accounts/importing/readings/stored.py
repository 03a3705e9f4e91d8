"""What is stored of a batch of meters. A meter's long history is read or written only when its recent days won't do."""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection
from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np
from django.db.models import BinaryField
from django.db.models.functions import Length, Substr

from estimator.models import MeterUsage
from estimator.models.account import last_day_of
from estimator.usage.readers.clock import midnights
from estimator.usage.recent import SEAL_BYTES, Recent, joined
from estimator.usage.storage import unpack
from estimator.usage.usage import Usage
from tariffs.engine.load import MINUTES_PER_DAY, midnight
from tariffs.models import Coop

_MOST_RECENT_DAYS = 100
_COLUMNS = ("start", "minutes", "delivered_ukwh", "received_ukwh", "estimated", "net_only")
_SMALL_FIELDS = ["recent", "first", "last", "multiplier", "is_multiplier_stated"]


class StoredMeter:
    """Ask for `reaching` the earliest minute that will change, and give the same span back to `replace`."""

    def __init__(self, row: MeterUsage, seal: bytes | None, time_zone: str) -> None:
        """`seal` is None for a meter that is not stored yet."""
        self.row = row
        self.is_new = seal is None
        self.differs = False
        self.is_folded = False
        self._seal = seal or b""
        self._recent = Recent.beside(self._seal, bytes(row.recent))
        self._zone = time_zone
        self._is_whole = self.is_new
        self._changed_since = sys.maxsize
        self._sieve: Callable[[Usage], Usage | None] | None = None
        self._usage = unpack(self._recent.packed) if self._recent else None

    @classmethod
    def in_memory(cls, usage: Usage | None, time_zone: str) -> StoredMeter:
        meter = cls(MeterUsage(last=last_day_of(usage)) if usage else MeterUsage(), None, time_zone)
        meter._usage = usage
        meter.is_new = usage is None
        return meter

    @cached_property
    def _since(self) -> int:
        if self._recent:
            return self._recent.since
        return int(midnights(np.array([midnight(self.row.last) + MINUTES_PER_DAY]), self._zone)[0])

    def reaching(self, minute: float) -> Usage | None:
        """The readings from this real minute on, and perhaps earlier ones."""
        return self._usage if self._is_whole or minute >= self._since else self.whole()

    def whole(self) -> Usage | None:
        if not self._is_whole:
            history = unpack(bytes(MeterUsage.objects.values_list("packed", flat=True).get(pk=self.row.pk)))
            kept = int(np.searchsorted(history.start + history.minutes, self._since, side="right"))
            self._usage = joined(history, slice(kept), self._usage) if self._usage else history
            self._is_whole = True
        return self._usage

    def keep_only(self, sieve: Callable[[Usage], Usage | None]) -> None:
        """From now on, all of the meter's readings pass through this before they are stored."""
        self.whole()
        self._sieve = sieve

    def replace(self, usage: Usage, changed_since: int) -> None:
        if self._sieve:
            if (left := self._sieve(usage)) is None:
                return
            usage, changed_since = left, int(left.start[0])
        if self._usage is not None and _are_alike(self._usage, usage):
            return
        self._usage = usage
        self._changed_since = min(changed_since, self._changed_since)
        self.differs = True

    def scale(self, factor: float) -> None:
        if usage := self.whole():
            delivered = np.rint(usage.delivered_ukwh * factor).astype(np.int64)
            received = np.rint(usage.received_ukwh * factor).astype(np.int64)
            self.replace(replace(usage, delivered_ukwh=delivered, received_ukwh=received), int(usage.start[0]))

    def note_multiplier(self, multiplier: float) -> None:
        if multiplier != self.row.multiplier and (usage := self.whole()):
            self.differs = True
            self._changed_since = int(usage.start[0])
        self.row.multiplier = multiplier
        self.row.is_multiplier_stated = True

    def packed_row(self) -> MeterUsage:
        """The row to write. Unless it `is_folded`, its history is blank and must be left as it is stored."""
        assert self._usage is not None
        row = self.row
        last = last_day_of(self._usage)
        self.is_folded = self.is_new or self._is_due(last)
        if self.is_folded:
            row.hold(self.whole() or self._usage)
        else:
            since = min(self._since, self._changed_since)
            row.recent = bytes(Recent.of(self._usage, since, self._seal, is_ahead=True))
            row.last = last
        row.pk = None
        return row

    def _is_due(self, last: date) -> bool:
        row = self.row
        oldest = max(midnight(last) - _MOST_RECENT_DAYS * MINUTES_PER_DAY, midnight(row.first) + 2 * MINUTES_PER_DAY)
        has_moved_on = row.first_recent_day(last) != row.first_recent_day(row.last)
        return has_moved_on or self._changed_since < oldest


def stored_meters(coop: Coop, meters: Collection[str]) -> dict[str, StoredMeter]:
    """Their rows are locked, so that none is erased between here and `write`."""
    seal = Substr("packed", Length("packed") - SEAL_BYTES + 1, output_field=BinaryField())
    rows = MeterUsage.objects.filter(coop=coop, meter__in=list(meters)).select_for_update()
    found = {}
    for fields in rows.annotate(seal=seal).values("id", "meter", "seal", *_SMALL_FIELDS):
        history_seal = bytes(fields.pop("seal"))
        found[fields["meter"]] = StoredMeter(MeterUsage(coop_id=coop.pk, **fields), history_seal, coop.time_zone)
    return {
        meter: found.get(meter) or StoredMeter(MeterUsage(coop_id=coop.pk, meter=meter), None, coop.time_zone)
        for meter in meters
    }


class Writer:
    """Packs each meter as it is finished, so that only one is ever unpacked in full."""

    def __init__(self) -> None:
        self._folded: list[MeterUsage] = []
        self._recent: list[MeterUsage] = []

    def add(self, meter: StoredMeter) -> None:
        row = meter.packed_row()
        (self._folded if meter.is_folded else self._recent).append(row)

    def write(self) -> None:
        for rows, fields in ((self._folded, ["packed", *_SMALL_FIELDS]), (self._recent, _SMALL_FIELDS)):
            MeterUsage.objects.bulk_create(
                rows, update_conflicts=True, unique_fields=["coop", "meter"], update_fields=fields
            )


def _are_alike(old: Usage, new: Usage) -> bool:
    return all(np.array_equal(getattr(old, name), getattr(new, name)) for name in _COLUMNS)
