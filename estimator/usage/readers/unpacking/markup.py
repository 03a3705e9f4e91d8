"""Parses XML and HTML with no entity, DTD or network, and finds the tables that portals pass off as Excel files."""

from __future__ import annotations

import re

from lxml import etree

from estimator.usage.readers import limits
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.unpacking.grid import Grid, grid_of_rows
from tariffs.engine.language import gettext as _

Element = etree._Element
_SHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"


def is_web_page(utf8: bytes) -> bool:
    return (
        re.search(rb"(?i)<(!doctype html|html|table)[\s>]", utf8[:2000]) is not None and b"<Workbook" not in utf8[:2000]
    )


def _check_size(utf8: bytes) -> None:
    if len(utf8) > len("<a>") * limits.MAX_XML_TAGS:
        limits.enforce(utf8.count(b"<"), limits.MAX_XML_TAGS, _("XML tags"))


def parse_xml(utf8: bytes) -> Element:
    _check_size(utf8)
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
        (sheet.get(f"{_SHEET}Name", ""), grid_of_rows(map(_cells, sheet.iter(f"{_SHEET}Row")), job.allowance))
        for sheet in root.iterchildren(f"{_SHEET}Worksheet")
    ]


def _cells(row: Element) -> list[str]:
    cells: list[str] = []
    for cell in row.iterchildren(f"{_SHEET}Cell"):
        if re.fullmatch(r"[0-9]{1,3}", index := cell.get(f"{_SHEET}Index", "")):
            cells += [""] * (int(index) - 1 - len(cells))
        cells.append((cell.findtext(f"{_SHEET}Data") or "").removeprefix("1899-12-31T"))
    return cells


def sheets_of_web_page(utf8: bytes, job: Job) -> list[tuple[str, Grid]]:
    _check_size(utf8)
    root = etree.fromstring(utf8, etree.HTMLParser(encoding="utf-8", no_network=True))
    rows = [] if root is None else [row for row in root.iter("tr") if row.find(".//tr") is None]
    cells = (
        (etree.tostring(cell, method="text", encoding="unicode").strip() for cell in row.iterchildren("td", "th"))
        for row in rows
    )
    return [("", grid_of_rows(cells, job.allowance))]
