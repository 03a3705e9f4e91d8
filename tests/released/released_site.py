"""A release's site, served by the present code and visited over HTTP."""

import base64
import gzip
import json
import sqlite3
import sys
from contextlib import closing

import psycopg
import requests
from lxml import html

from tests.guards.logins import app_code
from tests.released import made_up
from tests.released.releases import DATABASE, FOLDER, cut_to, stored_by
from tests.services.servers import Site
from tests.waiting import PATIENCE_SECONDS

MAY_CHANGE = {"tariffs_coop": {"revision"}}
"""Columns that an upgrade may rewrite, by table."""


class Visitor:
    def __init__(self, url):
        self.url, self.session = url, requests.Session()

    def request(self, method, path, **options):
        return self.session.request(method, self.url + path, timeout=PATIENCE_SECONDS, **options)

    def get(self, path):
        reply = self.request("GET", path, allow_redirects=False)
        assert reply.status_code == 200, path
        return reply

    def text(self, path):
        return " ".join(html.fromstring(self.get(path).text).text_content().split())

    def post(self, path, **fields):
        reply = self.request("POST", path, data={"csrfmiddlewaretoken": self.session.cookies["csrftoken"], **fields})
        assert reply.status_code == 200, path
        return reply

    def log_in(self, role):
        self.get("/admin/login/")
        self.post("/admin/login/", username=f"made-up-{role}", password=made_up.PASSWORD)
        return self


class ReleasedSite(Site):
    """`stored` names what the release stored. `before` and `after` are its tables on each side of the upgrade."""

    def __init__(self, folder, release, postgres=None):
        variables = {"DATABASE_URL": postgres.url} if postgres else {}
        super().__init__(folder, [sys.executable, "-m", "tests.released.clock"], **variables)
        self.files, self.postgres = FOLDER / release, postgres
        self.kind = "postgresql" if postgres else "sqlite"
        self.stored = stored_by(release)[self.kind]

    def copy_database(self):
        self.data.mkdir(parents=True)
        (self.data / DATABASE).write_bytes(gzip.decompress((self.files / f"{DATABASE}.gz").read_bytes()))
        (self.data / "secret-key").write_text(made_up.SECRET_KEY)

    def restore_backup(self):
        restored = self.run("restore", self.files / f"backup-{self.kind}.tar.gz")
        assert restored.returncode == 0, restored.stderr
        assert (self.data / "secret-key").read_text() == made_up.SECRET_KEY

    def upgrade(self):
        self.before = self.tables()
        self.url = self.serve().url  # It runs `setup` first.
        self.after = self.tables()
        self.member, self.administrator = Visitor(self.url), Visitor(self.url).log_in("administrator")
        key = base64.b32encode(made_up.AUTHENTICATOR_KEY).decode()
        self.administrator.post("/staff/two-factor/code/", code=app_code(key))

    def api(self, path, body=None):
        reply = self.member.request("POST" if body else "GET", f"/api/v1/{path}", json=body)
        assert reply.ok, reply.text
        return reply.json()

    def january(self, usage, **asked):
        return self.api(f"usage/{self.stored['uploads'][usage]}/bill", asked)["bills"][0]

    def assert_rows_kept(self):
        assert {table: len(rows) for table, rows in self.before.items()} == self.stored["rows"]
        for table, rows in self.before.items():
            for pk, row in rows.items():
                kept = {column: value for column, value in row.items() if column not in MAY_CHANGE.get(table, ())}
                assert cut_to(kept, self.after[table].get(pk)) == kept, table

    def assert_results_as_given(self):
        for row in self.before["estimator_estimate"].values():
            released = row["result"] if self.postgres else json.loads(row["result"])
            assert cut_to(released, self.api(f"estimates/{row['token']}")["advice"]) == released
            assert released["headline"] in self.member.text(f"/result/{row['token']}/")

    def january_totals(self):
        def total(january):
            asked = {key: getattr(january, key) for key in ("schedule", "riders", "answers", "lights", "as_of")}
            return self.january(january.usage, **asked)["total"]

        return {name: total(january) for name, january in made_up.JANUARIES.items()}

    def tables(self):
        opened = psycopg.connect(self.postgres.url) if self.postgres else sqlite3.connect(self.data / DATABASE)
        with closing(opened) as database:
            return {table: _rows_by_id(database.execute(f"SELECT * FROM {table}")) for table in self.stored["rows"]}


def _rows_by_id(cursor):
    columns = [column[0] for column in cursor.description]
    rows = (dict(zip(columns, values, strict=True)) for values in cursor)
    return {row["id"]: row for row in rows}
