"""A file to import, whether a command names it or an administrator uploads it."""

from __future__ import annotations

from pathlib import Path

from django.utils.translation import gettext as _

from estimator.accounts.importing.accounts import import_accounts
from estimator.accounts.importing.bills import import_bills
from estimator.accounts.importing.cells import Cells
from estimator.accounts.importing.code_pages import WINDOWS, likelier_than_windows
from estimator.accounts.importing.codes import import_codes
from estimator.accounts.importing.intervals import import_intervals
from estimator.accounts.importing.layout import Layout, check_layout, guess_columns, targets_of, wrong_setting
from estimator.accounts.importing.memory import Memory
from estimator.accounts.importing.readings.time_marks import with_hour_column
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.storing import Progress
from estimator.accounts.importing.table import Table
from tariffs.models import Coop
from tariffs.store import book_of

_IMPORTERS = {"accounts": import_accounts, "intervals": import_intervals, "bills": import_bills, "codes": import_codes}


class ImportFile:
    def __init__(self, coop: Coop, kind: str, path: Path) -> None:
        """Reads only the top of the file, and refuses one that is not a table."""
        self.coop, self.kind = coop, kind
        self.targets = targets_of(kind, book_of(coop).questions)
        self.table = Table(path, lambda cells: len(guess_columns(targets_of(kind), cells)))
        self._memory = Memory(coop, kind, self.targets, self.table.headings)

    @property
    def is_familiar(self) -> bool:
        """A file with just these headings has been imported before."""
        return self._memory.same is not None

    @property
    def lost_corrections(self) -> dict[str, str]:
        """Columns of this file that staff chose in one with other headings, and that are now guessed otherwise."""
        return self._memory.lost_corrections()

    def proposed_layout(self) -> Layout:
        """As last time if the headings are the same, and otherwise guessed."""
        layout = self._memory.proposed()
        return with_hour_column(layout, self.table) if self.kind == "intervals" else layout

    def check(self, layout: Layout) -> None:
        check_layout(layout, self.kind, self.targets, self.table.headings)

    def run(self, layout: Layout, progress: Progress = lambda done, total: None) -> Report:
        """Safe to repeat. The layout is remembered if any row could be read with it."""
        self.check(layout)
        progress(0, self.table.size_bytes)
        self.table.code_page = self._code_page(layout)
        report = Report(unused_columns=self._unused_columns(layout), notes=self._notes(layout))
        _IMPORTERS[self.kind](self.coop, Cells(self.table, layout), report, progress)
        if report.rows_imported:
            self._memory.keep(layout)
        return report

    def _code_page(self, layout: Layout) -> str:
        """Only names and addresses have accents that matter."""
        if (chosen := layout.setting("encoding")) != "auto":
            return chosen
        if self.kind == "accounts" and (likelier := likelier_than_windows(self.table.chunks())):
            cause = _("The file's accents would be garbled. It seems to be in the code page %(name)s.")
            raise wrong_setting(cause % {"name": likelier}, "encoding")
        return WINDOWS

    def _unused_columns(self, layout: Layout) -> list[str]:
        """But for those with neither a heading nor any value near the top, which a spreadsheet leaves at its edge."""
        return [
            heading
            for number, heading in enumerate(self.table.headings, 1)
            if heading not in layout.columns.values()
            if heading != f"({number})" or any(row.get(heading) for row in self.table.sample)
        ]

    def _notes(self, layout: Layout) -> list[str]:
        notes = []
        if self.table.parts_unused:
            note = _("Sheets or packed files that have other headings, and were not used: %(count)s.")
            notes.append(note % {"count": self.table.parts_unused})
        for key, heading in self.lost_corrections.items():
            if layout.columns.get(key) != heading:
                note = _('In a file with other headings, the column "%(heading)s" was %(key)s. Here it is not.')
                notes.append(note % {"heading": heading, "key": key})
        return notes
