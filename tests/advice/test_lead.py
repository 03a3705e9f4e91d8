"""A result is right to the cent only where nothing was assumed. Otherwise its lead names the largest doubt."""

import pytest

from tests.loads import advised, midday, priced, year
from tests.paper import flat, paper, price, rider, schedule, timed
from tests.usage.histories import months

STEADY = year(1)
PER_KVA = price("answer", 2, answer="transformer_kva")


def adjustment(*factors):
    return [{"code": "PCA", "name": "Power cost adjustment", "source": "S", "factors": list(factors)}]


@pytest.mark.parametrize(
    "book",
    [
        paper(flat(), timed()),
        paper(
            flat(starts="2024-01-01"),
            timed(starts="2024-01-01"),
            adjustments=adjustment({"starts": "2026-11-01", "cents": 1}),
        ),
    ],
)
def test_with_nothing_assumed_it_is_to_the_cent(book):
    advice = advised(book, STEADY, "FLAT")
    assert advice.doubts == []
    assert advice.certainty.startswith("This is worked out to the cent")


@pytest.mark.parametrize(
    ("book", "kind", "words"),
    [
        (paper(flat(starts="2021-03-01")), "old_rates", "date from 2021"),
        (paper(flat(), adjustments=adjustment()), "old_rates", "leave out the power cost adjustment"),
        (paper(flat(), adjustments=adjustment({"starts": "2025-01-01", "cents": 1})), "old_rates", "back as 2025"),
        (paper(flat(), rider("FEE", price("month", 1), offer="always", lapses="2026-08-31")), "old_rates", "Rider FEE"),
        (paper(flat(), timed(None)), "missing_price", "no price for Plan TIMED"),
        (paper(flat(), timed(starts="2027-02-01")), "new_rates", "opens on February 1, 2027"),
        (paper(flat(notes=[{"kind": "unconfirmed", "text": "It is smudged."}])), "rate_book", "It is smudged."),
        (paper(flat(notes=[{"kind": "reading", "text": "We guess."}])), "rate_book", "has not confirmed"),
        (paper(schedule("FLAT", price("kwh", 10), PER_KVA)), "blank_answer", "transformer size"),
        (paper(flat(), rider("FEE", PER_KVA, offer="always")), "blank_answer", "transformer size"),
        (
            paper(schedule("FLAT", price("kwh", 10), price("month", 3, when=["prepaid is yes"]))),
            "blank_answer",
            "prepaid",
        ),
        (paper(schedule("FLAT", price("kw", 10), demand={"power_factor": 90})), "blank_answer", "power factor"),
        (paper(schedule("FLAT", price("kw", 10), demand={"contract": True})), "blank_answer", "contract demand"),
        (paper(flat(), timed(rules=["phase is single"])), "blank_answer", "the phase"),
    ],
)
def test_anything_assumed_is_named_in_the_lead(book, kind, words):
    advice = advised(book, STEADY, "FLAT")
    assert advice.doubts[0].kind == kind
    assert words in advice.certainty
    assert "to the cent" not in advice.certainty


@pytest.mark.parametrize(
    ("usage", "current", "words"),
    [
        (STEADY, None, "did not name your rate"),
        (year(1, kw_at={"2025-02-03 04:00": 900}), "FLAT", "looks too high"),
        (year(1, export_kw=midday(2)), "FLAT", "power you send out"),
        (months([700] * 12), "FLAT", "This is an estimate"),
    ],
)
def test_so_is_a_doubt_about_the_account(usage, current, words):
    advice = advised(paper(flat(), timed()), usage, current)
    assert words in advice.certainty
    assert "to the cent" not in advice.certainty


def test_an_exact_winner_is_not_called_certain_while_an_estimated_rate_could_beat_it():
    # Hours of 1 kW hide quarters of up to 4 kW. At 2.84 kW, $350.40 and $9 a kW come to the $657 on TIMED.
    book = paper(flat(), timed(), schedule("KW", price("kwh", 4), price("kw", 9)))
    advice = advised(book, year(1, minutes=60), "FLAT")
    assert {advice.options[0].schedule, advice.options[1].schedule} == {"TIMED", "KW"}
    assert "Plan KW" in advice.certainty


@pytest.mark.parametrize(
    "charge",
    [
        PER_KVA,
        price("month", 9, when=["transformer_kva over 25"]),
        price("kwh", 1, times_answer="transformer_kva"),
        price("answer", 2, answer="transformer_kva", effect="minimum"),
    ],
)
def test_a_bill_is_an_estimate_until_the_figure_that_a_charge_needs_is_given(charge):
    book = paper(schedule("A", price("kwh", 10), charge))
    option = priced(book, "A", STEADY)
    assert all(bill.estimated for bill in option.bills)
    assert any("transformer size" in note for note in option.notes)
    assert not priced(book, "A", STEADY, transformer_kva=0).estimated


def test_a_minimum_that_no_transformer_could_reach_leaves_the_bill_exact():
    book = paper(schedule("A", price("kwh", 10), price("answer", 1, answer="transformer_kva", effect="minimum")))
    assert not priced(book, "A", year(10)).estimated


def test_a_charge_for_others_leaves_the_bill_exact():
    book = paper(schedule("A", price("kwh", 10), PER_KVA | {"when": ["phase is three"]}))
    assert not priced(book, "A", STEADY).estimated


def test_no_switch_is_advised_to_a_rate_with_a_charge_left_out():
    book = paper(flat(), schedule("KVA", price("kwh", 7), PER_KVA))
    assert advised(book, STEADY, "FLAT").options[0].outlook == "unanswered"
    # 3¢ on 8,760 kWh, against $2 a month for each kVA.
    assert [advised(book, STEADY, "FLAT", transformer_kva=kva).verdict for kva in (10, 15)] == ["switch", "stay"]


def test_hours_do_not_settle_a_window_that_starts_on_the_half_hour():
    hours = {"windows": [{"period": "Peak", "start": "14:30", "end": "19:30"}], "other_hours": "Rest"}
    book = paper(timed(hours=hours))
    assert [priced(book, "TIMED", year(1, minutes=each)).estimated for each in (15, 30, 60)] == [False, False, True]


@pytest.mark.parametrize("bills", [1, 3, 5])
@pytest.mark.parametrize("peak_cents", range(16, 26))
def test_under_six_bills_a_switch_saves_at_every_edge_and_more_bills_are_asked_for(bills, peak_cents):
    advice = advised(paper(flat(), timed(peak_cents)), months([900] * bills), "FLAT")
    assert advice.verdict != "switch" or advice.recommended_option.saving_low > 0
    assert f"rests on only {bills} bill" in advice.certainty
    assert "very likely" not in advice.certainty


def test_one_bill_is_enough_for_a_rate_that_is_cheaper_on_any_load():
    assert advised(paper(flat(), timed(9, 5)), months([900]), "FLAT").verdict == "switch"


def test_a_rider_that_has_ended_is_named():
    book = paper(flat(), rider("GONE", price("month", 2, effect="credit"), ends="2026-08-31"))
    assert "GONE is not in force" in advised(book, STEADY, "FLAT", "GONE").certainty


def test_a_demand_under_the_average_load_is_not_believed():
    # 1,000 kWh in a month is at least 1.34 kW.
    advice = advised(
        paper(flat(), schedule("KW", price("kwh", 5), price("kw", 12))), months([1000] * 12, kw=0.5), "FLAT"
    )
    assert next(option for option in advice.options if option.schedule == "KW").estimated
    assert "the kW is too low for the kWh" in advice.usage.warnings[0]
