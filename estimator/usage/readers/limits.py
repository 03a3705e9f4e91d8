"""The most that is read. Each limit is well above real files: two years from Duke Energy is 25 MB."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from tariffs.engine.language import gettext as _
from tariffs.engine.load import MINUTES_PER_DAY
from tariffs.engine.refusal import Refusal

MEGABYTE = 1_000_000
MAX_FILES = 40
MAX_UPLOAD_BYTES = 100 * MEGABYTE
"""All the files of one upload together."""
MAX_UNPACKED_BYTES = 150 * MEGABYTE
"""All that the ZIP files and workbooks of one upload unpack to."""
MAX_ZIP_MEMBERS = 200
MAX_ZIP_NESTING = 2
"""A ZIP may hold a ZIP, and no deeper. A workbook is not counted as one."""
MAX_XML_NESTING = 256
"""The parser's own bound."""
MAX_XML_TAGS = 5_000_000
MAX_XML_NODES = 3_000_000
"""Elements, texts and attributes. In a tree each takes about 130 bytes, and an attribute twice that."""
MAX_ATTRIBUTES_OF_A_TAG = 256
MAX_NAMESPACE_BYTES = 1_000
"""A namespace is written once, and is part of the name of every tag in it."""
MAX_HTML_TAG_BYTES = 2 * MEGABYTE
"""A tag may hold a picture."""
MAX_ROWS = 1_200_000
"""Rows or readings in one upload: two years by the minute."""
MAX_COLUMNS = 1_500
MAX_CELLS = 12_000_000
MAX_TABLES = 1_000
MAX_COLUMNS_IN_ALL = 30_000
"""Of all the tables of one upload. A column takes time to set up, however short it is."""
MAX_SECTIONS = 20_000
"""Runs of readings, parted by headings or totals, in one table."""
MAX_SERIES = 400
"""Meters times their columns or channels, in one upload."""
MAX_SERIES_OF_A_METER = 30
MAX_WORKBOOK_SECONDS = 60
"""For all the workbooks of one upload."""
MAX_WORKBOOK_TEXT_BYTES = 60 * MEGABYTE
"""A workbook can store a text or a row once, and show it any number of times."""
MAX_YEARS = 12


class OverLimit(Refusal):
    """Refuses the whole upload, where another fault in a ZIP's member only skips that member."""


def enforce(amount: float, limit: int, what: str) -> None:
    """`what` follows the number in "the limit of 200 files in a ZIP"."""
    if amount > limit:
        raise OverLimit(
            _("This upload is over the limit of %(limit)s %(what)s. Bring the last year or two of one meter's usage.")
            % {"limit": f"{limit:,}", "what": what}
        )


@dataclass
class Allowance:
    """What one upload has used so far, so that many small files cannot add up to more than one large one."""

    unpacked_bytes: int = 0
    members: int = 0
    rows: int = 0
    cells: int = 0
    series: int = 0
    tags: int = 0
    nodes: int = 0
    tables: int = 0
    columns: int = 0
    workbook_text_bytes: int = 0
    workbook_seconds: float = 0

    def unpack(self, size_bytes: int) -> None:
        self.unpacked_bytes += size_bytes
        enforce(self.unpacked_bytes / MEGABYTE, MAX_UNPACKED_BYTES // MEGABYTE, _("MB in unpacked size"))

    def add_members(self, count: int) -> None:
        self.members += count
        enforce(self.members, MAX_ZIP_MEMBERS, _("members (files) in a ZIP"))

    def add_rows(self, count: int) -> None:
        self.rows += count
        enforce(self.rows, MAX_ROWS, _("rows"))

    def add_cells(self, count: int) -> None:
        self.cells += count
        enforce(self.cells, MAX_CELLS, _("cells"))

    def add_series(self) -> None:
        self.series += 1
        enforce(self.series, MAX_SERIES, _("series of readings"))

    def add_tags(self, count: int) -> None:
        self.tags += count
        enforce(self.tags, MAX_XML_TAGS, _("XML tags"))

    def add_nodes(self, count: int) -> None:
        self.nodes += count
        enforce(self.nodes, MAX_XML_NODES, _("XML tags, attributes and texts"))

    def add_table(self, columns: int) -> None:
        self.tables += 1
        self.columns += columns
        enforce(self.tables, MAX_TABLES, _("sheets or tables"))
        enforce(self.columns, MAX_COLUMNS_IN_ALL, _("columns in all its tables"))

    def add_workbook_text(self, size_bytes: int) -> None:
        self.workbook_text_bytes += size_bytes
        enforce(self.workbook_text_bytes / MEGABYTE, MAX_WORKBOOK_TEXT_BYTES // MEGABYTE, _("MB of text in workbooks"))


def enforce_years(span_minutes: int) -> None:
    enforce(span_minutes / (366 * MINUTES_PER_DAY), MAX_YEARS, _("years from the first reading to the last"))


def read_within_limit(path: Path) -> bytes:
    """A pipe states no size. One byte past the limit is enough for the reader to refuse it."""
    with path.open("rb") as file:
        return file.read(MAX_UPLOAD_BYTES + 1)
