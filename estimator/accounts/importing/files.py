"""A file to import, whether a command names it or an administrator uploads it."""

from __future__ import annotations

from pathlib import Path

from estimator.accounts.importing.accounts import import_accounts
from estimator.accounts.importing.bills import import_bills
from estimator.accounts.importing.cells import Cells
from estimator.accounts.importing.codes import import_codes
from estimator.accounts.importing.intervals import import_intervals
from estimator.accounts.importing.layout import Layout, check_layout, guess_columns, targets_of
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.storing import Progress
from estimator.accounts.importing.table import Table
from estimator.models import RememberedLayout
from tariffs.models import Coop
from tariffs.store import book_of

_IMPORTERS = {"accounts": import_accounts, "intervals": import_intervals, "bills": import_bills, "codes": import_codes}


class ImportFile:
    def __init__(self, coop: Coop, kind: str, path: Path) -> None:
        """Reads only the top of the file, and refuses one that is not a table."""
        self.coop, self.kind = coop, kind
        self.targets = targets_of(kind, book_of(coop).questions)
        self.table = Table(path, lambda cells: len(guess_columns(targets_of(kind), cells)))
        remembered = RememberedLayout.objects.filter(coop=coop, kind=kind).first()
        self._remembered = Layout.model_validate(remembered.layout) if remembered else Layout()

    @property
    def is_familiar(self) -> bool:
        """It has every column that was used last time."""
        return bool(self._remembered.columns) and self._known_columns() == self._remembered.columns

    def proposed_layout(self) -> Layout:
        """As last time where the headings allow, and guessed where they do not."""
        known = self._known_columns()
        free = [] if self.is_familiar else [each for each in self.table.headings if each not in known.values()]
        return Layout(columns=guess_columns(self.targets, free) | known, settings=dict(self._remembered.settings))

    def check(self, layout: Layout) -> None:
        check_layout(layout, self.kind, self.targets, self.table.headings)

    def run(self, layout: Layout, progress: Progress = lambda done, total: None) -> Report:
        """Safe to repeat. The layout is remembered if any row could be read with it."""
        self.check(layout)
        report = Report()
        _IMPORTERS[self.kind](self.coop, Cells(self.table, layout), report, progress)
        if report.rows_imported:
            RememberedLayout.objects.update_or_create(
                coop=self.coop, kind=self.kind, defaults={"layout": layout.model_dump()}
            )
        return report

    def _known_columns(self) -> dict[str, str]:
        columns = self._remembered.columns
        return {
            key: heading for key, heading in columns.items() if key in self.targets and heading in self.table.headings
        }
