"""The rows of a web page's tables, taken as the parser passes them, with no tree."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from lxml import etree

from estimator.usage.readers import limits
from tariffs.engine.language import gettext as _

_CHUNK_BYTES = 1 << 16


def rows_of_html(utf8: bytes, allowance: limits.Allowance) -> Iterator[list[str]]:
    """A row that holds another table only lays out the page, and is left out."""
    allowance.add_tags(utf8.count(b"<"))
    collector = _RowCollector()
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, target=collector)  # type: ignore[arg-type]
    unfinished_bytes = 0
    for begin in range(0, len(utf8), _CHUNK_BYTES):
        collector.has_moved = False
        parser.feed(utf8[begin : begin + _CHUNK_BYTES])
        # The parser holds a tag until it ends, and then builds all its attributes at once.
        unfinished_bytes = 0 if collector.has_moved else unfinished_bytes + _CHUNK_BYTES
        limits.enforce(unfinished_bytes, limits.MAX_HTML_TAG_BYTES, _("bytes in one HTML tag"))
        allowance.add_tags(collector.attributes)
        yield from collector.rows
        collector.rows, collector.attributes = [], 0
    if utf8:
        parser.close()
    yield from collector.rows


class _RowCollector:
    """The parser's target. The parser supplies the end tags that a page leaves out."""

    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.attributes = 0
        self.has_moved = False
        self._depth = 0
        self._row_depth = 0
        self._row: list[str] | None = None
        self._cell: bytearray | None = None

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self.has_moved = True
        self.attributes += len(attributes)
        self._depth += 1
        if self._depth > limits.MAX_XML_NESTING:
            limits.enforce(self._depth, limits.MAX_XML_NESTING, _("levels of HTML nesting"))
        if tag == "tr":
            self._row, self._row_depth, self._cell = [], self._depth, None
        elif tag in ("td", "th") and self._row is not None and self._depth == self._row_depth + 1:
            self._cell = bytearray()

    def data(self, text: str) -> None:
        self.has_moved = True
        if self._cell is not None:
            self._cell += text.encode()

    def end(self, tag: str) -> None:
        if self._row is not None and self._cell is not None and self._depth == self._row_depth + 1:
            self._row.append(self._cell.decode().strip())
            self._cell = None
            if len(self._row) > limits.MAX_COLUMNS:
                limits.enforce(len(self._row), limits.MAX_COLUMNS, _("columns"))
        elif self._row is not None and self._depth == self._row_depth:
            self.rows.append(self._row)
            self._row = None
        self._depth -= 1

    def close(self) -> None:
        """The parser requires it."""
