"""The bulk download, as JSON and CSV, packed and plain."""

import csv
import gzip
import io
import json
import zipfile
from datetime import date

import pytest

from tariffs.engine.refusal import Refusal
from tariffs.formats.urdb import convert, entries, read_records, read_utility, unpacking
from tests.urdb_records import FLAT, QUESTIONS, TODAY, converted, energy, flat_demand, grid

HOME = {**FLAT, "name": "Home", "utility": "Pine Elec Coop, Inc", "eiaid": 7}
OTHERS = [{**FLAT, "name": f"Rate {number}", "utility": f"City {number}", "eiaid": number} for number in range(20, 60)]


def read(records, wanted=""):
    content = records if isinstance(records, bytes) else json.dumps(records).encode()
    return read_utility(io.BytesIO(content), wanted)


def as_csv(records, delimiter=","):
    rows = [{**record, "energyratestructure/period0/tier0rate": 0.112, "energyratestructure": ""} for record in records]
    text = io.StringIO()
    writer = csv.DictWriter(text, {name: None for row in rows for name in row}, delimiter=delimiter)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def zipped(content, names=("usurdb.json", "__MACOSX/._usurdb.json", "README.txt")):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.fixture
def small_pieces(monkeypatch):
    """So that a small file is read as a large one is, with records across the joins."""
    monkeypatch.setattr(unpacking, "MOST_BYTES", 3001)
    monkeypatch.setattr(unpacking, "_PIECE_BYTES", 1001)
    monkeypatch.setattr(entries, "_MOST_CHARACTERS", 4000)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "write",
    [
        json.dumps,
        lambda records: json.dumps({"count": 41, "items": records, "next": [None]}),
        lambda records: "\r\n".join(map(json.dumps, records)),
        as_csv,
        lambda records: as_csv(records, ";"),
    ],
)
def test_every_form_gives_the_same_schedule(small_pieces, write, encoding, pack):
    home = {**HOME, "description": 'Members’ "own",\nrate'}
    (record,), left_out = read(pack(write([*OTHERS[:9], home, OTHERS[9]]).encode(encoding)), "7")
    assert (convert(record, "X", QUESTIONS, TODAY), left_out) == (converted(home), [])


def test_the_bulk_json_gives_what_the_api_does():
    bulk = {
        "_id": {"$oid": "a1"},
        "eiaId": {"$numberInt": "7"},
        "rateName": "Home",
        "utilityName": HOME["utility"],
        "revisions": [{"date": {"$date": {"$numberLong": "1514808000000"}}}, {"date": {"$date": "2012-05-01T09:00Z"}}],
        "fixedChargeFirstMeter": 25,
        "energyRateStrux": [{"energyRateTiers": [{"rate": 0.112, "unit": "kWh"}]}],
        "energyMax": 9000,
    }
    api = {**HOME, "label": "a1", "peakkwhusagemax": 9000, "startdate": None, "latest_update": "2018-01-01 10:00:00"}
    assert converted(bulk) == converted(api)
    assert converted(bulk).schedule.starts == date(2018, 1, 1)


def test_the_csvs_columns_of_months_and_tiers_are_gathered():
    months = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
    row = {**HOME, "startdate": "1/1/2018 0:00", "lookbackpercent": 0.8, "lookbackrange": "6.0"}
    row |= {"energyweekdayschedule": str(grid(0)).replace("0", "0L"), "energyattrs": "[]"}
    row |= {"flatdemandstructure/period0/tier0rate": 9, "flatdemandstructure/period1/tier0rate": 12}
    row |= {f"flatDemandMonth_{name}": float(name == "jul") for name in months} | {"lookbackmonth6": "True"}
    july = [month == 6 for month in range(12)]
    api = {**HOME, **flat_demand([{"rate": 9}], [{"rate": 12}], months=list(map(int, july)))}
    api |= {"lookbackpercent": 0.8, "lookbackrange": 6, "lookbackmonths": july}
    assert convert(*read_records(as_csv([row]).encode()), "X", QUESTIONS, TODAY) == converted(api)


@pytest.mark.parametrize("typed", ["7", "007", "pine", "Pine Electric Co-op", " PINE ELEC COOP, INC. "])
def test_a_utility_is_found_as_people_type_it(typed):
    assert [record.name for record in read([*OTHERS, HOME], typed).records] == ["Home"]


@pytest.mark.parametrize(
    ("twin", "typed", "settled_by"),
    [
        ({"eiaid": 8}, "Pine Elec Coop, Inc", "7"),
        ({"utility": "Pine Elec Coop, Inc (Nevada)"}, "7", "Pine Elec Coop, Inc"),
        ({"utility": "Oak", "eiaid": None}, "", "pine"),
    ],
)
def test_two_utilities_are_never_merged(twin, typed, settled_by):
    records = [{**HOME, **twin, "name": "Twin"}, HOME]
    with pytest.raises(Refusal, match=r"2 utilities.*--utility"):
        read(records, typed)
    assert [record.name for record in read(records, settled_by).records] == ["Home"]


def test_a_record_without_the_id_joins_its_namesake():
    assert len(read([{**HOME, "eiaid": None}, HOME, *OTHERS], "7").records) == 2


def test_only_the_chosen_utilitys_faults_are_named():
    bad = energy([[{"rate": "ten"}]])
    records, (fault,) = read([{**OTHERS[0], **bad}, HOME, {**HOME, "name": "Bad", "startdate": "soon"}], "7")
    assert (len(records), fault.startswith("Record 3 (Bad) > startdate")) == (1, True)


def test_a_row_that_is_cut_short_is_left_out():
    records, (fault,) = read(as_csv([HOME, HOME]).rpartition(",")[0].encode())
    assert (len(records), "Record 2 (Home): its row has" in fault) == (1, True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(json.dumps(OTHERS).encode())[:-30], "cut short"),
        (json.dumps(OTHERS[:9]).encode()[:-1], "not JSON"),
        (json.dumps(OTHERS[:9]).replace("}, {", "},\n{").encode() + b"\n?", "Line 10"),
        (zipped("[]", ["a.json", "b.csv"]), "This one holds 2"),
        (json.dumps([{**HOME, "description": "x" * 20_000}]).encode(), "Entry 1 is too large"),
        (gzip.compress(b"[" + b" " * 1_100_000), "at most 1 MB, once unpacked"),
        (b"<html>Not found</html>", "neither JSON, nor CSV"),
        (json.dumps(OTHERS[:2]).encode(), 'no utility "pine"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_says_why(small_pieces, monkeypatch, content, message):
    monkeypatch.setattr(unpacking, "MOST_MEGABYTES", 1)
    with pytest.raises(Refusal, match=message):
        read(content, "pine")


def test_a_csv_that_a_spreadsheet_has_saved_keeps_its_dates():
    lines = ["name, utility, startdate, Latest Update, is_default", "Home, Made-up, 45355, 45418.4, True ", "  "]
    (record,) = read_records("\n".join(lines).encode())

    # Day 45292 is January 1, 2024.
    assert (str(record.startdate), str(record.last_update), record.is_default) == ("2024-03-04", "2024-05-06", True)
