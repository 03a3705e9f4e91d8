"""Parses XML and HTML with no entity, DTD or network, and finds the tables that portals pass off as Excel files."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lxml import etree

from estimator.usage.readers import limits
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.unpacking.grid import Grid, grid_of_rows
from estimator.usage.readers.unpacking.html_rows import rows_of_html
from estimator.usage.readers.unpacking.xml_size import xml_within_limits
from tariffs.engine.language import gettext as _

Element = etree._Element
_SHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"


def is_web_page(utf8: bytes) -> bool:
    return (
        re.search(rb"(?i)<(!doctype html|html|table)[\s>]", utf8[:2000]) is not None and b"<Workbook" not in utf8[:2000]
    )


def parse_xml(utf8: bytes, allowance: limits.Allowance | None = None) -> Element:
    """Give the upload's `allowance`, as the trees of all its files are held at once."""
    utf8 = xml_within_limits(utf8, allowance or limits.Allowance())
    if b"<!DOCTYPE" in utf8:
        raise Unusable(_("This XML file declares a DTD or entities, which usage files never do and we do not load."))
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    try:
        return etree.fromstring(utf8, parser)
    except etree.XMLSyntaxError as fault:
        if "depth" in str(fault):
            limits.enforce(limits.MAX_XML_NESTING + 1, limits.MAX_XML_NESTING, _("levels of XML nesting"))
        # The parser's message may quote the file, so it is not passed on.
        raise Unusable(_("This XML file is damaged or cut short. Try downloading it again.")) from None


def sheets_of_xml(root: Element, job: Job) -> list[tuple[str, Grid]]:
    """The sheets of an Excel 2003 XML workbook; none for any other XML."""
    return [
        (sheet.get(f"{_SHEET}Name", ""), grid_of_rows(_rows(sheet), job.allowance))
        for sheet in root.iterchildren(f"{_SHEET}Worksheet")
    ]


def _rows(sheet: Element) -> Iterator[list[str]]:
    return filter(None, map(_cells, sheet.iter(f"{_SHEET}Row")))


def _cells(row: Element) -> list[str]:
    """As far as the last that holds anything. An index or a merge moves the cells after it to the right."""
    cells: list[str] = []
    column = 0
    for cell in row.iterchildren(f"{_SHEET}Cell"):
        column = max(column + 1, _count_in(cell, "Index"))
        if text := cell.findtext(f"{_SHEET}Data"):
            if column > limits.MAX_COLUMNS:
                limits.enforce(column, limits.MAX_COLUMNS, _("columns"))
            cells += [""] * (column - 1 - len(cells))
            cells.append(text.removeprefix("1899-12-31T"))
        column += _count_in(cell, "MergeAcross")
    return cells


def _count_in(cell: Element, attribute: str) -> int:
    text = cell.get(_SHEET + attribute)
    return int(text) if text and re.fullmatch(r"[0-9]{1,18}", text) else 0


def sheets_of_web_page(utf8: bytes, job: Job) -> list[tuple[str, Grid]]:
    return [("", grid_of_rows(rows_of_html(utf8, job.allowance), job.allowance))]
