"""What the kinds of import share when they write."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models.functions import Length

from estimator.accounts.importing.cells import LONGEST_CODE, code_of
from estimator.models import Account
from estimator.models.service import ungrouped, without_leading_zeros
from tariffs.engine.book import Book
from tariffs.models import Coop

BATCH_ROWS = 500
Progress = Callable[[int, int], None]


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

    def _spellings(self, number: str) -> set[str]:
        bare = without_leading_zeros(number)
        if not number.isdecimal() or len(number) > LONGEST_CODE:
            return {number}
        # An earlier release stored 1,001 as it came.
        return {number, f"{int(bare):,}", *(bare.zfill(width) for width in self._widths)}
