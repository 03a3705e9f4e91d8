"""The folder that a co-op's own systems drop files into. They are taken one at a time, once they stop growing."""

from __future__ import annotations

import os
import re
import stat
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from django.conf import settings

from estimator.accounts.importing.files import ImportFile
from estimator.accounts.importing.layout import Layout
from estimator.accounts.importing.readings.day_columns import runs_in
from estimator.models import ImportKind
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop

TAKEN_FILES_KEPT = timedelta(days=7)
"""How long a file that could not be imported waits for staff."""
_KINDS_IN_ORDER = {"codes": "codes", "accounts": "accounts", "readings": "intervals", "bills": "bills"}
"""By the name of the folder for each."""
_OF_MEMBERS = {"name", "address", "phone", "email", "schedule", "riders", "lights", "meter_set", "multiplier"}
_STILL_COMING = re.compile(r"(?i)[.~].*|.*\.(part|partial|filepart|crdownload|tmp|temp|lock|done|ok|log)|thumbs\.db")


class DroppedFile(NamedTuple):
    path: Path
    kind: str
    """Blank where neither its folder nor its headings have told."""
    modified: float
    is_growing: bool

    @property
    def turn(self) -> int:
        return ["", *_KINDS_IN_ORDER.values()].index(self.kind)


def folder_of(coop: Coop) -> Path:
    return settings.DROP_FOLDER / coop.slug


def taken_path(coop: Coop, token: str) -> Path:
    """Within the folder, so that taking a file is a rename, which either happens or does not."""
    return folder_of(coop) / ".taken" / token


def ready_files(coop: Coop) -> list[DroppedFile]:
    """Those that have stopped growing, and that wait for no file of an earlier kind."""
    files = list(_files(coop))
    growing = [file.turn for file in files if file.is_growing]
    if growing and not all(file.kind for file in files):
        return []
    return [file for file in files if not file.is_growing and file.turn <= min(growing, default=file.turn)]


def next_file(coop: Coop) -> DroppedFile | None:
    files = [file._replace(kind=file.kind or _kind_by_headings(coop, file.path)) for file in ready_files(coop)]
    return min(files, key=lambda file: (file.turn, file.modified, file.path), default=None)


def take(coop: Coop, file: DroppedFile, token: str) -> None:
    taken = taken_path(coop, token)
    taken.parent.mkdir(mode=0o700, exist_ok=True)
    file.path.rename(taken)


def delete_old_files(coop: Coop) -> None:
    too_old = time.time() - TAKEN_FILES_KEPT.total_seconds()
    for path in taken_path(coop, "").glob("*"):
        with suppress(FileNotFoundError):
            if _changed(path.stat()) < too_old:
                path.unlink()


def _files(coop: Coop) -> Iterator[DroppedFile]:
    quiet_since = time.time() - settings.DROP_QUIET_SECONDS
    kinds = {folder_of(coop): ""}
    for folder in folder_of(coop).glob("*"):
        kind = _KINDS_IN_ORDER.get(folder.name.lower().replace("intervals", "readings"))
        # Whoever can drop files could otherwise link to another co-op's.
        if kind and folder.is_dir() and not folder.is_symlink():
            kinds[folder] = kind
    for folder, kind in kinds.items():
        for path in folder.glob("*"):
            with suppress(FileNotFoundError):
                status = path.lstat()
                if stat.S_ISREG(status.st_mode) and not _STILL_COMING.fullmatch(path.name):
                    yield DroppedFile(path, kind, status.st_mtime, _changed(status) > quiet_since)


def _changed(status: os.stat_result) -> float:
    """A copy may keep its source's modified time, but no program can set this one. Windows has no such time."""
    return status.st_ctime if os.name == "posix" else max(status.st_ctime, status.st_mtime)


def _kind_by_headings(coop: Coop, path: Path) -> str:
    """Blank unless one kind alone fits: bills that were taken for accounts would change members' rates."""
    columns, fitting = {}, []
    for kind in ImportKind.values:
        with suppress(Refusal, OSError):
            file = ImportFile(coop, kind, path)
            if file.is_familiar:
                return kind
            layout = file.proposed_layout()
            columns[kind] = set(layout.columns)
            file.check(layout)
            fitting.append(kind)
            if kind == "intervals" and _holds_intervals(file, layout):
                return kind
    if "bills" in fitting:
        return "bills"
    describes_members = columns.get("accounts", set()) & _OF_MEMBERS
    if "intervals" in fitting:
        describes_members -= {"multiplier"}
    if not describes_members or columns.get("bills", set()) & {"amount", "kwh"}:
        fitting = [kind for kind in fitting if kind != "accounts"]
    if columns.get("accounts", set()) & {"number", "meter"}:
        fitting = [kind for kind in fitting if kind != "codes"]
    return fitting[0] if len(fitting) == 1 else ""


def _holds_intervals(file: ImportFile, layout: Layout) -> bool:
    """Such a file may also have an account, a rate and a total, as accounts and bills do."""
    heading = layout.columns.get("start", layout.columns.get("end", ""))
    times_of_day = {time for row in file.table.sample for time in re.findall(r"\d:\d\d", row.get(heading, ""))[:1]}
    meter_count = len({row.get(layout.columns.get("meter", "")) for row in file.table.sample})
    return bool(runs_in(file.table.headings)) or (len(times_of_day) > 2 and 10 * meter_count < len(file.table.sample))
