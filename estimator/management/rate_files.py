"""Reads the file that an import command names."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import IO

from django.utils.translation import gettext as _

from tariffs.engine.refusal import Refusal
from tariffs.formats.text import MOST_BYTES


def read_rate_file(name: str) -> bytes:
    """One byte past the limit is enough for the reader to refuse it."""
    with opened_rate_file(name) as file:
        return file.read(MOST_BYTES + 1)


@contextmanager
def opened_rate_file(name: str) -> Iterator[IO[bytes]]:
    try:
        with Path(name).open("rb") as file:
            yield file if file.seekable() else BytesIO(file.read(MOST_BYTES + 1))
    except OSError as error:
        raise Refusal(_("Cannot read %(file)s: %(cause)s.") % {"file": name, "cause": error.strerror}) from None
