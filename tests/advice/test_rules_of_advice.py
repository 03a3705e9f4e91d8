"""What holds for any book, load and answers. Each case is made from its seed."""

import random
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from tests.loads import advised, metered, priced
from tests.paper import paper, price, rider, schedule

SEEDS = range(40)
RULES = ["has_ev is yes", "prepaid is no", "demand at most 6", "demand over 4 in 3 months", "phase is single"]
ANSWERS = {"has_ev": ["yes", "no"], "prepaid": ["yes", "no"], "phase": ["single", "three"], "transformer_kva": [5, 25]}
SEASONS = [{"name": "Warm", "months": [5, 6, 7, 8, 9]}, {"name": "Cool", "months": [10, 11, 12, 1, 2, 3, 4]}]


def made_up_schedule(draw, code):
    """Its hours are the same on every day, so that a year is the same whichever weekday it starts on."""
    start = draw.choice(["06:00", "14:00", "16:30"])
    hours = {"seasons": SEASONS, "windows": [{"period": "Peak", "start": start, "end": "20:00"}], "other_hours": "Rest"}
    energy = draw.choice(
        [
            [price("kwh", draw.randint(9, 12))],
            [price("kwh", draw.randint(11, 14), season="Warm"), price("kwh", draw.randint(7, 10), season="Cool")],
            [price("kwh", draw.randint(12, 24), period="Peak"), price("kwh", draw.randint(4, 8), period="Rest")],
            [price("kwh", draw.randint(3, 6)), price("kw", draw.randint(4, 10), period=draw.choice(["", "Peak"]))],
        ]
    )
    charges = [price("month", draw.choice([20, 30])), *energy]
    if draw.random() < 0.15:
        charges.append(price("answer", 1, answer="transformer_kva"))
    more = {"hours": hours, "rules": draw.sample(RULES, draw.choice([0, 0, 1, 2]))}
    if draw.random() < 0.4:
        more["demand"] = {"ratchet_percent": 90}
    if draw.random() < 0.2:
        more["terms"] = [{"kind": "exit_fee", "amount": 50, "text": "It costs $50 to leave."}]
    if draw.random() < 0.1:
        more["ends"] = "2027-05-31"
    return schedule(code, *charges, offer=draw.choice(["standard", "optional", "optional"]), **more)


def made_up_book(draw):
    tariffs = [made_up_schedule(draw, code) for code in "ABCD"[: draw.randint(2, 4)]]
    tariffs.append(schedule("ANY", price("month", 30), price("kwh", 12)))
    if draw.random() < 0.3:
        tariffs.append(tariffs[0] | {"code": "TWIN", "name": "Plan TWIN"})
    if draw.random() < 0.3:
        tariffs.append(made_up_schedule(draw, "B") | {"starts": "2027-03-01"})
    tariffs.append(rider("CREDIT", price("month", 2, effect="credit"), rules=draw.sample(RULES, 1)))
    true_up = {"true_up_month": draw.randint(1, 12)}
    paid = [price("received_kwh", cents, effect="payment") for cents in (2, draw.randint(4, 12))]
    tariffs.append(rider("NET", paid[0], generation="net_metering", carry_forward="kwh", **true_up))
    tariffs.append(rider("SOLD", paid[1], generation="net_billing", carry_forward="dollars", **true_up))
    return tariffs


