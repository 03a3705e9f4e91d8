"""A few bytes that stand for a great deal are refused before it is built, and ordinary files that look so are read."""

import io
import zipfile
from itertools import repeat

import openpyxl
import pytest
import xlwt
from lxml import etree
from openpyxl.styles import Font

from estimator.usage.readers import limits
from estimator.usage.readers.unpacking import markup
from estimator.usage.readers.unpacking.grid import grid_of_rows
from estimator.usage.readers.unpacking.html_rows import rows_of_html
from tests.usage.readers import files
from tests.usage.readers.files import read, read_wh_by_clock, readings, wh_by_clock, zipped

ROWS = readings("2025-06-01", days=2)
TABLE = [["start", "kwh"], *([f"{start:%F %R}", wh / 1000] for start, _end, wh in ROWS)]
ODS_CELL = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="{}"/>'


def attributes(count, pattern='a{}=""'):
    return " ".join(map(pattern.format, range(count)))


def with_more_xml(rows):
    return files.xml_workbook(TABLE).replace("</Table>", rows + "</Table>")


def with_more_ods(rows="", in_each_row=""):
    with zipfile.ZipFile(io.BytesIO(files.ods(TABLE))) as book:
        members = {name: book.read(name).decode() for name in book.namelist()}
    content = members["content.xml"].replace("</table:table-row>", in_each_row + "</table:table-row>")
    return files.archive(members | {"content.xml": content.replace("</table:table>", rows + "</table:table>")})


def ods_rows(count, cells):
    return f'<table:table-row table:number-rows-repeated="{count}">{cells}</table:table-row>'


def xlsx_formatted_to_its_edges():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in TABLE:
        book.active.append(row)
    book.active["XFD1"].font = book.active["A1048576"].font = Font(bold=True)
    book.save(data)
    return data.getvalue()


def xls_formatted_to_its_edges():
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Usage")
    for r, row in enumerate(TABLE):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    for r, c in ((0, 255), (65_535, 0)):
        sheet.write(r, c, None, xlwt.easyxf("font: bold on"))
    book.save(data)
    return data.getvalue()


def ods_formatted_to_its_edges():
    empty = '<table:table-cell table:style-name="bold" table:number-columns-repeated="16382"/>'
    return with_more_ods(ods_rows(1_048_000, empty), in_each_row=empty)


def xml_formatted_to_its_edges():
    book = with_more_xml('<Row ss:Index="1048576" ss:Span="9"><Cell ss:StyleID="bold"/></Row>')
    return book.replace("</Row>", '<Cell ss:Index="16384" ss:StyleID="bold"/></Row>')


@pytest.mark.parametrize(
    "write",
    [xlsx_formatted_to_its_edges, xls_formatted_to_its_edges, ods_formatted_to_its_edges, xml_formatted_to_its_edges],
)
def test_empty_formatted_cells_do_not_count(write):
    assert read_wh_by_clock(read(write())) == wh_by_clock(ROWS)


def test_a_workbook_with_an_empty_sheet_is_read():
    book, data = openpyxl.Workbook(), io.BytesIO()
    sheet = book.create_sheet("Usage")
    for row in [[], [], *([None, *row] for row in TABLE)]:
        sheet.append(row)
    book.save(data)
    assert read_wh_by_clock(read(data.getvalue())) == wh_by_clock(ROWS)


def test_a_merged_cell_in_excel_xml_moves_the_next_one_right():
    book = files.xml_workbook([["start", "", "kwh"], *TABLE[1:]])
    merged = book.replace('<Row><Cell><Data ss:Type="String">2', '<Row><Cell ss:MergeAcross="1"><Data>2')
    assert read_wh_by_clock(read(merged)) == wh_by_clock(ROWS)


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        (f"<t {attributes(40)}/>" * 20, "attributes and texts"),
        (f"<t {attributes(40, 'xmlns:a{}=' + repr('b'))}/>" * 20, "attributes and texts"),
        ("<t/>x" * 501, "attributes and texts"),
        ("<t/>>" * 501, "attributes and texts"),
        (f"<t {attributes(257)}/>", "attributes in one"),
        (f"<t {attributes(257, 'a{} = ' + repr('>'))}/>", "attributes in one"),
        (f'<t xmlns:a="{"a" * 1001}"/>', "namespace"),
    ],
    ids=["attributes", "namespaces", "texts", "texts like tags", "one tag", "one odd tag", "long namespace"],
)
def test_xml_is_refused_before_it_is_parsed(xml, cause, monkeypatch):
    monkeypatch.setattr(limits, "MAX_XML_NODES", 1000)
    monkeypatch.setattr(etree, "fromstring", lambda *given: pytest.fail("It was parsed"))
    with pytest.raises(limits.OverLimit, match=cause):
        read(zipped(f"<feed>{xml}</feed>"))


