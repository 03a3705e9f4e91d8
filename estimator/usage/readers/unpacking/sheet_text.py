"""Turns the workbook on standard input into text. It runs as a process of its own.

A damaged workbook can make the spreadsheet library ask for any amount of memory, or abort, and neither can be caught
from inside. So this imports nothing of the project, and caps its own memory.

For each sheet it writes a line with the title, a line for each row that holds anything, and an empty line.
"""

from __future__ import annotations

import contextlib
import io
import re
import sys
from collections.abc import Iterator
from datetime import datetime, timedelta

MEMORY_BYTES = 450_000_000
TOO_MANY_CELLS = 3
"""An exit status."""
_CELL_SEPARATOR = "\x1f"


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # Four decimals or more, so that no point is taken to mark thousands.
        return str(int(cell)) if cell.is_integer() else f"{cell:.9f}"
    if isinstance(cell, datetime):
        return (cell + timedelta(seconds=0.5)).isoformat(timespec="seconds")
    if isinstance(cell, timedelta):
        return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)


def _shown(cell: object) -> str:
    """1.1 may be a code. 1.234 keeps a fourth decimal, so that its point is not taken to mark thousands."""
    if isinstance(cell, float) and not cell.is_integer():
        return re.sub(r"\.\d{3}$", r"\g<0>0", f"{cell:.9f}".rstrip("0").rstrip("."))
    return _text(cell)


def _cap_memory(most_bytes: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, most_bytes))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _lines(data: bytes, most_cells: int, as_shown: bool) -> Iterator[str]:
    from python_calamine import CalamineWorkbook  # Here, so that only this process loads it.

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    cells = 0
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        cells += sheet.height * sheet.width
        if cells > most_cells:
            sys.exit(TOO_MANY_CELLS)
        yield name
        for row in sheet.iter_rows() if sheet.height else []:
            if line := _CELL_SEPARATOR.join(map(_shown if as_shown else _text, row)).rstrip(_CELL_SEPARATOR):
                yield line
            elif as_shown:
                yield _CELL_SEPARATOR
        yield ""


def main(most_cells: int, most_bytes: int = sys.maxsize, as_shown: int = 0) -> None:
    """Stops one byte past `most_bytes`, which is enough for the reader to refuse it. `as_shown` keeps blank rows."""
    data = sys.stdin.buffer.read()
    _cap_memory(MEMORY_BYTES)
    room = most_bytes + 1
    for line in _lines(data, most_cells, bool(as_shown)):
        room -= sys.stdout.buffer.write(line.replace("\n", " ").encode(errors="replace")[:room] + b"\n")
        if room <= 0:
            return


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
