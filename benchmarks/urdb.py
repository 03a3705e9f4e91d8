"""Imports a file of URDB records, and bills each beside PySAM. No difference may be unexplained, and none may crash.

    python -m benchmarks.urdb [FILE]

The file may also be named in URDB_RECORDS. With none, the records are made up.
"""

from __future__ import annotations

import argparse
import io
import json
import os
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from benchmarks.harness import Comparison
from benchmarks.pysam_peer import monthly_bills, rate_model
from benchmarks.urdb_causes import CAUSES, Fields
from tariffs.engine.checks import faults
from tariffs.engine.refusal import Refusal
from tariffs.formats.urdb.entries import Entry, entries_of
from tariffs.formats.urdb.reading import read_entries
from tests import urdb_records
from tests.urdb_records import load_kw, our_bills, rates_of

AGREES, EXPLAINED, UNEXPLAINED, LEFT_OUT, CRASHED = "agree", "differ for a cause", "unexplained", "left out", "crashed"
_MOST_DOLLARS_APART = 0.05
_LOADS = [np.round(load_kw() * scale, 3) for scale in (0.05, 0.7, 100)]
"""About 70, 1,000 and 150,000 kWh a month, to meet both minimums and the high tiers."""


class Verdict(NamedTuple):
    outcome: str
    causes: tuple[str, ...] = ()
    detail: str = ""


def judge(entry: Entry) -> Verdict:
    try:
        records, left_out = read_entries([entry])
        if left_out:
            return Verdict(LEFT_OUT, detail=left_out[0])
        (record,) = records
        fields = json.loads(json.dumps(record.model_dump(exclude_defaults=True), default=_as_json))
        book = rates_of(fields).book
        if blocking := [fault.message for part in book.tariffs for fault in faults(part, book) if fault.blocking]:
            return Verdict(UNEXPLAINED, detail=f"{record.name} cannot be published: {blocking[0]}")
        return _compare(fields)
    except Refusal as refusal:
        return Verdict(LEFT_OUT, detail=str(refusal))
    except Exception as error:
        return Verdict(CRASHED, detail=f"Entry {entry.number}: {error!r}")


def _as_json(value: object) -> float | str:
    return float(value) if hasattr(value, "__float__") else str(value)


def _compare(fields: Fields) -> Verdict:
    """A cause counts only if the bills agree once it is taken out of the record that both sides read."""
    difference = _difference(fields)
    if not difference:
        return Verdict(AGREES)
    present = [name for name, without in CAUSES.items() if without(fields) != fields]
    for count in range(1, len(present) + 1):
        for causes in combinations(present, count):
            plainer = fields
            for name in causes:
                plainer = CAUSES[name](plainer)
            if not _difference(plainer):
                return Verdict(EXPLAINED, causes)
    return Verdict(UNEXPLAINED, detail=f"{fields.get('label', '')} {fields.get('name', '')}: {difference}")


def _difference(fields: Fields) -> str:
    """The first that is found, in words."""
    for load in _LOADS:
        try:
            theirs = monthly_bills(rate_model(fields), load)
        except Exception as error:  # PySAM raises Exception itself.
            return f"PySAM refuses it: {' '.join(str(error).split())}"
        try:
            ours = our_bills(fields, load)
        except Refusal as refusal:
            return f"we refuse it: {refusal}"
        dollars = np.abs(np.subtract(ours, theirs)).max()
        if not dollars <= _MOST_DOLLARS_APART:
            return f"${dollars:,.2f} apart in a month, on {load.sum():,.0f} kWh a year"
    return ""


def _opened(path: str) -> IO[bytes]:
    return Path(path).open("rb") if path else io.BytesIO(json.dumps(urdb_records.OF_EVERY_KIND).encode())


def report(path: str) -> Counter[str]:
    """Prints the counts, and each record that is not accounted for."""
    with _opened(path) as file:
        verdicts = [judge(entry) for entry in entries_of(file)]
    outcomes = Counter(verdict.outcome for verdict in verdicts)
    lines = [f"{len(verdicts):,} records from {path or 'the made-up set'}"]
    lines += [f"{outcomes[outcome]:7,} {outcome}" for outcome in (AGREES, EXPLAINED, UNEXPLAINED, LEFT_OUT, CRASHED)]
    causes = Counter(cause for verdict in verdicts for cause in verdict.causes)
    lines += [f"Cause in {count:,}: {cause}" for cause, count in causes.most_common()]
    lines += [f"{verdict.outcome.capitalize()}: {verdict.detail}" for verdict in verdicts if verdict.detail]
    print("\n".join(lines))
    return outcomes


def run() -> Iterator[Comparison]:
    outcomes = report(os.environ.get("URDB_RECORDS", ""))
    faulty = outcomes[UNEXPLAINED] + outcomes[CRASHED]
    yield Comparison("URDB records unexplained or crashed", faulty, "All, beside PySAM", outcomes.total(), 0, "records")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.urdb", description=__doc__)
    parser.add_argument("file", nargs="?", default=os.environ.get("URDB_RECORDS", ""))
    outcomes = report(parser.parse_args().file)
    return int(bool(outcomes[UNEXPLAINED] or outcomes[CRASHED]))


if __name__ == "__main__":
    sys.exit(main())
