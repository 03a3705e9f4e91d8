"""Text that is not Unicode. Each code page puts accents on other bytes, and a file does not say which it has."""

from __future__ import annotations

import codecs
import io
import re
from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import Any, TextIO

WINDOWS = "cp1252"
_CODE_PAGES = (WINDOWS, "cp850", "cp437", "mac-roman")
_NO_CODE_PAGE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "ascii")
_MARKS = {"utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)}
_ACCENTED = "áàâäãåçéèêëíîïñóôöõøúüÁÀÂÄÇÉÈÊËÍÑÓÖÚÜ"
_STRAY_BYTE = re.compile("(?s)(?<=(.))([\udc80-\udcff])(?=(.?.?))")
# Curly quotes, dashes and fractions, in the places where a person would type them.
_WINDOWS_PUNCTUATION = re.compile(r"(?s)(.’[A-Z].|[OD]’..|.’s\W|.’\W.|\W[“‘]..|.”\W.|.[–—\xa0][^a-z].|\d[¼½¾°ºª]..)")


def _in_code_page(code_page: str, error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(code_page, errors="replace"), error.end


for _code_page in _CODE_PAGES:
    codecs.register_error(f"in_{_code_page}", partial(_in_code_page, _code_page))


def usual_name(encoding: str) -> str:
    """The setting for an encoding under any of its names. Unicode needs none, and Latin-1 is part of Windows' page."""
    try:
        name = codecs.lookup(encoding).name
    except LookupError:
        return encoding
    if name in _NO_CODE_PAGE:
        return "auto"
    return WINDOWS if name == "iso8859-1" else name


def as_text(stream: Any, code_page: str) -> TextIO:
    """The code page reads only bytes that are not UTF-8, since a file's first accent may come a gigabyte in."""
    top = stream.read(4)
    stream.seek(0)
    if encoding := _wide_encoding(top):
        return io.TextIOWrapper(stream, encoding=encoding, errors="replace")
    return io.TextIOWrapper(stream, encoding="utf-8-sig", errors=f"in_{code_page}")


def likelier_than_windows(chunks: Iterable[bytes]) -> str | None:
    """The code page in which more of the text's accents make letters than in Windows', if there is one."""
    letters: Counter[str] = Counter()
    for number, chunk in enumerate(chunks):
        if number == 0 and _wide_encoding(chunk):
            return None
        if chunk.isascii():
            continue
        for (before, stray, after), count in Counter(
            _STRAY_BYTE.findall(chunk.decode(errors="surrogateescape"))
        ).items():
            byte = stray.encode(errors="surrogateescape")
            for code_page in _CODE_PAGES:
                letters[code_page] += count * _fits(before, byte.decode(code_page, errors="replace"), after.ljust(2))
    likeliest = max(_CODE_PAGES, key=letters.__getitem__)
    return None if likeliest == WINDOWS else likeliest


def _fits(before: str, character: str, after: str) -> bool:
    if character not in _ACCENTED:
        return bool(_WINDOWS_PUNCTUATION.match(before + character + after))
    if character.isupper():
        return before.isupper() or (after[0].isalpha() and not before.islower())
    return before.isalpha()


def _wide_encoding(top: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if top.startswith(marks):
            return encoding
    if 0 in top[:2]:
        return "utf-16-be" if top[0] == 0 else "utf-16-le"
    return None
