"""Opens ZIP files and workbooks, within the limits."""

from __future__ import annotations

import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

from estimator.usage.readers import limits
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.unpacking.grid import Grid, grid_of_rows
from tariffs.engine.language import gettext as _

_DIRECTORY_ENTRY = b"PK\x01\x02"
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


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Other methods unpack without a bound on memory.
    if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unusable(_("This ZIP file has a password or is packed in an unusual way. Unzip it first."))
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def is_workbook(members: dict[str, bytes]) -> bool:
    in_open_format = members.get("mimetype", b"").endswith(b"spreadsheet")
    return in_open_format or any(name.startswith("xl/workbook.") for name in members)


def check_sheets(members: dict[str, bytes]) -> None:
    """Refuses an oversized workbook from its XML, which is far quicker than opening it."""
    sheets = [data for name, data in members.items() if name.startswith("xl/worksheets/")]
    trial = limits.Allowance()
    for sheet in sheets:
        trial.add_rows(sheet.count(b"<row"))
        trial.add_cells(sheet.count(b"<c "))
        if re.search(rb'<c r="[C-Z][A-Z]{2}', sheet):
            limits.enforce(limits.MAX_COLUMNS + 1, limits.MAX_COLUMNS, _("columns"))


def read_workbook(data: bytes, job: Job) -> list[tuple[str, Grid]]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("sheet_text.py")), str(limits.MAX_CELLS)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=limits.MAX_WORKBOOK_SECONDS, check=True)
    except subprocess.SubprocessError:
        raise Unusable(
            _("We could not open this as a workbook. It may be damaged, over the size limit or locked by a password.")
        ) from None
    opened = json.loads(done.stdout)
    limits.enforce(opened["cells"], limits.MAX_CELLS, _("cells"))
    return [(name, grid_of_rows(rows, job.allowance)) for name, rows in opened["sheets"]]
