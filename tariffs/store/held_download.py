"""A URDB file with many utilities, kept while staff look for their own in it."""

from __future__ import annotations

import json
import re
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext as _

from tariffs.engine.refusal import Refusal
from tariffs.formats.urdb.reading import Reading, read_utility, utilities_in
from tariffs.formats.urdb.utilities import Utility
from tariffs.models import Coop

_TOKEN = re.compile(r"[0-9a-f]{16}")


def hold(coop: Coop, chunks: Iterable[bytes]) -> str:
    """Returns its token. It takes the place of the co-op's last one, and is swept away with abandoned uploads."""
    for earlier in settings.UPLOADS_DIR.glob(_folder(coop, "*").name):
        shutil.rmtree(earlier, ignore_errors=True)
    token = secrets.token_hex(8)
    _folder(coop, token).mkdir(mode=0o700, parents=True)
    with (_folder(coop, token) / "records").open("wb") as file:
        file.writelines(chunks)
    return token


def held_utilities(coop: Coop, token: str) -> dict[Utility, int]:
    """By name, with each one's count of records. The file is read for this only once."""
    records = _records(coop, token)
    index = records.with_name("utilities.json")
    if not index.exists():
        with records.open("rb") as file:
            counts = sorted(utilities_in(file).items())
        unfinished = index.with_name(secrets.token_hex(8))
        unfinished.write_text(json.dumps(counts))
        unfinished.replace(index)
    return {Utility(*utility): count for utility, count in json.loads(index.read_text())}


def read_held(coop: Coop, token: str, utility: Utility) -> Reading:
    with _records(coop, token).open("rb") as file:
        return read_utility(file, utility)


def _folder(coop: Coop, token: str) -> Path:
    return settings.UPLOADS_DIR / f"urdb-{coop.pk}-{token}"


def _records(coop: Coop, token: str) -> Path:
    if not (_TOKEN.fullmatch(token) and _folder(coop, token).is_dir()):
        raise Refusal(_("We keep a URDB file for an hour, and this one is gone. Please choose it again."))
    return _folder(coop, token) / "records"
