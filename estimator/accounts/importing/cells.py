"""A block's cells as codes, numbers and times. Each distinct text is read once, by the readers of members' files."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import compress, filterfalse
from typing import NamedTuple

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from estimator.accounts.importing.layout import Layout, wrong_setting
from estimator.accounts.importing.table import Block, Table
from estimator.models.service import ungrouped
from estimator.usage.readers.job import Job
from estimator.usage.readers.limits import Allowance
from estimator.usage.readers.questions import Ambiguity
from estimator.usage.readers.roles.quality import marked_as_estimates
from estimator.usage.readers.times.dates import dates_from_numbers, days_in_order
from estimator.usage.readers.times.stamps import ABSENT, Stamps, read_stamps
from estimator.usage.readers.unpacking.amounts import decimal_mark, read_amounts
from estimator.usage.readers.unpacking.grid import Grid, grid_of_rows
from tariffs.engine.load import Floats, Integers

LONGEST_CODE = 40
_NOTHING = {"", "null", "n/a", "#n/a", "\\n", "-"}
_ROUNDED = re.compile(r"\d([.,]\d+)?e\+\d+", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?:(\d\d)(\d\d)(?:\d\d)?)?")
_MOST_IN_OTHER_ORDER = 0.01
_MOST_AMOUNTS_KEPT = 20_000


class Times(NamedTuple):
    """ABSENT where a cell does not give that part."""

    day: Integers
    minute: Integers
    offset: Integers


def plain(cell: str) -> str:
    """On one line, and without the marks that keep a spreadsheet from taking text for a number."""
    text = " ".join(unicodedata.normalize("NFKC", cell).split())
    if wrapped := re.fullmatch(r"""="(.*)"|'(\d+)""", text):
        text = wrapped[1] or wrapped[2] or ""
    return "" if text.lower() in _NOTHING else text


def code_of(cell: str) -> str:
    """An account or meter number, which stays text."""
    return ungrouped(re.sub(r"^([\d,]+)\.00?$", r"\1", plain(cell)))


def code_fault(code: str) -> str:
    if _ROUNDED.fullmatch(code):
        return _("A spreadsheet has rounded the account or meter number, as in 1.2E+11. Export it as text.")
    if len(code) > LONGEST_CODE:
        return _("The account or meter number is over %(most)s characters.") % {"most": LONGEST_CODE}
    return ""


