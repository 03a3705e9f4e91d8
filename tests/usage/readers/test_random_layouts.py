"""A file in a layout that nobody listed is read rightly, asked about or warned of. It is never silently wrong."""

from dataclasses import replace

import numpy as np
import pytest

from estimator.usage.readers import Ambiguity
from estimator.usage.usage import Usage
from tariffs.engine.refusal import Refusal
from tests.usage.readers.random_layouts import Outcome, judge, random_case

SEEDS = range(300)


def test_no_random_layout_fails():
    outcomes = {seed: judge(random_case(seed)) for seed in SEEDS}
    failures = {seed: outcome.value for seed, outcome in outcomes.items() if outcome.is_failure}
    assert not failures, "See one with: python -m tests.usage.readers.random_layouts --show SEED"


def test_a_seed_always_gives_the_same_file():
    assert all(random_case(seed) == random_case(seed) for seed in range(20))


def solar_case(is_ordinary=False):
    return next(
        case
        for case in map(random_case, SEEDS)
        if case.is_ordinary == is_ordinary and case.truth.has_intervals and any(case.truth.received)
        if not (case.saved.net_only or case.saved.lost or case.saved.rounding_wh)
    )


def true_usage(case, rows=slice(None)):
    starts = case.truth.edges[:-1]
    return Usage(
        start=np.array([int(start.timestamp()) // 60 for start in starts])[rows],
        minutes=np.array(case.truth.minutes)[rows],
        offset=np.array([int(start.utcoffset().total_seconds()) // 60 for start in starts])[rows],
        delivered_ukwh=np.array(case.truth.delivered)[rows] * 1000,
        received_ukwh=np.array(case.truth.received)[rows] * 1000,
    )


MISREADINGS = {
    "exports dropped": lambda usage: replace(usage, received_ukwh=usage.received_ukwh * 0),
    "flows swapped": lambda usage: replace(
        usage, delivered_ukwh=usage.received_ukwh, received_ukwh=usage.delivered_ukwh
    ),
    "one per cent high": lambda usage: replace(usage, delivered_ukwh=usage.delivered_ukwh * 101 // 100),
    "the right total in the wrong order": lambda usage: replace(usage, delivered_ukwh=usage.delivered_ukwh[::-1]),
    "an hour late": lambda usage: replace(usage, offset=usage.offset + 60),
    "too short": lambda usage: replace(usage, minutes=usage.minutes // 3),
}


@pytest.mark.parametrize("misread", MISREADINGS.values(), ids=MISREADINGS)
def test_the_judge_catches_a_wrong_reader(misread):
    case = solar_case()
    assert judge(case, lambda *_: true_usage(case)) is Outcome.RIGHT
    assert judge(case, lambda *_: misread(true_usage(case))) is Outcome.SILENTLY_WRONG


def test_only_a_reading_that_the_layout_loses_may_be_missing():
    case = solar_case()
    usage = true_usage(case, slice(1, None))
    assert judge(case, lambda *_: usage) is Outcome.SILENTLY_WRONG
    assert judge(replace(case, saved=replace(case.saved, lost={0})), lambda *_: usage) is Outcome.RIGHT


def test_a_warning_that_every_file_gets_is_no_excuse():
    case = solar_case()
    wrong = replace(true_usage(case, slice(5)), warnings=("Take care.",))

    def warns_of_this_file(files, _zone, _choices):
        return wrong if files == [case.saved.text.encode()] else true_usage(case)

    assert judge(case, lambda *_: wrong) is Outcome.SILENTLY_WRONG
    assert judge(case, warns_of_this_file) is Outcome.WARNED


@pytest.mark.parametrize(
    ("is_ordinary", "questions", "right_answer", "outcome"),
    [
        (False, 3, "b", Outcome.ASKED),
        (False, 4, "b", Outcome.NO_RIGHT_CHOICE),
        (False, 1, "c", Outcome.NO_RIGHT_CHOICE),
        (True, 1, "b", Outcome.NEEDLESSLY_ASKED),
    ],
)
def test_the_judge_tries_each_answer(is_ordinary, questions, right_answer, outcome):
    case = solar_case(is_ordinary)

    def asks(_files, _zone, choices):
        if len(choices) < questions:
            raise Ambiguity(f"question {len(choices)}", "Which?", [("a", "A"), ("b", "B")])
        return true_usage(case, slice(None if set(choices.values()) == {right_answer} else 5))

    assert judge(case, asks) is outcome


def test_a_refusal_is_a_failure():
    def refuses(*_):
        raise Refusal("No.")

    assert judge(solar_case(), refuses) is Outcome.REFUSED
