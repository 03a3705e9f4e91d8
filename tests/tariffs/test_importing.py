"""Files of rates over what is stored."""

import json
from datetime import date

import pytest

from tariffs.engine.refusal import Refusal
from tariffs.formats.urdb import Reading, read_records
from tariffs.formats.yaml_book import read_book, write_book
from tariffs.models import Change, Charge, Coop, Factor, Note, RealBill, Version
from tariffs.store import book_of, copy_to_draft, publish, tariff_of
from tariffs.store.importing import import_book, import_reading, import_records
from tests.paper_rates import adjustment, charge, paper_book, rate
from tests.urdb_records import FLAT, TIMED_DEMAND

FILE = """format: 1
slug: example
name: Example
time_zone: America/Chicago
standard_questions: false
questions: [{key: barn, text: "A barn?", noun: a barn}]
notes: [{kind: reading, text: Whole book}]
adjustments: [{code: PCA, name: Power cost, source: Rider, factors: [{starts: 2026-01-01, cents: 0.5}]}]
tariffs:
  - code: A
    name: Homes
    rules: [barn is no]
    starts: 2026-01-01
    notes: [{kind: unconfirmed, text: One price}]
    charges: [{label: Energy, source: Rate, per: kwh, when: [barn is no], blocks: [{price: 10}]}]
"""


def imported(old="", new="", **options):
    return import_book(read_book(FILE.replace(old, new).encode()), **options)


def state():
    versions = Version.objects.values_list("pk", "status")
    return list(Coop.objects.values_list("revision")), list(versions), Change.objects.count()


@pytest.fixture
def coop(db):
    imported()
    return Coop.objects.get()


def test_export_then_import_changes_nothing(books):
    before = state()
    for each in books.values():
        assert import_book(read_book(write_book(book_of(each)).encode())) == ([], [])
    assert state() == before


def test_a_changed_price_supersedes_the_version_and_is_in_the_history(coop):
    old = Version.objects.get()
    done = imported("price: 10", "price: 11")
    assert (done.changes[-1].before, done.changes[-1].after) == ("10¢", "11¢")
    old.refresh_from_db()
    assert (old.status, tariff_of(old).charges[0].blocks[0].price) == ("superseded", 10)
    assert book_of(coop).tariffs[0].charges[0].blocks[0].price == 11
    assert ["10¢", "11¢"] in [each[2:] for each in Change.objects.latest("pk").differences]
    assert "older than a correction" in " ".join(imported().remarks)


def test_a_dry_run_shows_the_change_and_writes_nothing(coop):
    before = state()
    assert imported("name: Example", "name: Other", dry_run=True).changes[0].after == "Other"
    assert state() == before


def test_an_older_file_takes_nothing_away(coop):
    publish(copy_to_draft(Version.objects.get(), date(2027, 1, 1)))
    copy_to_draft(Version.objects.first(), date(2028, 1, 1))
    Factor.objects.update(cents="0.6")
    Factor.objects.create(adjustment=coop.adjustments.get(), starts=date(2026, 2, 1), cents=1)
    Note.objects.update(confirmed=True)
    Coop.objects.update(phone="555-0100")
    before, book = state(), book_of(coop)
    done = imported()
    assert (done.changes, state()) == ([], before)
    assert book_of(coop) is book
    for kept in ("stays 0.6¢", "2026-02-01", "A from 2027-01-01"):
        assert kept in " ".join(done.remarks)


def test_a_correction_keeps_what_staff_confirmed(coop):
    Note.objects.update(confirmed=True)
    imported("price: 10", "price: 11")
    assert book_of(coop).tariffs[0].notes[0].confirmed


def test_new_factors_and_conditions_are_added(coop):
    text = FILE.replace("cents: 0.5}", "cents: 0.5}, {starts: 2026-02-01, cents: -1}")
    book = read_book(text.replace("Whole book", "Whole book, when: [barn is yes]").encode())
    import_book(book)
    assert book_of(coop) == book


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{price: 10}", "{price: 10, up_to: 500}", "A from 2026-01-01: .*no price beyond its last block"),
        ("name: Homes", "name: Homes\n    kind: rider", "already has a schedule with the code A"),
        ("code: A", "code: a", "already has a schedule with the code A"),
        ("    charges:", "    # charges:", "no charges"),
    ],
)
def test_a_fault_anywhere_writes_nothing(coop, old, new, message):
    before = state()
    with pytest.raises(Refusal, match=message):
        import_book(read_book(FILE.replace(old, new).replace("name: Example", "name: Other").encode()))
    assert (state(), Coop.objects.get().name) == (before, "Example")


