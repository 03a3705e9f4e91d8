"""Opens ZIP files and workbooks, within the limits."""

from __future__ import annotations

import io
import re
import subprocess
import sys
import time
import zipfile
import zlib
from collections.abc import Iterator
from itertools import takewhile

from estimator.usage.readers import limits
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.unpacking import sheet_text
from estimator.usage.readers.unpacking.grid import CELL_SEPARATOR, Grid, grid_of_rows
from tariffs.engine.language import gettext as _

_DIRECTORY_ENTRY = b"PK\x01\x02"
_FAR_CELL_WITH_A_VALUE = re.compile(rb'<c r="[C-Z][A-Z]{2}[^<>]*+><v>[^<]')
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)


def unzip(data: bytes, job: Job) -> dict[str, bytes]:
    """The members by name, oldest first. Nothing is unpacked until the stated sizes are known to be within limits."""
    # Opening the archive reads its whole directory, so the entries are counted first.
    job.allowance.add_members(data.count(_DIRECTORY_ENTRY))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = sorted((m for m in archive.infolist() if not m.is_dir()), key=lambda member: member.date_time)
            job.allowance.unpack(sum(member.file_size for member in members))
            return {member.filename: _read_member(archive, member) for member in members}
    except _ZIP_FAULTS as fault:
        raise Unusable(_("This ZIP file or workbook is damaged or cut short. Try downloading it again.")) from fault


def is_safe_to_unpack(member: zipfile.ZipInfo) -> bool:
    """It has no password. Other methods than these unpack without a bound on memory."""
    return not member.flag_bits & 1 and member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if not is_safe_to_unpack(member):
        raise Unusable(_("This ZIP file has a password or is packed in an unusual way. Unzip it first."))
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def is_workbook(members: dict[str, bytes]) -> bool:
    in_open_format = members.get("mimetype", b"").endswith(b"spreadsheet")
    return in_open_format or any(name.startswith("xl/workbook.") for name in members)


def check_sheets(members: dict[str, bytes]) -> None:
    """Refuses an oversized workbook from its XML, which is far quicker than opening it.

    Only cells with a value count: formatting a whole row or column makes empty ones out to the sheet's edge.
    """
    sheets = [data for name, data in members.items() if name.startswith("xl/worksheets/")]
    trial = limits.Allowance()
    for sheet in sheets:
        trial.add_rows(sheet.count(b"</v></c></row>"))
        trial.add_cells(sheet.count(b"</v>"))
        if _FAR_CELL_WITH_A_VALUE.search(sheet):
            limits.enforce(limits.MAX_COLUMNS + 1, limits.MAX_COLUMNS, _("columns"))


def read_workbook(data: bytes, job: Job) -> list[tuple[str, Grid]]:
    lines = _lines_of_workbook(data, job.allowance)
    return [(title, grid_of_rows(_rows_of_sheet(lines), job.allowance)) for title in lines]


def rows_of_sheets(data: bytes) -> Iterator[Iterator[list[str]]]:
    """For a table that staff will check by row number, and whose numbers may be codes. Read each sheet in turn."""
    lines = _lines_of_workbook(data, limits.Allowance(), as_shown=True)
    return (_rows_of_sheet(lines) for _title in lines)


def _lines_of_workbook(data: bytes, allowance: limits.Allowance, *, as_shown: bool = False) -> Iterator[str]:
    text = _text_of_workbook(data, allowance, as_shown)
    allowance.add_workbook_text(len(text))
    return (line.decode().removesuffix("\n") for line in io.BytesIO(text))


def _rows_of_sheet(lines: Iterator[str]) -> Iterator[list[str]]:
    return (line.split(CELL_SEPARATOR) for line in takewhile(bool, lines))


def _text_of_workbook(data: bytes, allowance: limits.Allowance, as_shown: bool) -> bytes:
    cells_left = limits.MAX_CELLS - allowance.cells
    bytes_left = limits.MAX_WORKBOOK_TEXT_BYTES - allowance.workbook_text_bytes
    seconds_left = limits.MAX_WORKBOOK_SECONDS - allowance.workbook_seconds
    command = [sys.executable, "-P", sheet_text.__file__, str(cells_left), str(bytes_left), str(int(as_shown))]
    began = time.monotonic()
    try:
        return subprocess.run(command, input=data, capture_output=True, timeout=seconds_left, check=True).stdout
    except subprocess.SubprocessError as fault:
        if isinstance(fault, subprocess.CalledProcessError) and fault.returncode == sheet_text.TOO_MANY_CELLS:
            limits.enforce(limits.MAX_CELLS + 1, limits.MAX_CELLS, _("cells"))
        raise Unusable(
            _("We could not open this as a workbook. It may be damaged, over the size limit or locked by a password.")
        ) from None
    finally:
        allowance.workbook_seconds += time.monotonic() - began
