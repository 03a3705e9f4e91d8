"""The meters in many files, read one at a time. Each file, or member of a ZIP, holds whole meters."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath

from estimator.usage.readers import Ambiguity, limits, read_usage
from estimator.usage.readers.unpacking.containers import is_workbook
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal

MAX_FILES = 2_000
MAX_UPLOAD_MEGABYTES = 1_000
MAX_UNPACKED_MEGABYTES = 10_000

Batch = Callable[[], Iterable[Usage]]
"""Reads one meter or a few. A `Refusal` leaves them out of the fit."""


def batches_in(paths: Iterable[Path], time_zone: str) -> list[Batch]:
    """From files, ZIP files and folders of either."""
    loaders = [loader for path in paths for file in _files(path) for loader in _loaders(file)]
    if len(loaders) > MAX_FILES:
        raise Refusal(_("A fit takes at most %(most)s files.") % {"most": f"{MAX_FILES:,}"})
    return [partial(_meters, loader, time_zone) for loader in loaders]


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    found = sorted(each for each in path.rglob("*") if each.is_file())
    return [each for each in found if not _is_hidden(each.relative_to(path).as_posix())]


def _is_hidden(name: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) and part != ".." for part in PurePosixPath(name).parts)


def _loaders(path: Path) -> list[Callable[[], bytes]]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = [each for each in archive.infolist() if not each.is_dir() and not _is_hidden(each.filename)]
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return [partial(limits.read_within_limit, path)]
    if any(each.filename == "mimetype" for each in members) or is_workbook({each.filename: b"" for each in members}):
        return [partial(limits.read_within_limit, path)]
    if sum(each.file_size for each in members) > MAX_UNPACKED_MEGABYTES * limits.MEGABYTE:
        raise Refusal(_("A ZIP file may unpack to at most %(most)s MB.") % {"most": f"{MAX_UNPACKED_MEGABYTES:,}"})
    return [partial(_read_member, path, each) for each in sorted(members, key=lambda each: each.filename)]


def _read_member(path: Path, member: zipfile.ZipInfo) -> bytes:
    # Other methods unpack without a bound on memory.
    if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Refusal(_("This ZIP file has a password or is packed in an unusual way. Unzip it first."))
    try:
        with zipfile.ZipFile(path) as archive, archive.open(member) as stream:
            return stream.read(limits.MAX_UPLOAD_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise Refusal(_("This ZIP file is damaged or cut short.")) from None


def _meters(load: Callable[[], bytes], time_zone: str) -> Iterator[Usage]:
    data = load()
    try:
        yield read_usage([data], time_zone)
    except Ambiguity as doubt:
        if doubt.key != "meter":
            raise
        for meter, _label in doubt.choices:
            if meter.isdecimal():
                yield read_usage([data], time_zone, {"meter": meter})