def test_a_question_that_a_draft_needs_cannot_be_changed_under_it(coop):
    copy_to_draft(Version.objects.get(), date(2027, 1, 1))
    text = FILE.replace("a barn}", "a barn, kind: number}").replace("barn is no", "barn under 1")
    with pytest.raises(Refusal, match="would break the draft"):
        import_book(read_book(text.encode()))


def test_an_unusual_price_is_remarked_on(coop):
    assert "decimal point" in " ".join(imported("price: 10", "price: 0.1").remarks)


def drafted(coop, *records, code=""):
    return import_records(coop, read_records(json.dumps(records).encode()), code)


def test_records_become_drafts_once_and_can_be_published(coop):
    record, published = {**TIMED_DEMAND, "dgrules": "Net Billing Instantaneous"}, book_of(coop)
    drafts = drafted(coop, record)
    assert [tariff_of(each.version) for each in drafts] == [each.tariff for each in drafts]
    assert book_of(coop) == published
    assert [each.is_new for each in drafted(coop, record)] == [False, False]
    for each in drafts:
        publish(each.version)
    assert [each.code for each in book_of(coop).tariffs] == ["A", "MUS", "MUS-DG"]


def test_versions_of_a_rate_share_a_code_and_other_rates_get_their_own(coop):
    later, rival = {**FLAT, "startdate": "2020-01-01"}, {**FLAT, "fixedchargefirstmeter": 9}
    drafts = drafted(coop, FLAT, later, rival, {**FLAT, "name": "Agriculture"})
    assert [each.tariff.code for each in drafts] == ["MUS", "MUS", "MUS-2", "A-2"]
    assert drafted(coop, FLAT, code="a")[0].tariff.code == "A"


def test_one_bad_record_stops_them_all(coop):
    with pytest.raises(Refusal, match="not a unit"):
        drafted(coop, FLAT, {**FLAT, "fixedchargeunits": "$/week"})
    assert (Version.objects.count(), Charge.objects.count()) == (1, 1)


def test_an_import_leaves_out_a_faulty_record_and_names_it(coop):
    records = read_records(json.dumps([{**FLAT, "name": "Weekly", "fixedchargeunits": "$/week"}, FLAT]).encode())
    (draft,), left_out = import_reading(coop, Reading(records, []))
    assert (draft.tariff.code, left_out) == ("MUS", ['Weekly: "$/week" is not a unit that we know.'])


def test_a_record_with_no_prices_can_be_published_on_request(coop):
    (draft,) = drafted(coop, {"name": "Home", "utility": "Made-up Cooperative"})
    publish(draft.version)
    assert (draft.tariff.offer, draft.tariff.charges[0].is_missing_a_price) == ("on_request", True)


def test_another_utilitys_namesake_is_not_a_new_version(coop):
    drafted(coop, FLAT)
    assert drafted(coop, {**FLAT, "utility": "Made-up City", "startdate": "2020-01-01"})[0].tariff.code == "MUS-2"


def test_a_correction_is_held_against_the_test_bills(coop):
    # 1,000 kWh at 10¢, and the adjustment of 0.5¢.
    days = {"first": date(2026, 3, 1), "last": date(2026, 3, 31)}
    RealBill.objects.create(name="March", schedule=coop.tariffs.get(), kwh=1000, total=105, **days)
    with pytest.raises(Refusal, match=r"March.*\$115\.00"):
        imported("price: 10", "price: 11")


def test_a_new_factor_one_place_off_is_remarked_on_once(coop):
    slipped = ("cents: 0.5}", "cents: 0.5}, {starts: 2026-02-01, cents: 4.8}")
    assert "PCA from 2026-02-01: 4.8¢ is far from the 0.5¢" in " ".join(imported(*slipped).remarks)
    assert imported(*slipped).remarks == []


def test_clauses_on_the_whole_bill_are_stored_and_exported(db):
    town = adjustment("TOWN", 5, per="bill", when=["in_town is yes"], compounds=True, taxed=False, steady=True)
    fees = [adjustment("ENV", 3, per="bill", seasonal=True), town]
    book = paper_book(rate(charge("kwh", 10), yearly_minimum=380), adjustments=fees, prorate_days=30, splits_bills=True)
    import_book(read_book(write_book(book).encode()))
    assert book_of(Coop.objects.get()) == book
    assert import_book(book) == ([], [])
    with pytest.raises(Refusal, match="order in which they were added: ENV, TOWN"):
        import_book(book.model_copy(update={"adjustments": book.adjustments[::-1]}))
