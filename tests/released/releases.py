"""Each release's files, and how the present is compared with them."""

import hashlib
import json
from pathlib import Path

from tests.services.servers import CHECKOUT

FOLDER = Path(__file__).with_name("files")
RELEASES = sorted(path.parent.name for path in FOLDER.glob("*/stored.json"))
DATABASE = "rate-advisor.sqlite3"


def stored_by(release):
    return json.loads((FOLDER / release / "stored.json").read_text())


def migration_digests():
    paths = sorted(path for app in ("estimator", "tariffs") for path in CHECKOUT.glob(f"{app}/migrations/[0-9]*.py"))
    return {
        path.relative_to(CHECKOUT).as_posix(): hashlib.sha256(path.read_text("utf-8").encode()).hexdigest()
        for path in paths
    }


def cut_to(released, present):
    """`present` without the keys that were added since, at any depth."""
    if isinstance(released, dict) and isinstance(present, dict):
        return {key: cut_to(released[key], value) for key, value in present.items() if key in released}
    if isinstance(released, list) and isinstance(present, list) and len(released) == len(present):
        return list(map(cut_to, released, present))
    return present
