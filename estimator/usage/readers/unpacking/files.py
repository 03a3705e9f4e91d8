"""Tells each file's format by its content, and opens it."""

from __future__ import annotations

import codecs
import re
import zlib
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from estimator.usage.readers import limits
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.unpacking import containers, markup
from estimator.usage.readers.unpacking.grid import Grid, grid_of_text, separator_of
from estimator.usage.readers.unpacking.json_tables import is_json, sheets_of_json
from estimator.usage.readers.unpacking.lifting import Run, lift_readings
from estimator.usage.readers.unpacking.split_cells import with_cells_rejoined
from tariffs.engine.language import gettext as _

_PICTURE = re.compile(rb"\xff\xd8\xff|\x89PNG|GIF8|II\*\x00|MM\x00\*|RIFF....WEBP|....ftyp", re.DOTALL)
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_GZIP = b"\x1f\x8b\x08"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


Sheets = list[tuple[str, Grid]]
"""The tables of one file, each with its title."""


class Feed(NamedTuple):
    """Green Button XML, and the readings that were lifted out of it."""

    root: markup.Element
    lifted: list[Run]


def unpack(files: Iterable[bytes], job: Job, depth: int = 0) -> list[Sheets | Feed]:
    """One for each file, or for each file in a ZIP."""
    return [each for opened in job.for_each_file(partial(_open, depth=depth), files) for each in opened]


def _open(data: bytes, job: Job, depth: int) -> list[Sheets | Feed]:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _open_zip(data, job, depth)
    if data.startswith(_GZIP):
        limits.enforce(depth + 1, limits.MAX_ZIP_NESTING, _("levels of ZIP nesting"))
        return _open(_gunzip(data, job), job, depth + 1)
    if data.startswith(_OLD_WORKBOOK):
        return [containers.read_workbook(data, job)]
    if b"%PDF-" in data[:1024]:
        raise Unusable(_("This is a PDF, which we cannot read usage from."))
    if _PICTURE.match(data):
        raise Unusable(_("This is a photo or a picture, which we cannot read usage from."))
    text = _decode(data).lstrip("\ufeff\r\n ")
    if not text or text.isspace():
        raise Unusable(_("This file is empty."))
    if is_json(text):
        return [sheets_of_json(text, job)]
    if not text.startswith("<"):
        grid = grid_of_text(text, job.allowance)
        return [[("", with_cells_rejoined(grid, job) if separator_of(text) == "," else grid)]]
    if markup.is_web_page(text[:2000].encode()):
        return [markup.sheets_of_web_page(text.encode(), job)]
    rest, lifted = lift_readings(text)
    root = markup.parse_xml(rest.encode())
    return [markup.sheets_of_xml(root, job) or Feed(root, lifted)]


def _open_zip(data: bytes, job: Job, depth: int) -> list[Sheets | Feed]:
    members = containers.unzip(data, job)
    if containers.is_workbook(members):
        containers.check_sheets(members)
        return [containers.read_workbook(data, job)]
    limits.enforce(depth + 1, limits.MAX_ZIP_NESTING, _("levels of ZIP nesting"))
    return unpack([member for member in members.values() if not _is_packing(member)], job, depth + 1)


def _gunzip(data: bytes, job: Job) -> bytes:
    """The size that a gzip file states cannot be trusted, so unpacking stops one byte past the limit."""
    damaged = _("This gzip file is damaged or cut short. Try downloading it again.")
    members = []
    while data.startswith(_GZIP):
        job.allowance.add_members(1)
        stream = zlib.decompressobj(wbits=zlib.MAX_WBITS | 16)
        try:
            members.append(stream.decompress(data, limits.MAX_UNPACKED_BYTES - job.allowance.unpacked_bytes + 1))
        except zlib.error:
            raise Unusable(damaged) from None
        job.allowance.unpack(len(members[-1]))
        if not stream.eof:
            raise Unusable(damaged)
        data = stream.unused_data
    return b"".join(members)


def _is_packing(member: bytes) -> bool:
    """What comes in a ZIP beside the readings: a page to view them, its style sheet, a Mac's own records."""
    head = member[:2000].lstrip(codecs.BOM_UTF8 + b" \t\r\n")
    for_viewing = head.startswith(b"<") and (markup.is_web_page(head) or b"XSL/Transform" in head)
    return (for_viewing and b"<feed" not in head) or member.startswith((b"\x00\x05\x16\x07", b"\x00\x00\x00\x01Bud1"))


def _decode(data: bytes) -> str:
    """Dates, numbers and units are ASCII in every code page, so a wrong guess among those changes no reading."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    head = data[:2000]
    if head.count(0) > len(head) // 4:
        little = head[1::2].count(0) > head[::2].count(0)
        return data.decode("utf-16-le" if little else "utf-16-be", errors="replace")
    try:
        return data.decode().rstrip("\x00\x1a")
    except UnicodeDecodeError:
        text = data.decode(errors="replace")
    # One stray byte does not undo a UTF-8 file's other characters.
    spoiled = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) > 2 * spoiled:
        return text
    return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
