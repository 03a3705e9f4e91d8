"""What the kinds of import share when they write."""

from __future__ import annotations

import pickle
import re
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import groupby
from operator import itemgetter
from typing import Protocol, TypeVar

from django.db import transaction
from django.db.models.functions import Length

from estimator.accounts.importing.cells import LONGEST_CODE, code_of
from estimator.models import Account
from estimator.models.service import ungrouped, without_leading_zeros
from tariffs.engine.book import Book
from tariffs.models import Coop

BATCH_ROWS = 500
Progress = Callable[[int, int], None]
_NO_METER = re.compile(r"0+|none|no ?meter|un-?metered|non-?metered|flat", re.IGNORECASE)


class _Numbered(Protocol):
    @property
    def number(self) -> str: ...


Row = TypeVar("Row", bound=_Numbered)


@contextmanager
def one_writer(coop: Coop) -> Iterator[None]:
    """A batch is read, changed and written back, so two imports must take turns."""
    with transaction.atomic():
        Coop.objects.select_for_update(no_key=True).only("pk").get(pk=coop.pk)
        yield


def codes_of(book: Book, kind: str) -> dict[str, str]:
    """The book's spelling of each code that it has ever had, by that code without case."""
    return {tariff.code.casefold(): tariff.code for tariff in book.tariffs if tariff.kind == kind}


def number_of(cell: str) -> str:
    return ungrouped(code_of(cell))


def meter_of(cell: str) -> str:
    number = number_of(cell)
    return "" if _NO_METER.fullmatch(number) else number


def by_account(rows: Iterable[Row]) -> Iterator[tuple[float, list[Row]]]:
    """Batches that never part an account's rows, wherever the file has them, each with the share done after it.

    All rows are read before the first batch. They wait in a nameless file, which goes when this process does.
    """
    with closing(sqlite3.connect("")) as waiting:
        waiting.execute("CREATE TABLE rows (account TEXT, packed BLOB)")
        packed = ((without_leading_zeros(row.number), pickle.dumps(row)) for row in rows)
        total = waiting.executemany("INSERT INTO rows VALUES (?, ?)", packed).rowcount
        in_order = "SELECT account, packed FROM rows ORDER BY min(rowid) OVER (PARTITION BY account), rowid"
        batch: list[Row] = []
        done = 0
        for _account, group in groupby(waiting.execute(in_order), key=itemgetter(0)):
            batch += [pickle.loads(row) for _account, row in group]
            if len(batch) >= BATCH_ROWS or done + len(batch) == total:
                done += len(batch)
                yield done / total, batch
                batch = []


class AccountFinder:
    """Finds stored accounts by number, though a spreadsheet has dropped the leading zeros on one side."""

    def __init__(self, coop: Coop) -> None:
        self._accounts = Account.objects.filter(coop=coop)
        padded = self._accounts.filter(number__startswith="0")
        self._widths = [0, *padded.values_list(Length("number"), flat=True).distinct()]

    def find(self, numbers: Collection[str]) -> dict[str, Account]:
        spellings = {number: self._spellings(number) for number in numbers}
        stored = {each.number: each for each in self._accounts.filter(number__in=set().union(*spellings.values()))}
        found = {}
        for number, alike in spellings.items():
            matches = [number] if number in stored else list(alike & stored.keys())
            if len(matches) == 1:
                found[number] = stored[matches[0]]
        return found

    def sort(self, rows: Sequence[Row]) -> list[tuple[str, Account | None, list[Row]]]:
        """Each account's number, its stored self if any, and its rows."""
        stored = self.find({row.number for row in rows})
        groups: dict[int | str, list[Row]] = defaultdict(list)
        for row in rows:
            groups[stored[row.number].pk if row.number in stored else without_leading_zeros(row.number)].append(row)
        numbers = [max((row.number for row in group), key=len) for group in groups.values()]
        return [(number, stored.get(number), group) for number, group in zip(numbers, groups.values(), strict=True)]

    def _spellings(self, number: str) -> set[str]:
        bare = without_leading_zeros(number)
        if not number.isdecimal() or len(number) > LONGEST_CODE:
            return {number}
        # An earlier release stored 1,001 as it came.
        return {number, f"{int(bare):,}", *(bare.zfill(width) for width in self._widths)}
