"""Files that cannot be used, files past a limit, and files damaged at random."""

import random

import numpy as np
import pytest

from estimator.usage.readers import limits
from estimator.usage.summary import summarise
from tariffs.engine.refusal import Refusal
from tests.usage.readers import files
from tests.usage.readers.files import plain, read, readings, zipped
from tests.usage.readers.test_layouts import LAYOUTS

ROWS = readings("2025-11-01", days=2)
REFUSED = {
    "empty": lambda: [b""],
    "PDF": lambda: [b"%PDF-1.7 ..."],
    "photo": lambda: [b"\xff\xd8\xff\xe0"],
    "no readings": lambda: ["start,kwh\n"],
    "gas": lambda: ["Date,Usage (therms)\n2025-01-01,3\n2025-01-02,4"],
    "water": lambda: [files.feed(files.usage_point(1, (ROWS, 1), service=2))],
    "unit": lambda: [files.single_entry(ROWS).replace("duke-energy", "other")],
    "DTD": lambda: ['<!DOCTYPE feed [<!ENTITY a "b">]><feed>&a;</feed>'],
    "cut short": lambda: [files.single_entry(ROWS)[:-30]],
    "files at once": lambda: [plain(ROWS)] * (limits.MAX_FILES + 1),
    "upload size": lambda: [bytes(limits.MAX_UPLOAD_BYTES + 1)],
    "unpacked size": lambda: [zipped(bytes(limits.MAX_UNPACKED_BYTES + 1))],
    "members": lambda: [zipped(*["a"] * (limits.MAX_ZIP_MEMBERS + 1))],
    "ZIP nesting": lambda: [zipped(zipped(zipped(plain(ROWS))))],
    "XML nesting": lambda: ["<a>" * 300 + "</a>" * 300],
    "rows": lambda: ["2025-01-01,1\n" * (limits.MAX_ROWS + 1)],
    "columns": lambda: ["1," * (limits.MAX_COLUMNS + 1)],
    "cells": lambda: [("," * 999 + "\n") * (limits.MAX_CELLS // 999 + 1)],
    "XML tags": lambda: ["<a>" + "<b/>" * limits.MAX_XML_TAGS + "</a>"],
    "sections": lambda: ["2025-01-01,1\nnote,\n" * (limits.MAX_SECTIONS + 1)],
    "400 series": lambda: ["".join(f"Meter: {n}\n{plain(ROWS[:3])}" for n in range(limits.MAX_SERIES + 1))],
    "for one meter": lambda: [files.sectioned(*[ROWS] * (limits.MAX_SERIES_OF_A_METER + 1))],
    "years": lambda: ["month,kwh\n2001-01,5\n2025-01,6"],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause_and_says_what_to_bring(cause):
    with pytest.raises(Refusal, match=f"{cause}.*Bring"):
        read(*REFUSED[cause]())


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("<row><c><v>1</v></c></row>" * (limits.MAX_ROWS + 1), "rows"),
        ('<row><c r="XFD1"><v>1</v></c></row>', "columns"),
        ("<row", "as a workbook"),
    ],
    ids=["rows", "columns", "damaged"],
)
def test_a_workbook_is_held_to_the_same_limits(sheet, cause):
    with pytest.raises(Refusal, match=cause):
        read(files.archive({"xl/workbook.xml": "", "xl/worksheets/sheet1.xml": sheet}))


def test_a_workbook_with_one_far_cell_is_refused():
    with pytest.raises(Refusal, match="limit"):
        read(files.xlsx([["Date"], *[[]] * 13_000, [None] * 999 + [1]]))


def test_a_workbook_that_takes_too_long_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORKBOOK_SECONDS", 0.001)
    with pytest.raises(Refusal, match="as a workbook"):
        read(LAYOUTS["xlsx"](ROWS))


PERSONAL = ["Quincy Zebulon", "4471 Larkspur Way", "88203917"]


@pytest.mark.parametrize(
    "template",
    [
        "Name,@\nAccount,@\ntime,@ kWh,Other @ kWh\n2025-06-01 00:00,1,5\n2025-06-01 01:00,2,7",
        "Meter,time,kWh\n@,2025-06-01,1\n@,2025-06-02,2\n2,2025-06-01,3\n2,2025-06-02,4",
        "Meter: @\ntime,@,Notes\n2025-06-01 00:00,800,@\n2025-06-01 01:00,200,@",
        "time,kWh,Who\n03/04/2025 00:00,1,@\n03/04/2025 01:00,@,@\n03/04/2025 02:00,2,@",
        "Who;month;kWh\n@;2025-06;1.200\n@;2025-07;900",
        "For @\nDate,therms,Who\n2025-01-01,3,@\n2025-01-02,4,@",
        "<feed><title>@</title><a @></feed>",
        files.feed(files.usage_point("@", (ROWS, 1)), files.usage_point(2, (readings("2025-11-01", 2, seed=2), 1))),
    ],
    ids=["column", "meter", "unit", "date order", "decimal mark", "gas", "damaged", "usage points"],
)
@pytest.mark.parametrize("detail", PERSONAL)
def test_nothing_said_about_a_file_repeats_a_personal_detail(template, detail, caplog):
    file, said = template.replace("@", detail), []
    for upload in ([file], [files.archive({f"{detail}.csv": file, "other": plain(ROWS)})]):
        try:
            said.append(read(*upload).warnings)
        except Refusal as refusal:
            said += [str(refusal), vars(refusal), refusal.__cause__]
    heard = f"{said} {caplog.text}".lower().replace(",", "")
    assert not [word for word in detail.lower().split()[:2] if word in heard]


def test_an_unforeseen_fault_is_logged_without_its_message(monkeypatch, caplog):
    monkeypatch.setattr("estimator.usage.readers.unpacking.files.grid_of_text", lambda text, allowance: float(text))
    with pytest.raises(Refusal, match="could not make sense"):
        read(PERSONAL[0])
    assert "ValueError" in caplog.text
    assert "Quincy" not in caplog.text


def damaged(data, dice):
    data = bytearray(data)
    for _ in range(dice.randint(1, 6)):
        at, other = dice.randrange(len(data) + 1), dice.randrange(len(data) + 1)
        patch = dice.choice(
            [b"", dice.randbytes(1), bytes([dice.choice(b'0123456789,-"\n:')]), data[other : other + 60]]
        )
        data[at : at + dice.choice([0, 1, 1, 30])] = patch
    return bytes(data[: dice.choice([None, None, None, dice.randrange(len(data) + 1)])])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_damaged_file_is_read_soundly_or_refused(layout, caplog):
    whole = LAYOUTS[layout](ROWS)
    whole = whole.encode() if isinstance(whole, str) else whole
    dice = random.Random(layout)
    for _ in range(6 if layout in ("xls", "ods") else 40):
        try:
            usage = read(damaged(whole, dice))
        except Refusal:
            continue
        assert (usage.minutes > 0).all()
        assert (np.diff(usage.start) >= usage.minutes[:-1]).all()
        assert min(usage.delivered_ukwh.min(), usage.received_ukwh.min()) >= 0
        assert summarise(usage).months
    assert not caplog.text, "a reader failed, and only the last resort made it a refusal"
