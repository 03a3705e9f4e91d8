"""Which of a service's bills stand, whatever the order in which they and their reversals came."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal


@dataclass(eq=False)
class Entry:
    """A bill or a reversal, with the signs that the billing system gave it."""

    first: date
    last: date
    amount: Decimal
    kwh: Decimal | None = None
    kw: Decimal | None = None
    schedule: str = ""
    is_cancelled: bool = False
    """Its status says so. It cancels its like, whatever its sign, and never stands."""
    copies: int = 1

    @property
    def is_negative(self) -> bool:
        return (self.amount or self.kwh or 0) < 0

    @property
    def family(self) -> tuple[object, ...]:
        """Shared by a bill and its reversal."""
        return self.first, self.last, abs(self.amount), None if self.amount else abs(self.kwh or 0)

    def overlaps(self, other: Entry) -> bool:
        return self.first <= other.last and other.first <= self.last

    def is_same(self, other: Entry) -> bool:
        """One file may have a column of kWh, and another not."""
        if self.first != other.first or self.last != other.last or self.amount != other.amount:
            return False
        return self.is_cancelled == other.is_cancelled and (None in (self.kwh, other.kwh) or self.kwh == other.kwh)


def merged(stored: Sequence[Entry], listed: Sequence[Entry]) -> list[Entry]:
    """The stored entries that one file does not list, and then that file's. Listing one again adds nothing."""
    distinct: list[Entry] = []
    for entry in listed:
        twin = next((other for other in distinct if other.is_same(entry)), None)
        if twin:
            entry.copies += twin.copies
            distinct.remove(twin)
        distinct.append(entry)
    kept, new_reversals = list(stored), set()
    for entry in distinct:
        twin = next((other for other in kept if other.is_same(entry)), None)
        if twin is None:
            new_reversals.add(entry.family)
            continue
        kept.remove(twin)
        # A bill that we hold, listed again below its new reversal, was reissued unchanged.
        is_reissued = entry.family in new_reversals and not entry.is_cancelled
        entry.copies = max(entry.copies, twin.copies + is_reissued)
        entry.kwh = twin.kwh if entry.kwh is None else entry.kwh
        entry.kw = twin.kw if entry.kw is None else entry.kw
        entry.schedule = entry.schedule or twin.schedule
    return [*kept, *distinct]


def uncancelled(entries: Sequence[Entry]) -> list[Entry]:
    families: dict[object, list[Entry]] = defaultdict(list)
    for entry in entries:
        families[entry.family] += [entry] * entry.copies
    left = set()
    for family in families.values():
        positive = [entry for entry in family if not entry.is_negative]
        negative = [entry for entry in family if entry.is_negative]
        left |= _outlasting(positive, negative) | _outlasting(negative, positive)
    return [entry for entry in entries if entry in left]


def _outlasting(alike: list[Entry], opposite: list[Entry]) -> set[Entry]:
    """A bill that is marked cancelled and has a reversal too is cancelled only once."""
    bills = [entry for entry in alike if not entry.is_cancelled]
    for reversal in max(opposite, [entry for entry in alike if entry.is_cancelled], key=len):
        same_kwh = [bill for bill in bills if abs(bill.kwh or 0) == abs(reversal.kwh or 0)]
        if bills:
            bills.remove((same_kwh or bills)[0])
    return set(bills)


def standing(bills: Sequence[Entry]) -> list[Entry]:
    """Of uncancelled bills for the same days, the latest. A credit gives way, since it may be a stray reversal."""
    kept: list[Entry] = []
    weakest_first = sorted(bills, key=lambda bill: bill.amount >= 0)
    for bill in reversed(weakest_first):
        if not any(map(bill.overlaps, kept)):
            kept.append(bill)
    return kept
