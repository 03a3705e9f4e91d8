from datetime import date

import pytest

from tariffs.engine.price_list import price_list
from tariffs.engine.slips import price_slips
from tariffs.engine.tariff import Tariff
from tariffs.engine.whole_bill_prices import whole_bill_prices
from tariffs.formats.yaml_book import read_book, write_book
from tariffs.models import Change, Version
from tariffs.store import book_of, copy_to_draft, save_book
from tariffs.store.importing import import_book
from tariffs.store.reading import tariff_of
from tests.paper import AFTERNOONS, paper, price, schedule

AFTERNOON = {"start": "14:00", "end": "19:00"}


def made_up_book(*days):
    events = [{"day": day, **AFTERNOON} for day in days]
    program = {"code": "P", "name": "Peak days", "most_a_year": 10, "months": [7, 8], "events": events, **AFTERNOON}
    charges = (
        price("kwh", 8),
        price("event_kwh", 80, event_program="P"),
        price("kva", 6, period="Peak"),
        price("answer", 5, answer="dispatch_kwh", second_meter="inside"),
    )
    demand = {"ratchet_percent": 100, "ratchet_period": "Peak", "rounding": "tenth"}
    rate = schedule("E", *charges, hours=AFTERNOONS, demand=demand, whole_kwh=True, rules=["kWh over 5 in 12 months"])
    return paper(rate, event_programs=[program])


def test_the_clauses_come_back_whole_from_the_database_a_file_and_a_copy(db):
    book = made_up_book("2025-07-15")
    stored = book_of(save_book(book))
    assert stored == book == read_book(write_book(stored).encode())
    assert tariff_of(copy_to_draft(Version.objects.get(), date(2026, 7, 1))) == book.tariffs[0]
    listed = price_list(book.tariffs[0], book.on(date(2026, 7, 1)).questions)
    assert [f"{row.figure} {row.per}" for row in listed[1:]] == ["80.00¢ per kWh", "$6.00 per kVA", "5.00¢ per kWh"]


def test_the_price_list_says_when_events_can_fall():
    book = made_up_book()
    [row] = whole_bill_prices(book.tariffs[0], book.on(date(2026, 7, 1)))
    assert (row.label, row.figure, row.per) == ("Peak days", "Up to 10", "a year")
    assert row.remark == "Between 2 p.m. and 7 p.m., Monday to Friday, in July and August."


@pytest.mark.parametrize(
    ("per", "usual", "slipped"),
    [("kva", 6, 60), ("kvar", 0.5, 5), ("event_kwh", 80, 8), ("event_saved_kwh", 100, 1), ("yearly_event_kw", 15, 150)],
)
def test_a_first_price_that_has_slipped_is_queried(per, usual, slipped):
    program = {"event_program": "P"} if "event" in per else {}
    versions = (Tariff.model_validate(schedule("E", price(per, figure, **program))) for figure in (usual, slipped))
    assert [len(list(price_slips(version, None, {}))) for version in versions] == [0, 1]


def test_an_import_adds_events_and_keeps_the_stored_ones(db):
    coop = save_book(made_up_book("2025-07-15"))
    revision = book_of(coop)
    assert not import_book(made_up_book("2025-07-15")).changes
    assert book_of(coop) is revision
    import_book(made_up_book("2025-07-02"))
    assert [event.day.day for event in book_of(coop).event_programs[0].events] == [2, 15]


def test_an_event_holds_once_saved_and_is_in_the_history(form):
    coop = save_book(made_up_book())
    program = coop.event_programs.get()
    typed = {"events-0-day": "2025-07-15", "events-0-start": "14:00"}
    assert "end after they start" in form(program).send({**typed, "events-0-end": "07:00"})
    changes = Change.objects.count()

    assert not form(program).send({**typed, "events-0-end": "19:00"})

    assert book_of(coop) == made_up_book("2025-07-15")
    assert (Version.objects.count(), Change.objects.count()) == (1, changes + 1)


def test_a_program_that_a_rate_needs_is_not_deleted(admin_client):
    coop = save_book(made_up_book())
    admin_client.post(f"/admin/tariffs/eventprogram/{coop.event_programs.get().pk}/delete/", {"post": "yes"})
    assert coop.event_programs.exists()
