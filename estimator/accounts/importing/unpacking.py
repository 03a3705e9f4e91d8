"""The texts that a file holds, whatever it is packed in. Only workbooks are held in memory."""

from __future__ import annotations

import csv
import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from django.utils.translation import gettext as _

from estimator.usage.readers import limits
from estimator.usage.readers.job import Unusable
from estimator.usage.readers.unpacking import containers
from tariffs.engine.refusal import Refusal

MOST_UNPACKED_GIGABYTES = 10
MOST_FILES_IN_A_ZIP = 2_000
_CHUNK_BYTES = 4_000_000
_Opener = Callable[[], AbstractContextManager[Any]]


class Part(NamedTuple):
    """A plain file, a file in a ZIP, or a workbook's sheet as CSV."""

    open: _Opener
    known_bytes: int | None = None

    def chunks(self) -> Iterator[bytes]:
        with self.open() as stream:
            yield from iter(partial(stream.read, _CHUNK_BYTES), b"")

    def size_bytes(self) -> int:
        """A packed part is read to its end, so that damage shows before any row is stored."""
        if self.known_bytes is not None:
            return self.known_bytes
        size = 0
        for chunk in self.chunks():
            size += len(chunk)
            _check_size(size)
        return size


def parts_of(path: Path) -> list[Part]:
    """A ZIP's files come oldest first, so that a later one corrects an earlier."""
    return _parts(Part(partial(path.open, "rb"), path.stat().st_size), depth=0)


def _parts(part: Part, depth: int) -> list[Part]:
    with part.open() as stream:
        top = stream.read(512)
    if top.startswith(b"\xd0\xcf\x11\xe0"):
        return _sheets(part)
    if top.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_parts(part, depth)
    if top.startswith(b"\x1f\x8b"):
        _check_depth(depth)
        return _parts(Part(partial(_gunzipped, part)), depth + 1)
    is_other_kind = top.startswith((b"%PDF", b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ")) or top[257:262] == b"ustar"
    if is_other_kind and not depth:
        raise Refusal(_("We read CSV, workbooks, ZIP and gzip. This is a PDF, or is packed in another way."))
    return [] if is_other_kind else [part]


def _zip_parts(part: Part, depth: int) -> list[Part]:
    with _unpacking(), part.open() as stream, zipfile.ZipFile(stream) as archive:
        members = [member for member in archive.infolist() if not (member.is_dir() or _is_hidden(member))]
    if any(member.filename.startswith("xl/workbook.") or member.filename == "mimetype" for member in members):
        return _sheets(part)
    _check_depth(depth)
    _check_size(sum(member.file_size for member in members))
    if len(members) > MOST_FILES_IN_A_ZIP:
        raise Refusal(_("The ZIP is over the limit of %(most)s files.") % {"most": f"{MOST_FILES_IN_A_ZIP:,}"})
    if not all(map(containers.is_safe_to_unpack, members)):
        raise Refusal(_("This ZIP file has a password or is packed in an unusual way. Unzip it first."))
    members.sort(key=lambda member: (member.date_time, member.filename))
    return [inner for member in members for inner in _parts(Part(partial(_member, part, member)), depth + 1)]


def _is_hidden(member: zipfile.ZipInfo) -> bool:
    """As the records that a Mac adds are."""
    return PurePosixPath(member.filename).name.startswith(".")


@contextmanager
def _member(archive_part: Part, member: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with _unpacking(), archive_part.open() as stream, zipfile.ZipFile(stream) as archive, archive.open(member) as inner:
        yield inner


@contextmanager
def _gunzipped(packed: Part) -> Iterator[gzip.GzipFile]:
    with _unpacking(), packed.open() as stream, gzip.GzipFile(fileobj=stream) as inner:
        yield inner


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError):
        raise Refusal(_("This packed file or workbook is damaged or cut short. Export it again.")) from None


def _sheets(workbook: Part) -> list[Part]:
    with workbook.open() as stream:
        data = stream.read(limits.MAX_UPLOAD_BYTES + 1)
    try:
        limits.enforce(len(data), limits.MAX_UPLOAD_BYTES, "")
        texts = [_as_csv(rows) for rows in containers.rows_of_sheets(data)]
    except limits.OverLimit:
        raise Refusal(_("The workbook is too large to open. Save it as CSV.")) from None
    except Unusable as refusal:
        raise Refusal(_("%(reason)s Save it as CSV.") % {"reason": refusal.reason}) from None
    return [Part(partial(io.BytesIO, text), len(text)) for text in texts]


def _as_csv(rows: Iterator[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _check_depth(depth: int) -> None:
    if depth >= limits.MAX_ZIP_NESTING:
        raise Refusal(_("The file is packed more than twice over. Unpack it first."))


def _check_size(size_bytes: int) -> None:
    if size_bytes > MOST_UNPACKED_GIGABYTES * 1e9:
        raise Refusal(_("Unpacked, the file is over the limit of %(most)s GB.") % {"most": MOST_UNPACKED_GIGABYTES})
