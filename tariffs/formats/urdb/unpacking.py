"""The text of a URDB file, a piece at a time, whether it is plain or packed with gzip or ZIP."""

from __future__ import annotations

import codecs
import gzip
import json
import zipfile
import zlib
from collections.abc import Iterator
from io import BufferedIOBase
from pathlib import PurePosixPath
from typing import IO

from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal
from tariffs.formats.text import MOST_BYTES, text_of

MOST_MEGABYTES = 1000
"""Both as it comes and once unpacked."""
_PIECE_BYTES = 1_000_000
_AS_WINDOWS = "urdb-windows-1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# A spreadsheet saves in Windows' code page, and the first sign of that may come a hundred megabytes in.
codecs.register_error(_AS_WINDOWS, _as_windows)


def pieces_of(file: IO[bytes]) -> Iterator[str]:
    _refuse_past_the_limit(file.seek(0, 2))
    file.seek(0)
    try:
        yield from _decoded(_unpacked(file))
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, NotImplementedError):
        raise Refusal(_("This file is damaged or cut short. Download it again, or unpack it to plain text.")) from None


def _refuse_past_the_limit(size_bytes: int) -> None:
    if size_bytes > MOST_MEGABYTES * 1_000_000:
        raise Refusal(_("A URDB file can be at most %(size)s MB, once unpacked.") % {"size": f"{MOST_MEGABYTES:,}"})


def _unpacked(file: IO[bytes]) -> IO[bytes] | BufferedIOBase:
    mark = file.read(4)
    file.seek(0)
    if mark.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=file, mode="rb")
    return _only_member(file) if mark == b"PK\3\4" else file


def _only_member(file: IO[bytes]) -> IO[bytes] | BufferedIOBase:
    archive = zipfile.ZipFile(file)
    members = [member for member in archive.infolist() if _may_hold_records(PurePosixPath(member.filename.lower()))]
    if len(members) != 1:
        message = _("A ZIP file must hold one JSON or CSV file of records. This one holds %(count)d.")
        raise Refusal(message % {"count": len(members)})
    (member,) = members
    if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Refusal(_("This ZIP file has a password, or is packed in an unusual way. Unpack it first."))
    _refuse_past_the_limit(member.file_size)
    opened = archive.open(member)
    return gzip.GzipFile(fileobj=opened, mode="rb") if member.filename.lower().endswith(".gz") else opened


def _may_hold_records(path: PurePosixPath) -> bool:
    # A Mac adds a hidden twin of each file.
    return not path.name.startswith(".") and bool({".json", ".jsonl", ".csv"} & set(path.suffixes))


def _decoded(stream: IO[bytes] | BufferedIOBase) -> Iterator[str]:
    content = stream.read(MOST_BYTES)
    if len(content) < MOST_BYTES:
        yield text_of(content)
        return
    decoder = codecs.getincrementaldecoder(json.detect_encoding(content))(_AS_WINDOWS)
    size_bytes = 0
    while content:
        size_bytes += len(content)
        _refuse_past_the_limit(size_bytes)
        yield decoder.decode(content)
        content = stream.read(_PIECE_BYTES)
