"""What the commands that import accounts, readings and bills share."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from estimator.accounts.importing.code_pages import usual_name
from estimator.accounts.importing.files import ImportFile
from estimator.accounts.importing.jobs import listed_import
from estimator.accounts.importing.layout import Layout, settings_of
from estimator.accounts.importing.report import Report
from estimator.jobs.running import report_progress
from estimator.management.plain_command import Options, PrintingCommand
from estimator.management.pricing_command import coop_in
from estimator.models import AccountImport
from tariffs.engine.refusal import Refusal


class ImportCommand(PrintingCommand):
    kind: str

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", type=Path, metavar="FILE", help=_("A CSV file or a workbook, which may be in a ZIP or gzip."))
        add("--coop", required=True, help=_("The co-op's short name."))
        add("--column", action="append", default=[], metavar="KEY=HEADING", help=_("Corrects a column. Remembered."))
        for key, setting in settings_of(self.kind).items():
            spelling = usual_name if key == "encoding" else str
            add(f"--{key.replace('_', '-')}", type=spelling, choices=setting.choices, help=str(setting.label))
        add("--show-columns", action="store_true", help=_("Print how the file would be read, and import nothing."))
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        coop = coop_in(options)
        if options["show_columns"]:
            with _reading(options["file"]):
                layout = self.layout_of(ImportFile(coop, self.kind, options["file"]), options)
            return self.show(layout, self._layout_text, options)
        with listed_import(coop, self.kind) as job, _reading(options["file"]):
            file = ImportFile(coop, self.kind, options["file"])
            layout = self.layout_of(file, options)
            report = file.run(layout, partial(self._show_progress, job))
            job.layout, job.report = layout.model_dump(), report.model_dump()
        self.show(report, self._report_text, options)
        if not (report.rows_imported or report.is_all_erased):
            raise Refusal(_("No row could be imported."))

    def layout_of(self, file: ImportFile, options: Options) -> Layout:
        return _corrected(file, options)

    def _show_progress(self, job: AccountImport, done: int, total: int) -> None:
        report_progress(job, done, total)
        if self.stderr.isatty():
            self.stderr.write(f"{done / max(total, 1):4.0%}", style_func=str, ending="\r")

    def _layout_text(self, layout: Layout) -> str:
        columns = [f'--column "{key}={heading}"' for key, heading in layout.columns.items()]
        settings = [f"--{key.replace('_', '-')} {layout.setting(key)}" for key in settings_of(self.kind)]
        channels = [f'--channel "{name}={choice}"' for name, choice in layout.channels.items() if choice]
        flags = [f'--flag "{name}={choice}"' for name, choice in layout.flags.items() if choice]
        return "\n".join([*columns, *settings, *channels, *flags])

    def _report_text(self, report: Report) -> str:
        lines = [report.summary(self.kind), *report.remarks]
        for message, problems in (
            (_("Left out: %(cause)s Rows: %(rows)s"), report.skipped),
            (_("To check: %(cause)s Rows: %(rows)s"), report.doubts),
        ):
            lines += [message % {"cause": cause, "rows": problem.listed} for cause, problem in problems.items()]
        return "\n".join(lines)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = _("Cannot use %(file)s: %(cause)s.")
        raise Refusal(message % {"file": error.filename or path, "cause": error.strerror}) from None


def _corrected(file: ImportFile, options: Options) -> Layout:
    """A column given with no heading is left out."""
    layout = file.proposed_layout()
    headings = {heading.casefold(): heading for heading in file.table.headings}
    for pair in options["column"]:
        key, equals, typed = (part.strip() for part in pair.partition("="))
        if not equals:
            raise Refusal(_("Write it like --column KEY=HEADING."))
        heading = typed if typed in file.table.headings else headings.get(typed.casefold(), typed)
        others = {other: each for other, each in layout.columns.items() if other != key and each != heading}
        layout.columns = others | ({key: heading} if heading else {})
    layout.settings |= {key: options[key] for key in settings_of(file.kind) if options[key]}
    return layout