class Cells:
    """Reads one file's blocks under a layout. A column that the layout lacks reads as blank."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self.table, self.layout = table, layout
        self._dates: Counter[str] = Counter()
        self._marks: dict[str, str] = {}
        self._times: dict[str, tuple[dict[str, int], Integers]] = {}
        self._amounts: dict[str, tuple[dict[str, float], set[str]]] = {}

    def texts(self, block: Block, key: str) -> np.ndarray:
        heading = self.layout.columns.get(key)
        return block.columns[heading] if heading else np.full(len(block.rows), "", dtype=object)

    def distinct(self, block: Block, key: str) -> tuple[Integers, list[str]]:
        """For each cell, the place of its text among the column's distinct texts; and those."""
        places, texts = pd.factorize(self.texts(block, key))
        return places, texts.tolist()

    def numbers(self, block: Block, key: str) -> Floats:
        """NaN for a blank, and infinity for anything else that is not a number."""
        if key not in self.layout.columns:
            return np.full(len(block.rows), np.nan)
        return self.amounts(self.texts(block, key), key)[0]

    def amounts(self, cells: np.ndarray, key: str) -> tuple[Floats, np.ndarray]:
        """The `numbers` of any cells, and a mask of those that are marked as estimates."""
        places, distinct = pd.factorize(cells)
        texts = distinct.tolist()
        known, estimates = self._amounts.setdefault(key, ({}, set()))
        if len(known) > _MOST_AMOUNTS_KEPT:
            known.clear()
            estimates.clear()
        if new := list(filterfalse(known.__contains__, texts)):
            grid = _grid(map(_without_currency, new) if key == "amount" else new)
            numbers = read_amounts(grid, 0, self._decimal_mark(key, grid))
            for place in np.flatnonzero(np.isnan(numbers)):
                numbers[place] = np.inf if plain(new[place]) else np.nan
            known.update(zip(new, numbers.tolist(), strict=True))
            estimates.update(compress(new, marked_as_estimates(grid, 0)))
        numbers = np.fromiter(map(known.__getitem__, texts), float, len(texts))
        is_estimated = np.fromiter(map(estimates.__contains__, texts), bool, len(texts))
        return numbers[places], is_estimated[places]

    def times(self, block: Block, key: str) -> Times:
        if key not in self.layout.columns:
            return Times(*np.full((3, len(block.rows)), ABSENT))
        places, texts = self.distinct(block, key)
        known, parts = self._times.get(key, ({}, np.empty(0)))
        # In a file that goes meter by meter, each block has the times of the one before.
        if not all(map(known.__contains__, texts)):
            known = {text: number for number, text in enumerate(texts)}
            parts = self._read_times(texts)
            self._times[key] = known, parts
        day, minute, offset, is_only_chosen, is_only_other = parts[:, [known[text] for text in texts]]
        counts = np.bincount(places)
        self._dates["all"] += len(places)
        self._dates["chosen"] += int(counts @ is_only_chosen)
        self._dates["other"] += int(counts @ is_only_other)
        return Times(day[places], minute[places], offset[places])

    def _read_times(self, texts: list[str]) -> Integers:
        """Rows of day, minute and offset; and whether it is a date only in the chosen order, or only in the other."""
        grid = _grid(_spelled_out(text) if text.isdecimal() else text for text in texts)
        stamps = (read_stamps(grid, 0) or dates_from_numbers(grid).get(0) or [Stamps(grid.height)])[0]
        chosen = self.layout.setting("dates")
        day, other = (days_in_order(stamps, order) for order in (chosen, "dmy" if chosen == "mdy" else "mdy"))
        in_one_order = ((day != ABSENT) & (other == ABSENT), (day == ABSENT) & (other != ABSENT))
        day = np.where(stamps.has("day"), day, ABSENT)
        return np.array([day, stamps["time"], stamps["offset"], *in_one_order], dtype=np.int64)

    def check_date_order(self) -> None:
        """Once every block is read, and before anything is stored: the first twelve days of a month read both ways."""
        if self._dates["other"] > max(self._dates["chosen"], self._dates["all"] * _MOST_IN_OTHER_ORDER):
            raise wrong_setting(_("The dates seem to have day and month the other way round."), "dates")

    def _decimal_mark(self, key: str, grid: Grid) -> str:
        """As the column's first block shows it. It settles only figures such as 1,234."""
        if (chosen := self.layout.setting("decimal")) != "auto":
            return "." if chosen == "point" else ","
        if key not in self._marks:
            try:
                self._marks[key] = decimal_mark(grid, 0, np.arange(grid.height), key == "kwh", Job("UTC", {}))
            except Ambiguity:
                raise wrong_setting(_("A number such as 1,234 or 1.234 can be read two ways."), "decimal") from None
        return self._marks[key]


def _grid(texts: Iterable[str]) -> Grid:
    """The second column keeps the rows that are blank in the first."""
    return grid_of_rows(((text.replace("\x1f", "?"), "x") for text in texts), Allowance())


def _without_currency(text: str) -> str:
    bare = re.sub(r"(?i)\$|usd", "", text).strip()
    return f"-{bare[:-2].strip()}" if bare.lower().endswith("cr") else bare


def _spelled_out(digits: str) -> str:
    """An hour's number, a time such as 1315, or a date such as 20260314 or 202603141315."""
    if found := _RUN_TOGETHER.fullmatch(digits):
        return "{}-{}-{}".format(*found.groups()) + (f" {found[4]}:{found[5]}" if found[4] else "")
    if len(digits) <= 2:
        return f"{digits}:00"
    return f"{digits[:-2]}:{digits[-2:]}" if len(digits) <= 4 else digits
