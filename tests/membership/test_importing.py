import io
import json
import random
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from estimator.accounts.importing import spill, table
from estimator.accounts.loading import usage_of
from estimator.models import Account, BilledPeriod, MeterUsage
from estimator.usage.storage import pack
from tests.accounts import make_account

EASTERN = ZoneInfo("America/New_York")
HOUR = timedelta(hours=1)
SPRING, AUTUMN, JUNE = (datetime(2025, *day, tzinfo=EASTERN).astimezone(UTC) for day in [(3, 8), (11, 1), (6, 2)])
ACCOUNTS = """Acct No,Member Name,Service Address,Phone,E-mail,Meter #,Rate Code,Riders,has_ev
00123,"Made-up, Zoë",1 Example Rd,919-555-0101,a@example.com,0077,rs,lc-wh; LC-AC-PLUS,Y
00124,Made-up Two,2 Example Rd,,,M2,SGS,,
"""


@pytest.fixture
def run(books, tmp_path):
    def run(kind, text, *words, encoding="utf-8", coop="piedmont"):
        path, out = tmp_path / "file.csv", io.StringIO()
        path.write_bytes(text.encode(encoding) if isinstance(text, str) else text)
        call_command(f"import_{kind}", path, "--coop", coop, "--json", *words, stdout=out)
        return json.loads(out.getvalue())

    return run


def rows_of(problems):
    return sorted(row for problem in problems.values() for row in problem["rows"])


def stored(meter="M1"):
    usage = MeterUsage.objects.get(meter=meter).usage
    columns = (usage.start, usage.minutes, usage.delivered_ukwh / 1e6, usage.received_ukwh / 1e6)
    return list(zip(*(column.tolist() for column in columns), strict=True))


def minute(moment):
    return int(moment.timestamp()) // 60


def local(moment):
    return f"{moment.astimezone(EASTERN):%m/%d/%Y %H:%M}"


def hourly(first, hours, label=local, meter="M1"):
    return "".join(f"{meter},{label(first + n * HOUR)},{n + 1}\n" for n in range(hours))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (ACCOUNTS, "utf-8-sig"),
        (ACCOUNTS.replace("\n", "\r\n"), "cp1252"),
        (ACCOUNTS.replace(",", "\t").replace("up\t Z", "up, Z"), "utf-16"),
        ("sep=,\nMember list,2025-01-01\n\n" + ACCOUNTS.replace("00123", '="00123"') + ",,,,\n", "utf-8"),
        (ACCOUNTS.replace("1 Example Rd", '"1 Example\nRd"'), "utf-8"),
    ],
)
def test_accounts_read_alike_however_they_were_saved(run, text, encoding):
    report = run("accounts", text, encoding=encoding)
    assert (report["rows"], report["added"], report["skipped"], report["doubts"]) == (2, 2, {}, {})
    account = Account.objects.get(number="00123")
    assert (account.name, account.address, account.meter) == ("Made-up, Zoë", "1 Example Rd", "0077")
    assert (account.schedule, account.riders, account.answers) == ("RS", ["LC-WH", "LC-AC-PLUS"], {"has_ev": "yes"})


def test_a_later_file_changes_only_its_own_columns_though_zeros_were_dropped(run):
    run("accounts", ACCOUNTS)
    assert run("accounts", ACCOUNTS)["unchanged"] == 2
    assert run("accounts", "Account,Phone\n123,555-0199\n")["changed"] == 1
    assert list(Account.objects.order_by("number").values_list("number", "phone", "schedule")) == [
        ("00123", "555-0199", "RS"),
        ("00124", "", "SGS"),
    ]


def test_bad_accounts_are_reported_by_row_and_never_quoted(run):
    text = 'account,name,rate,answers\n1,"Stray,RS,\n,Secret,RS,\n\n1.2E+11,Secret,RS,\n4,Secret,Secret,phase=Secret\n'
    report = run("accounts", text + "5,Secret,Jr,RS,phase=three\n6,Good,RS,phase=three; has_ev=no\nTotal,6\n")
    assert (rows_of(report["skipped"]), rows_of(report["doubts"])) == ([3, 5, 7, 9], [6, 6])
    assert "Secret" not in str(report)
    assert dict(Account.objects.values_list("number", "answers")) == {
        "1": {},
        "4": {},
        "6": {"phase": "three", "has_ev": "no"},
    }


def test_leading_zeros_are_kept_deep_in_a_long_file(run, monkeypatch):
    monkeypatch.setattr(table, "TOP_CHARACTERS", 20)
    run("accounts", "account,meter\n" + "".join(f"{n:06},{n:04}\n" for n in range(1, 50)))
    assert Account.objects.get(number="000049").meter == "0049"


