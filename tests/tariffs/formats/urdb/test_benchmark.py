"""The benchmark accounts for each difference from PySAM, and can fail."""

import json
from pathlib import Path

from benchmarks import urdb
from benchmarks.urdb_causes import CAUSES
from tests.urdb_records import RATCHET, our_bills


def test_the_made_up_records_are_all_accounted_for():
    assert urdb.report("") == {urdb.AGREES: 9, urdb.EXPLAINED: 4}


def test_a_wrong_bill_is_unexplained_though_the_record_has_a_known_cause(monkeypatch, tmp_path):
    monkeypatch.setattr(urdb, "our_bills", lambda record, load: [bill + 0.1 for bill in our_bills(record, load)])
    (tmp_path / "rates.json").write_text(json.dumps(RATCHET))
    assert urdb.report(str(tmp_path / "rates.json")) == {urdb.UNEXPLAINED: 1}


def test_every_cause_is_in_the_docs():
    page = (Path(urdb.__file__).parents[1] / "docs" / "urdb.md").read_text()
    assert [cause for cause in CAUSES if f"| {cause} |" not in page] == []