def made_up_usage(seed, first_month):
    """Each day of the calendar has the same readings, whichever year it falls in. The hours near 2 a.m. are empty."""
    draw = np.random.default_rng(seed)
    table = draw.gamma(2, 0.4, (13, 32, 96)) * draw.uniform(0.4, 1.6, (13, 1, 1)) * draw.uniform(0.3, 1.5, 96)
    table[:, :, 4:12] = 0
    sun_kw = draw.choice([0, 9]) * np.sin(np.pi * np.arange(13) / 13) ** 2
    return metered(
        f"2025-{first_month:02}-01",
        f"2026-{first_month:02}-01",
        lambda clock: table[clock.month, clock.day, clock.hour * 4 + clock.minute // 15],
        export_kw=lambda clock: sun_kw[clock.month] * ((clock.hour >= 10) & (clock.hour < 16)),
    )


def coarsened(usage, unit):
    """Added up by the hour, the day or the month."""
    clock = usage.clock.astype("datetime64[m]")
    label = usage.start // 60 if unit == "h" else clock.astype(f"datetime64[{unit}]").astype(np.int64)
    firsts = np.flatnonzero(np.diff(label, prepend=-1))
    sums = {
        name: np.add.reduceat(getattr(usage, name), firsts) for name in ("minutes", "delivered_ukwh", "received_ukwh")
    }
    return replace(usage, start=usage.start[firsts], offset=usage.offset[firsts], **sums)


class Case:
    def __init__(self, seed):
        self.seed, draw = seed, random.Random(seed)
        self.tariffs = made_up_book(draw)
        self.answers = {key: draw.choice(values) for key, values in ANSWERS.items() if draw.random() < 0.5}
        self.held = [draw.choice([None, "A", "B", "ANY"]), *draw.sample(["CREDIT"], draw.randint(0, 1))]
        self.unit = draw.choice([None, None, "h", "M"])

    def usage(self, first_month=1):
        fine = made_up_usage(self.seed, first_month)
        return coarsened(fine, self.unit) if self.unit else fine

    def advise(self, tariffs=None, usage=None):
        return advised(paper(*(tariffs or self.tariffs)), usage or self.usage(), *self.held, **self.answers)


@cache
def case_and_advice(seed):
    case = Case(seed)
    return case, case.advise()


def verdict_of(advice):
    return advice.verdict, advice.recommended.schedule, set(advice.recommended.riders)


def test_the_cases_reach_every_kind_of_verdict():
    results = [case_and_advice(seed)[1] for seed in SEEDS]
    assert {advice.verdict for advice in results} == {"stay", "switch", "too_close"}
    assert any(advice.must_move for advice in results)
    assert any(advice.current_unknown for advice in results)
    assert any(advice.if_eligible for advice in results)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_recommended_option_is_open_to_the_member(seed):
    case, advice = case_and_advice(seed)
    best = advice.recommended_option
    assert best in advice.options
    assert best.schedule not in [each.schedule for each in advice.not_eligible + advice.not_priced]
    fine = made_up_usage(seed, 1)
    peaks = sorted(pd.Series(fine.delivered_ukwh * 4e-6).groupby(fine.clock.astype("M8[m]").astype("M8[M]")).max())
    broken = {
        "has_ev is yes": case.answers.get("has_ev") == "no",
        "prepaid is no": case.answers.get("prepaid") == "yes",
        "phase is single": case.answers.get("phase") == "three",
        "demand at most 6": not case.unit and peaks[-1] > 6,
        "demand over 4 in 3 months": not case.unit and peaks[-3] <= 4,
    }
    in_force = (
        each for each in case.tariffs if each["starts"] < "2027" and each["code"] in (best.schedule, *best.riders)
    )
    assert not [rule for tariff in in_force for rule in tariff.get("rules", ()) if broken[rule]]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_verdict_does_not_depend_on_the_order_of_the_book(seed):
    case, advice = case_and_advice(seed)
    reordered = case.advise(tariffs=case.tariffs[::-1])
    assert (verdict_of(reordered), reordered.saving) == (verdict_of(advice), advice.saving)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_verdict_does_not_depend_on_the_month_that_a_year_starts_in(seed):
    case = Case(seed)
    case.unit = case.unit and "h"
    january, later = (case.advise(usage=case.usage(month)) for month in (1, 2 + seed % 11))
    assert verdict_of(later) == verdict_of(january)
    assert [option.total for option in later.options] == [option.total for option in january.options]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_range_holds_its_best_estimate_and_the_words_match_the_figures(seed):
    _case, advice = case_and_advice(seed)
    for option in advice.options:
        assert option.low <= option.total <= option.high
        assert option.estimated or option.low == option.high
        assert option.saving is None or option.saving_low <= option.saving <= option.saving_high
    assert ("to the cent" in advice.certainty) == (not advice.doubts)
    assert advice.doubts or not any(option.estimated for option in (advice.current, advice.recommended_option))
    if advice.verdict == "switch" and not advice.must_move:
        assert advice.saving > 0
        assert advice.recommended_option.outlook == "pays"


@pytest.mark.parametrize("seed", SEEDS)
def test_coarser_usage_never_makes_an_estimate_exact_or_an_exact_bill_differ(seed):
    case = Case(seed)
    book, fine = paper(*case.tariffs), made_up_usage(seed, 1)
    riders = random.Random(seed).choice([(), ("NET",), ("SOLD", "CREDIT")])
    ladder = [fine, *(coarsened(fine, unit) for unit in "hDM")]
    bills = [priced(book, "A", usage, *riders, **case.answers).bills for usage in ladder]
    for finer, coarser in pairwise(bills):
        for before, after in zip(finer, coarser, strict=True):
            assert after.estimated or (not before.estimated and after.total == before.total)