def test_columns_are_remembered_for_that_coop_only(run):
    run("accounts", "K1,K2\n7,Made-up\n", "--column", "number=k1", "--column", "name=K2")
    run("accounts", "K2,K1\nMade-up Eight,8\n")
    assert Account.objects.get(number="8").name == "Made-up Eight"
    with pytest.raises(CommandError, match="Account number"):
        run("accounts", "K1,K2\n7,Made-up\n", coop="randolph")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "no row of headings"), (b"PK\x03\x04", "workbook"), (b"1,2\n", "headings"), (b"x" * 200_000, "limit")],
    ids=["empty", "workbook", "no headings", "endless line"],
)
def test_what_is_not_a_table_is_refused(run, content, cause):
    with pytest.raises(CommandError, match=cause):
        run("accounts", content)


@pytest.mark.parametrize("first", [SPRING, AUTUMN], ids=["spring", "autumn"])
@pytest.mark.parametrize(
    ("heading", "label", "words"),
    [
        ("start", local, []),
        ("interval end", lambda moment: local(moment + HOUR), []),
        ("end", lambda moment: (moment + HOUR).astimezone(EASTERN).isoformat(), []),
        ("start utc", lambda moment: f"{moment:%Y%m%d%H%M}", []),
        ("start", lambda moment: f"{moment - 5 * HOUR:%d-%b-%y %I:%M %p}", ["--clock", "standard"]),
        ("date,time", lambda moment: local(moment).replace(" ", ","), []),
    ],
)
def test_times_are_placed_across_a_clock_change(run, first, heading, label, words):
    report = run("intervals", f"meter,{heading},kwh\n" + hourly(first, 72, label), *words)
    assert (report["skipped"], report["doubts"]) == ({}, {})
    assert stored() == [(minute(first + n * HOUR), 60, n + 1, 0) for n in range(72)]
    offsets = MeterUsage.objects.get().usage.offset
    assert {offsets[0], offsets[-1]} == {-300, -240}


def test_standard_time_is_not_taken_for_local_time(run):
    with pytest.raises(CommandError, match="skips in spring"):
        run("intervals", "meter,start,kwh\n" + hourly(SPRING, 72, lambda moment: f"{moment - 5 * HOUR:%F %R}"))


@pytest.mark.parametrize("quote", ["", '"'])
def test_row_order_and_block_size_make_no_difference(run, monkeypatch, quote):
    for name in ("BLOCK_CHARACTERS", "TOP_CHARACTERS"):
        monkeypatch.setattr(table, name, 500)
    monkeypatch.setattr(spill, "FILE_BYTES_PER_PART", 2_000)
    lines = "".join(hourly(JUNE, 48, meter=f"M{n}") for n in range(5)).splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    lines.insert(200, "M1,never,1\n")
    lines = [",".join(f"{quote}{cell}{quote}" for cell in line.strip().split(",")) for line in lines]
    report = run("intervals", "meter,start,kwh\n" + "\n".join(lines))
    assert (report["added"], rows_of(report["skipped"])) == (5, [202])
    for n in range(5):
        assert stored(f"M{n}") == [(minute(JUNE + n * HOUR), 60, n + 1, 0) for n in range(48)]


def test_a_nightly_file_adds_a_day_and_corrects_only_the_readings_it_names(run):
    first = "meter,start,kwh,kwh received\n" + hourly(JUNE, 24).replace("\n", ",0.5\n")
    run("intervals", first)
    assert run("intervals", first)["unchanged"] == 1
    run("intervals", f"meter,start,kwh\nM1,{local(JUNE + 2 * HOUR)},99\nM1,{local(JUNE + 9 * HOUR)},98\n")
    run("intervals", "meter,start,kwh\n" + hourly(JUNE + 24 * HOUR, 24))
    expected = [(minute(JUNE + n * HOUR), 60, {2: 99, 9: 98}.get(n, n % 24 + 1), 0.5 * (n < 24)) for n in range(48)]
    assert stored() == expected


@pytest.mark.parametrize(
    "text",
    [
        "meter;start;Wh delivered;Wh received\nM1;{0};1500;0\nM1;{1};0;250\n",
        "meter;start;net kWh\nM1;{0};1,5\nM1;{1};-0,25\n",
        "meter,start,value,uom,direction\nM1,{0},1.5,KWH,D\nM1,{1},250,WH,Received\nM1,{1},0,KWH,D\n",
    ],
)
def test_units_and_directions(run, text):
    run("intervals", text.format(local(JUNE), local(JUNE + HOUR)))
    assert stored() == [(minute(JUNE), 60, 1.5, 0), (minute(JUNE + HOUR), 60, 0, 0.25)]


