"""Turns the workbook on standard input into text. It runs as a process of its own.

A damaged workbook can make the spreadsheet library ask for any amount of memory, or abort, and neither can be caught
from inside. So this imports nothing of the project, and caps its own memory.
"""

from __future__ import annotations

import contextlib
import io
import json
import sys
from datetime import datetime, timedelta

from python_calamine import CalamineWorkbook

MEMORY_BYTES = 1 << 30


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # Four decimals or more, so that no point is taken to mark thousands.
        return str(int(cell)) if cell.is_integer() else f"{cell:.9f}"
    if isinstance(cell, datetime):
        return (cell + timedelta(seconds=0.5)).isoformat(timespec="seconds")
    if isinstance(cell, timedelta):
        return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)


def main(most_cells: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets, cells = [], 0
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        cells += sheet.height * sheet.width
        if cells > most_cells:
            break
        sheets.append((name, [[_text(cell) for cell in row] for row in sheet.to_python()]))
    sys.stdout.write(json.dumps({"cells": cells, "sheets": sheets}))


if __name__ == "__main__":
    main(int(sys.argv[1]))
