"""Adds the files that this checkout writes, as those of a release: python -m tests.released.write NAME"""

import argparse
import gzip
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.released import made_up
from tests.released.releases import DATABASE, FOLDER, migration_digests
from tests.services.servers import CHECKOUT, Postgres, Site


def output_of(site, *words):
    return subprocess.run([sys.executable, *words], check=True, stdout=subprocess.PIPE, **site.options).stdout


def filled_site(folder, **variables):
    site = Site(folder, **variables)
    site.data.mkdir(parents=True)
    (site.data / "secret-key").write_text(made_up.SECRET_KEY)
    return site, json.loads(output_of(site, "-m", "tests.released.filling"))


def write(target, scratch):
    manage, stored = CHECKOUT / "manage.py", {"migrations": migration_digests()}

    site, stored["sqlite"] = filled_site(scratch / "sqlite")
    (target / "backup-sqlite.tar.gz").write_bytes(output_of(site, manage, "backup", "-"))
    (target / "rate-book.yaml").write_bytes(output_of(site, manage, "export_ratebook", made_up.SLUG))
    (target / f"{DATABASE}.gz").write_bytes(gzip.compress((site.data / DATABASE).read_bytes()))

    with Postgres() as postgres:
        site, stored["postgresql"] = filled_site(scratch / "postgresql", DATABASE_URL=postgres.url)
        (target / "backup-postgresql.tar.gz").write_bytes(output_of(site, manage, "backup", "-"))

    (target / "stored.json").write_text(json.dumps(stored, indent=1) + "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", help="The release's version or commit.")
    target = FOLDER / parser.parse_args().name
    if target.exists():
        parser.error(f"{target} exists. A release's files are never written again.")
    with tempfile.TemporaryDirectory() as scratch:
        written = Path(scratch, "written")
        written.mkdir()
        write(written, Path(scratch))
        shutil.copytree(written, target)


if __name__ == "__main__":
    main()