def test_readings_from_a_net_column_are_marked_until_all_are_replaced(run):
    run("intervals", "meter,start,net kWh\n" + hourly(JUNE, 6))
    run("intervals", "meter,start,kwh\n" + hourly(JUNE + 6 * HOUR, 6))
    assert MeterUsage.objects.get().usage.net_only
    run("intervals", "meter,start,kwh\n" + hourly(JUNE, 12))
    assert not MeterUsage.objects.get().usage.net_only


def test_an_estimated_reading_stays_flagged_until_it_is_replaced(run):
    run("intervals", "meter,start,kwh\n" + hourly(JUNE, 6))
    MeterUsage.objects.update(packed=pack(replace(MeterUsage.objects.get().usage, estimated=np.ones(6, dtype=bool))))
    run("intervals", "meter,start,kwh\n" + hourly(JUNE + 2 * HOUR, 6))
    assert MeterUsage.objects.get().usage.estimated.tolist() == [True] * 2 + [False] * 6


def test_bad_readings_are_gaps_and_not_zeros(run):
    later = local(JUNE + 6 * HOUR)
    bad = f",{later},1\nM1,{later},\nM1,{later},oops\nM1,{later},-1\nM1,02/30/2025 01:00,1\nM1,01/01/2095 00:00,1\n"
    report = run("intervals", "meter,start,kwh\n" + hourly(JUNE, 6) + bad)
    assert rows_of(report["skipped"]) == [8, 9, 10, 11, 12, 13]
    assert len(stored()) == 6


def test_day_first_dates_are_refused_before_anything_is_stored(run):
    text = "meter,start,kwh\n" + hourly(JUNE, 24 * 14, lambda moment: f"{moment.astimezone(EASTERN):%d/%m/%Y %R}")
    with pytest.raises(CommandError, match="other way round"):
        run("intervals", text)
    assert not MeterUsage.objects.exists()
    run("intervals", text, "--dates", "dmy")
    assert MeterUsage.objects.get().last == date(2025, 6, 15)


def test_only_about_three_years_are_kept(run):
    days = "".join(f"M1,{date(2021, 1, 1) + timedelta(n)},30\n" for n in range(4 * 365 + 1))
    run("intervals", "meter,date,kwh\n" + days)
    row = MeterUsage.objects.get()
    assert (row.first, row.last) == (date(2021, 11, 28), date(2024, 12, 31))
    assert set(row.usage.minutes.tolist()) == {1380, 1440, 1500}


def test_bills_are_added_corrected_and_reported(run, books):
    make_account(books["piedmont"], "00123", usage=None)
    head = "Account,From Date,To Date,Bill Amount,kWh\n"
    text = head + '123,1/1/25,1/31/25,"$1,204.50","9,100"\n123,20250201,20250228,(12.00),\n9,1/1/25,1/31/25,1,1\n'
    report = run("bills", text + "123,3/1/25,2/1/25,1,1\n123,3/1/25,3/31/25,,1\n123,2/28/25,3/31/25,1,1\n")
    assert (report["added"], rows_of(report["skipped"])) == (2, [4, 5, 6, 7])
    assert run("bills", text)["unchanged"] == 2
    assert run("bills", head + "123,2/2/25,2/28/25,80.10,700\n")["changed"] == 1
    assert list(BilledPeriod.objects.values_list("first", "amount", "kwh")) == [
        (date(2025, 1, 1), Decimal("1204.50"), 9100),
        (date(2025, 2, 2), Decimal("80.10"), 700),
    ]


def test_bills_dated_from_read_to_read_need_a_setting(run, books):
    make_account(books["piedmont"], "1", usage=None)
    text = "account,start,end,amount\n1,2025-01-05,2025-02-05,10\n1,2025-02-05,2025-03-05,10\n"
    with pytest.raises(CommandError, match="next one starts"):
        run("bills", text)
    run("bills", text, "--shared-day", "later")
    assert [bill.last for bill in BilledPeriod.objects.all()] == [date(2025, 2, 4), date(2025, 3, 4)]


def test_billed_kwh_stand_in_only_where_the_meter_has_no_readings(run):
    run("accounts", ACCOUNTS)
    run("intervals", "meter,start,kwh\n" + hourly(JUNE, 48, meter="77"))
    run("bills", "account,start,end,amount,kwh\n123,2025-05-02,2025-06-01,90,700\n123,2025-06-02,2025-06-03,9,5\n")
    usage = usage_of(Account.objects.get(number="00123"))
    assert (usage.delivered_ukwh / 1e6).tolist() == [700, *range(1, 49)]
    assert usage.warnings == ()
    assert usage_of(Account.objects.get(number="00124")) is None
