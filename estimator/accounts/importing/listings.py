"""An account's rows, sorted into services. One may take a row for each meter, rate, rider or spell that it has had."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from estimator.accounts.importing.account_rows import ACTIVE, CLOSED, PENDING, AccountRow
from estimator.accounts.search import standard_words
from estimator.models.search_text import squeezed
from estimator.models.service import Spell, without_leading_zeros

_LONGEST_EXCHANGE = timedelta(days=7)
"""From one meter's last day to the next one's first."""


@dataclass
class Rows:
    rows: list[AccountRow]

    def has(self, key: str) -> bool:
        return any(key in row.fields for row in self.rows)

    def given(self, key: str) -> list[Any]:
        return [row.fields[key] for row in self.rows if row.fields.get(key)]

    def latest(self, key: str, blank: Any = "") -> Any:
        """A row for a rider or a light often leaves the other cells blank."""
        return [blank, *self.given(key)][-1]

    @property
    def row_numbers(self) -> list[int]:
        return [row.row for row in self.rows]

    @cached_property
    def status(self) -> str | None:
        return next((status for status in (ACTIVE, PENDING, CLOSED) if status in self.given("status")), None)

    @cached_property
    def place(self) -> str:
        return place_key(self.latest("location"))

    @cached_property
    def spells(self) -> list[Spell]:
        """One for each connect date. A disconnect date before it is left over from an earlier spell."""
        ends: dict[date | None, list[date | None]] = defaultdict(list)
        for row in [row for row in self.rows if row.fields.get("schedule") and not row.is_an_extra] or self.rows:
            first, last = row.fields.get("connected"), row.fields.get("disconnected")
            ends[first].append(None if first and last and last < first else last)
        spells = [Spell(first=first, last=_last_of(lasts)) for first, lasts in ends.items()]
        return sorted(spells, key=lambda spell: spell.first or date.min)


class MeterRows(Rows):
    """Those of one meter, or of something that has none."""

    @property
    def key(self) -> str:
        return without_leading_zeros(self.latest("meter"))

    @property
    def first(self) -> date | None:
        return max(filter(None, [min(self.given("meter_set"), default=None), self.spells[0].first]), default=None)

    @property
    def removed(self) -> date | None:
        removed = max(self.given("meter_removed"), default=None)
        return removed if removed and removed >= self.latest("meter_set", date.min) else None

    @property
    def last(self) -> date | None:
        return self.removed or self.spells[-1].last


class Listing(Rows):
    """What a file says of one service. Its meters have the oldest first."""

    def __init__(self, meters: list[MeterRows]) -> None:
        super().__init__([row for meter in meters for row in meter.rows])
        self.meters = meters

    @cached_property
    def meter_keys(self) -> set[str]:
        return {meter.key for meter in self.meters if meter.key}


def listings_of(rows: list[AccountRow]) -> list[Listing]:
    grouped: dict[tuple[str, ...], list[AccountRow]] = defaultdict(list)
    meter_above = next((row.meter_key for row in rows if row.meter_key), "")
    for row in rows:
        meter_above = row.meter_key or meter_above
        grouped[_group_of(row, meter_above)].append(row)
    meters = [MeterRows(group) for group in grouped.values()]
    chains = [[meter] for meter in meters]
    ended = [meter for meter in meters if meter.last or meter.status == CLOSED] if len(meters) > 1 else []
    for old in sorted(ended, key=lambda meter: meter.last or date.max):
        before = next(chain for chain in chains if chain[-1] is old)
        after = [chain for chain in chains if chain is not before and _may_replace(chain[0], old)]
        after = _likeliest(after, old)
        if len(after) == 1:
            before += after[0]
            chains = [chain for chain in chains if chain is not after[0]]
    return [Listing(chain) for chain in chains]


def place_key(location: str) -> str:
    return without_leading_zeros(location).casefold()


def differ(text: str, other: str) -> bool:
    """A blank differs from nothing."""
    return bool(text and other) and squeezed(text) != squeezed(other)


def addresses_differ(address: str, other: str) -> bool:
    return differ(" ".join(standard_words(address)), " ".join(standard_words(other)))


def _group_of(row: AccountRow, meter_above: str) -> tuple[str, ...]:
    """A row with neither a meter nor a schedule adds to the one above it."""
    fields = row.fields
    if row.meter_key or (meter_above and not fields.get("schedule")):
        return (meter_above,)
    where = place_key(fields.get("location", "")) or squeezed(fields.get("address", ""))
    return "", where, fields.get("schedule", "").casefold() if "meter" in fields else ""


def _may_replace(new: MeterRows, old: MeterRows) -> bool:
    if not (old.key and new.key) or differ(old.place, new.place):
        return False
    same_place = bool(old.place and new.place)
    if not same_place and addresses_differ(old.latest("address"), new.latest("address")):
        return False
    if old.last and new.first and old.last - timedelta(days=1) <= new.first <= old.last + _LONGEST_EXCHANGE:
        return new.last is None or new.last > old.last
    # A meter's row often carries the service's own connect date, which says nothing of the meter.
    has_own_start = new.given("meter_set") or new.spells[0].first != old.spells[0].first
    if old.last and new.first and new.first < old.last and has_own_start:
        return False
    if old.last:
        return (same_place or bool(old.removed)) and (new.last is None or new.last > old.last)
    return same_place and old.status == CLOSED and new.status == ACTIVE


def _likeliest(chains: list[list[MeterRows]], old: MeterRows) -> list[list[MeterRows]]:
    """Of several that could follow it, the first to end or start. Between a house and a barn, the rate tells."""
    dated = [chain for chain in chains if old.last and chain[0].first and chain[0].first >= old.last - timedelta(1)]
    soonest = min((chain[0].first or date.max for chain in dated), default=None)
    chains = [chain for chain in dated if chain[0].first == soonest] or chains
    chains = [chain for chain in chains if chain[0].latest("schedule") == old.latest("schedule")] or chains
    if len({chain[0].last for chain in chains}) == len(chains):
        return sorted(chains, key=lambda chain: chain[0].last or date.max)[:1]
    return chains


def _last_of(days: list[date | None]) -> date | None:
    return None if None in days else max(filter(None, days))
