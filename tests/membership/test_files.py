import gzip
import io
import json
import zipfile
from datetime import date

import openpyxl
import pytest
from django.core.management import CommandError, call_command

from estimator.accounts.importing import unpacking
from estimator.models import Account, AccountImport, BilledPeriod, RememberedLayout, Status

ACCOUNTS = "Account,Name,Meter,Rate\n1,Made-up One,M1,RS\n2,Made-up Two,M2,RS\n"


@pytest.fixture
def run(books, tmp_path):
    def run(content, *words, kind="accounts"):
        path, out = tmp_path / "export.dat", io.StringIO()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        call_command(f"import_{kind}", path, "--coop", "piedmont", "--json", *words, stdout=out)
        return json.loads(out.getvalue())

    return run


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def names():
    return dict(Account.objects.values_list("number", "name"))


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda text: zipped({"a.csv": text, "__MACOSX/._a.csv": b"\0\5\x16\7", "read me.txt": "Made nightly"}),
        lambda text: zipped({"a.csv.gz": gzip.compress(text)}),
        lambda text: gzip.compress(text.decode().encode("utf-16")),
        lambda text: zipped(
            {"1.csv": text[: text.index(b"2,")], "2.csv": "Name;Account;Rate;Meter\nMade-up Two;2;RS;M2"}
        ),
        lambda text: zipped({"a.xlsx": workbook(One=[line.split(",") for line in text.decode().splitlines()])}),
    ],
)
def test_a_packed_file_is_read_as_a_plain_one(run, pack):
    assert run(pack(ACCOUNTS.encode()))["rows"] == 2
    assert names() == {"1": "Made-up One", "2": "Made-up Two"}


def test_a_cut_off_gzip_stores_nothing_and_is_listed_as_failed(run):
    rows = "".join(f"{number},Made-up {number},M{number},RS\n" for number in range(3, 20_000))
    with pytest.raises(CommandError, match="cut short"):
        run(gzip.compress((ACCOUNTS + rows).encode())[:-200])
    assert not names()
    job = AccountImport.objects.get()
    assert (job.status, "cut short" in job.error) == (Status.FAILED, True)


def test_two_tables_that_could_each_be_meant_are_refused(run):
    with pytest.raises(CommandError, match="several tables"):
        run(zipped({"a.csv": "Account,Name\n1,Made-up\n", "b.csv": "Account,Meter\n1,M1\n"}))


@pytest.mark.parametrize("pack", [gzip.compress, lambda text: zipped({"a.csv": text})])
def test_what_unpacks_past_the_limit_is_refused(run, monkeypatch, pack):
    monkeypatch.setattr(unpacking, "MOST_UNPACKED_GIGABYTES", 1e-8)
    with pytest.raises(CommandError, match="over the limit"):
        run(pack(ACCOUNTS.encode()))


def test_one_workbook_gives_accounts_and_bills_with_its_own_row_numbers(run):
    book = workbook(
        Members=[
            [],
            ["Members"],
            [],
            ["Account", "Name", "Meter", "Rate"],
            [1001, "Made-up", 7.5, "RS"],
            [],
            [None, "x"],
        ],
        Bills=[["Account", "From", "To", "kWh", "Amount"], [1001, date(2025, 9, 1), date(2025, 9, 30), 1.234, 102.1]],
    )
    report = run(book)
    assert [problem["rows"] for problem in report["skipped"].values()] == [[7]]
    assert "were not used: 1" in report["notes"][0]
    assert Account.objects.get(number="1001").meter == "7.5"
    run(book, kind="bills")
    bill = BilledPeriod.objects.get()
    assert (bill.last, float(bill.kwh), float(bill.amount)) == (date(2025, 9, 30), 1.234, 102.1)


@pytest.mark.parametrize("code_page", ["cp850", "cp437", "mac-roman"])
@pytest.mark.parametrize("name", ["Tester Muñoz", "Tester González", "Tester García", "TESTER PEÑA", "José Tester"])
def test_an_old_code_page_is_asked_about_once(run, code_page, name):
    text = f"Account,Name\n1,{name}\n".encode(code_page)
    with pytest.raises(CommandError, match="--encoding"):
        run(text)
    run(text, "--encoding", code_page.upper())
    run(text.replace(b"1,", b"2,"))
    run(f"Account,Name\n3,{name}\n")
    assert names() == dict.fromkeys("123", name)


@pytest.mark.parametrize("name", ["Muñoz Pérez", "O\u2019Tester", "Tester\u2019s “Barn” \u2013 North", "PEÑA", "Ángel"])
def test_windows_text_is_not_asked_about(run, name):
    run(f"Account,Name\n1,{name}\n".encode("cp1252"))
    assert names() == {"1": name}


def test_columns_are_remembered_only_for_the_same_headings(run):
    run("Account,Who\n1,Made-up One\n", "--column", "name=Who")
    run("Account,Meter\n1,M1\n")
    assert run("Account,Name,Meter,Feeder,\n2,Made-up Two,M2,F1,\n")["unused_columns"] == ["Feeder"]
    run("WHO,ACCOUNT\nMade-up Three,3\n")
    assert names() == {"1": "Made-up One", "2": "Made-up Two", "3": "Made-up Three"}
    report = run("Account,Who,Feeder\n4,Made-up Four,F1\n")
    assert (report["unused_columns"], '"Who" was name' in report["notes"][0]) == (["Who", "Feeder"], True)


def test_columns_that_the_first_release_remembered_still_serve_and_hide_none(run, books):
    layout = {"columns": {"number": "Id", "name": "Who"}, "settings": {}}
    RememberedLayout.objects.create(coop=books["piedmont"], kind="accounts", layout=layout)
    run("Id,Who,Meter\n1,Made-up One,M1\n")
    run("Id,Who,Meter\n2,Made-up Two,M2\n")
    assert list(Account.objects.order_by("number").values_list("name", "meter")) == [
        ("Made-up One", "M1"),
        ("Made-up Two", "M2"),
    ]