def test_indents_comments_and_styles_do_not_count_as_nodes(monkeypatch):
    monkeypatch.setattr(limits, "MAX_XML_NODES", 8 * len(TABLE))
    book = files.xml_workbook(TABLE).replace("<Cell>", f'\n  <!-- {"=" * 300} -->\n  <Cell ss:StyleID="s1">')
    assert read_wh_by_clock(read(book)) == wh_by_clock(ROWS)


def test_the_trees_of_several_files_share_one_allowance(monkeypatch):
    monkeypatch.setattr(limits, "MAX_XML_NODES", 1000)
    xml, allowance = b"<a>" + b"<b/>" * 600 + b"</a>", limits.Allowance()
    assert len(markup.parse_xml(xml, allowance)) == 600
    with pytest.raises(limits.OverLimit):
        markup.parse_xml(xml, allowance)


@pytest.mark.parametrize(
    ("row", "cause", "most_taken"),
    [([""] * 1000, "cells", 12_013), (["1"] * 1501, "columns", 1), (["1"], "rows", 20_001)],
    ids=["cells", "columns", "rows"],
)
def test_no_more_rows_are_taken_than_the_limits_allow(row, cause, most_taken):
    rows = repeat(row, 30_000)
    with pytest.raises(limits.OverLimit, match=cause):
        grid_of_rows(rows, limits.Allowance(rows=limits.MAX_ROWS - 20_000))
    assert 30_000 - len(list(rows)) == most_taken


OVER = {
    "12,000,000 cells": lambda: with_more_xml('<Row><Cell ss:Index="999"><Data>1</Data></Cell></Row>' * 13_000),
    "1,500 columns": lambda: with_more_xml('<Row><Cell ss:Index="999999999999"><Data>1</Data></Cell></Row>'),
    "columns": lambda: with_more_xml('<Row><Cell ss:MergeAcross="999999999"/><Cell><Data>1</Data></Cell></Row>'),
    "sheets": lambda: files.xml_workbook(TABLE).replace("</Workbook>", "<Worksheet/>" * 1000 + "</Workbook>"),
    "HTML nesting": lambda: "<html>" + "<div>" * 300,
    "one HTML tag": lambda: "<table><tr " + "a " * 1_100_000 + ">",
    "500 columns": lambda: "<table><tr>" + "<td>" * 1501,
}


@pytest.mark.parametrize("cause", OVER)
def test_a_table_in_markup_is_held_to_the_limits(cause):
    with pytest.raises(limits.OverLimit, match=cause):
        read(zipped(OVER[cause]()) if "Workbook" in OVER[cause]() else OVER[cause]())


@pytest.mark.parametrize(
    ("limit", "most", "file", "cause"),
    [
        ("MAX_XML_TAGS", 300, lambda: f"<table><tr {attributes(200, 'a{}')}><td>1", "XML tags"),
        ("MAX_COLUMNS_IN_ALL", 3, lambda: files.xml_workbook(TABLE), "columns in all"),
        ("MAX_WORKBOOK_TEXT_BYTES", 1_000_000, lambda: files.xlsx([*TABLE, *[["x" * 30_000]] * 20]), "MB of text"),
    ],
    ids=["HTML attributes", "columns", "text of workbooks"],
)
def test_small_files_add_up(limit, most, file, cause, monkeypatch):
    monkeypatch.setattr(limits, limit, most)
    read(file(), files.plain(ROWS))
    with pytest.raises(limits.OverLimit, match=cause):
        read(file(), file())


def test_a_repeated_row_of_long_text_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORKBOOK_TEXT_BYTES", 1_000_000)
    cell = f'<table:table-cell office:value-type="string"><text:p>{"é" * 1000}</text:p></table:table-cell>'
    with pytest.raises(limits.OverLimit, match="MB of text"):
        read(with_more_ods(ods_rows(2000, cell)))


def test_repeats_past_the_limit_of_cells_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 10_000)
    with pytest.raises(limits.OverLimit, match="cells"):
        read(with_more_ods(ods_rows(100, ODS_CELL.format(100))))


def test_a_web_pages_rows_are_those_of_its_innermost_tables():
    page = "<table><tr><td>Menu<table><tr><th>a<th> <b>é</b>&amp;c <tr><td>1</td><td></td></table><td>More</table>"
    assert list(rows_of_html(page.encode(), limits.Allowance())) == [["a", "é&c"], ["1", ""]]


def test_a_long_web_page_loses_no_row_between_chunks():
    page = "<table>" + "".join(f"<tr><td>é{number}</td></tr>" for number in range(20_000))
    assert list(rows_of_html(page.encode(), limits.Allowance())) == [[f"é{number}"] for number in range(20_000)]
