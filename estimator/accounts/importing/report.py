"""What came of an import. It names rows by number and never quotes them, so it is safe to keep and to print."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _
from pydantic import BaseModel

MOST_ROWS_LISTED = 1_000
Rows = Sequence[int] | np.ndarray


class PassedOver(str):
    """The cause for leaving out a row that has no fault, but holds something that we do not keep."""


def erased_cause() -> str:
    return PassedOver(_("The account was erased, and stays erased."))


class Problem(BaseModel):
    count: int = 0
    rows: list[int] = []
    """The first `MOST_ROWS_LISTED`."""

    def add(self, rows: Rows) -> None:
        """A row that is listed already, as for its other direction, is not counted again."""
        first_rows = rows[:MOST_ROWS_LISTED]
        listed = {*self.rows, *map(int, first_rows)}
        self.count += len(listed) - len(self.rows) + len(rows) - len(first_rows)
        self.rows = sorted(listed)[:MOST_ROWS_LISTED]

    @property
    def listed(self) -> str:
        """Runs are joined, as in "4, 7-9"."""
        runs = np.split(self.rows, np.flatnonzero(np.diff(self.rows) > 1) + 1)
        text = ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
        if more := self.count - len(self.rows):
            return _("%(rows)s and %(more)s more") % {"rows": text, "more": f"{more:,}"}
        return text


class Report(BaseModel):
    rows: int = 0
    added: int = 0
    """Accounts, meters or bills, as are `changed` and `unchanged`."""
    changed: int = 0
    unchanged: int = 0
    skipped: dict[str, Problem] = {}
    """Rows that were left out, by the cause."""
    passed_over: int = 0
    """How many of those had no fault."""
    doubts: dict[str, Problem] = {}
    """Rows that were imported and need a look."""
    unused_columns: list[str] = []
    notes: list[str] = []
    """Of the file as a whole."""

    @property
    def rows_skipped(self) -> int:
        return sum(problem.count for problem in self.skipped.values())

    @property
    def rows_imported(self) -> int:
        return self.rows - self.rows_skipped

    @property
    def is_all_erased(self) -> bool:
        return self.skipped.keys() == {erased_cause()} and not self.rows_imported

    @property
    def left_out_many(self) -> bool:
        """Over a tenth of the rows that we wanted, or every row."""
        if self.is_all_erased:
            return False
        faulty = self.rows_skipped - self.passed_over
        return faulty * 10 > self.rows - self.passed_over or self.rows_skipped == self.rows > 0

    def skip(self, cause: str, rows: Rows) -> None:
        if len(rows):
            self.skipped.setdefault(str(cause), Problem()).add(rows)
            self.passed_over += len(rows) * isinstance(cause, PassedOver)

    def doubt(self, cause: str, rows: Rows) -> None:
        if len(rows):
            self.doubts.setdefault(cause, Problem()).add(rows)

    def sift(self, rows: np.ndarray, faults: dict[str, np.ndarray]) -> np.ndarray:
        """Skips each row for the first fault that marks it, and returns a mask of the others."""
        good = np.ones(len(rows), dtype=bool)
        for cause, marked in faults.items():
            self.skip(cause, rows[good & marked])
            good &= ~marked
        return good

    def count(self, *, is_new: bool, differs: bool) -> None:
        self.added += is_new
        self.changed += differs and not is_new
        self.unchanged += not (differs or is_new)

    @property
    def remarks(self) -> list[str]:
        unused = _("Columns that were not used: %(headings)s.") % {"headings": ", ".join(self.unused_columns)}
        return [unused, *self.notes] if self.unused_columns else self.notes

    def summary(self, kind: str) -> str:
        things = {"accounts": _("Accounts"), "intervals": _("Meters"), "bills": _("Bills"), "codes": _("Codes")}[kind]
        counts = {
            name: f"{getattr(self, name):,}" for name in ("rows", "rows_imported", "added", "changed", "unchanged")
        }
        return _(
            "Rows imported: %(rows_imported)s of %(rows)s. "
            "%(things)s: %(added)s new, %(changed)s changed, %(unchanged)s as before."
        ) % (counts | {"things": things})
