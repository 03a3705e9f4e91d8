import pytest

from estimator.accounts.loading import load_many
from estimator.accounts.search import search
from tests.accounts import make_account, make_bill


@pytest.fixture
def coop(books):
    coop = books["piedmont"]
    for number, name, address, phone, email, meter in [
        ("0042-01", "Zoë O'Example-Test", "12 Sample Road", "(919) 555-0142", "zoe.t@example.com", "AB-778"),
        ("12", "Made-up Testerson", "420 Trial St", "252.555.0177", "", "9001"),
        ("001200", "Made-up Test", "9 Trial Street", "", "", ""),
    ]:
        make_account(coop, number, usage=None, name=name, address=address, phone=phone, email=email, meter=meter)
    make_account(books["randolph"], "77", usage=None, name="Zoe Test")
    return coop


def test_accounts_are_found_however_a_caller_gives_them(coop):
    typed = ["ZOE", "test, zoë", "oexample", "o\u2019exam", "004201", "42-01", "12 sample rd.", "0142", "ab778"]
    typed += ["+1 (919) 555-0142", "19195550142", "Zoe.T@Example.com", "zoe\0"]
    assert {text: search(coop, text)[0].number for text in typed} == dict.fromkeys(typed, "0042-01")
    assert len(search(coop, "zoe")) == 1


def test_the_best_match_comes_first(coop):
    assert [each.number for each in search(coop, "12")] == ["12", "0042-01", "001200"]
    assert [each.number for each in search(coop, "made test")] == ["001200", "12"]
    assert [each.number for each in search(coop, "trial street", limit=1)] == ["001200"]


def test_wildcards_and_strangers_find_nothing(coop):
    assert [search(coop, text) for text in ("", "%", "_", "zoe testerson", "'; --", "x" * 10_000)] == [[]] * 6


def test_many_accounts_load_in_as_few_queries_as_one(books, django_assert_num_queries):
    accounts = [make_account(books["piedmont"], str(number)) for number in range(1, 5)]
    bill = make_bill(accounts[2], "2026-01-01", "2026-01-31", "100.00", kwh=900)
    with django_assert_num_queries(7):
        loaded = list(load_many(accounts))
    assert [each.periods for each in loaded] == [[], [], [bill], []]
    assert {len(each.usage.start) for each in loaded} == {365 * 96}
