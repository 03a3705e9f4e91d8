"""Judges the usage readers on files in random layouts.

python -m tests.usage.readers.random_layouts COUNT [FIRST_SEED]
python -m tests.usage.readers.random_layouts --show SEED
"""

import argparse
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from estimator.usage.readers import Ambiguity, read_usage
from tariffs.engine.refusal import Refusal
from tests.usage.readers.known_usage import ZONE, Dice, Saved, Truth, random_truth
from tests.usage.readers.random_feeds import clean_feed, random_feed
from tests.usage.readers.random_tables import random_table

MOST_QUESTIONS = 3
SLACK_WH = 0.51


class Outcome(Enum):
    RIGHT = "right"
    ASKED = "asked, with the right result among the choices"
    WARNED = "wrong, with a warning"
    SILENTLY_WRONG = "silently wrong"
    NO_RIGHT_CHOICE = "asked, with no right choice"
    REFUSED = "refused"
    NEEDLESSLY_ASKED = "an ordinary layout was asked about"

    @property
    def is_failure(self):
        return self not in (Outcome.RIGHT, Outcome.ASKED, Outcome.WARNED)


class Reading(NamedTuple):
    minutes: int
    delivered_wh: float
    received_wh: float


@dataclass(frozen=True)
class Case:
    truth: Truth
    saved: Saved
    traits: dict
    oddities: list[str]

    @property
    def is_ordinary(self):
        return not self.oddities


def random_case(seed):
    dice = Dice(seed)
    truth = random_truth(dice)
    save = random_feed if dice.pick("format", ["table"] * 4 + ["feed"]) == "feed" else random_table
    return Case(truth, save(dice, truth), dice.traits, dice.oddities)


def judge(case, reader=read_usage):
    attempts = _attempts(case, reader, {})
    _choices, first = next(attempts)
    if isinstance(first, Ambiguity):
        if case.is_ordinary:
            return Outcome.NEEDLESSLY_ASKED
        has_right = any(not isinstance(result, Refusal) and not faults(case, result) for _choices, result in attempts)
        return Outcome.ASKED if has_right else Outcome.NO_RIGHT_CHOICE
    if isinstance(first, Refusal):
        return Outcome.REFUSED
    if not faults(case, first):
        return Outcome.RIGHT
    return Outcome.WARNED if _wordings(first) - _clean_wordings(case, reader) else Outcome.SILENTLY_WRONG


def _attempts(case, reader, choices):
    """Each set of answers that a member could give, with the usage, question or refusal that it leads to."""
    try:
        result = reader([case.saved.text.encode()], ZONE, choices)
    except Refusal as refusal:
        result = refusal
    yield choices, result
    if isinstance(result, Ambiguity) and result.key not in choices and len(choices) < MOST_QUESTIONS:
        for value, _label in result.choices:
            yield from _attempts(case, reader, choices | {result.key: value})


def _wordings(usage):
    return {re.sub(r"\d[\d,.]*", "#", warning) for warning in usage.warnings}


def _clean_wordings(case, reader):
    """Warnings that the same usage gets in the plainest layout say nothing of a misreading."""
    truth = case.truth
    text = "Start,End,Delivered (kWh),Received (kWh)\n" + "".join(
        f"{start.isoformat()},{end.isoformat()},{came / 1000},{went / 1000}\n"
        for (start, end), came, went in zip(truth.spans, truth.delivered, truth.received, strict=True)
    )
    try:
        return _wordings(reader([(clean_feed(truth) if case.traits["format"] == "feed" else text).encode()], ZONE, {}))
    except Refusal:
        return set()


def _by_clock(clocks, *columns):
    """The hour that the autumn repeats is added to its twin."""
    readings = {}
    for clock, *amounts in zip(clocks, *columns, strict=True):
        readings[clock] = Reading(*map(sum, zip(amounts, readings.get(clock, (0, 0, 0)), strict=True)))
    return readings


def _clocks(truth):
    return [start.replace(tzinfo=None) for start, _end in truth.spans]


def expected(case):
    truth = case.truth
    if case.saved.net_only:
        came, went = [max(wh, 0) for wh in truth.net], [max(-wh, 0) for wh in truth.net]
        return _by_clock(_clocks(truth), truth.minutes, came, went)
    return _by_clock(_clocks(truth), truth.minutes, truth.delivered, truth.received)


def as_read(usage):
    clocks = usage.clock.astype("datetime64[m]").tolist()
    came, went = (usage.delivered_ukwh / 1000).tolist(), (usage.received_ukwh / 1000).tolist()
    return _by_clock(clocks, usage.minutes.tolist(), came, went)


def faults(case, usage):
    """The clock time, the true reading and what was read, wherever they differ. A missing one is None."""
    true, read, clocks = expected(case), as_read(usage), _clocks(case.truth)
    may_be_missing = {clock for n, clock in enumerate(clocks) if n in case.saved.lost}
    slack = case.saved.rounding_wh + SLACK_WH

    def agrees(clock):
        if clock not in read or clock not in true:
            return clock in may_be_missing
        (minutes, *amounts), (read_minutes, *read_amounts) = true[clock], read[clock]
        return minutes == read_minutes and all(abs(a - b) <= slack for a, b in zip(amounts, read_amounts, strict=True))

    return [(clock, true.get(clock), read.get(clock)) for clock in sorted(true | read) if not agrees(clock)]


def _totals(readings):
    came, went = (sum(reading[n] for reading in readings.values()) / 1000 for n in (1, 2))
    return f"{len(readings)} readings from {min(readings)}, {came:,.3f} kWh delivered, {went:,.3f} received"


def show(seed):
    case = random_case(seed)
    print(case.saved.text)
    print("Traits:", ", ".join(f"{trait}: {value}" for trait, value in case.traits.items() if value))
    print("Oddities:", "; ".join(case.oddities) or "none, an ordinary layout")
    print("Truth:", _totals(expected(case)))
    for choices, result in _attempts(case, read_usage, {}):
        if isinstance(result, Refusal):
            print(f"{type(result).__name__} {choices}: {result}")
            continue
        wrong = faults(case, result)
        print(f"Read {choices}: {_totals(as_read(result))}; {len(wrong)} wrong")
        for clock, true, read in wrong[:3]:
            print(f"    {clock}: true {true}, read {read}")
        for warning in result.warnings:
            print(f"    Warning: {warning}")
    print("Outcome:", judge(case).value)


def survey(seeds):
    """Prints the counts and where the failures gather. Returns how many failed."""
    cases = {seed: random_case(seed) for seed in seeds}
    outcomes = {seed: judge(case) for seed, case in cases.items()}
    by_outcome, by_trait = defaultdict(list), defaultdict(list)
    for seed, case in sorted(cases.items(), key=lambda pair: len(pair[1].oddities)):
        by_outcome[outcomes[seed]].append(seed)
        for trait in case.oddities or ["ordinary"]:
            by_trait[f"{case.traits['format']}, {trait}"].append(seed)
    print("Seeds are listed with the simplest layouts first.\n")
    for outcome in Outcome:
        found = by_outcome[outcome]
        examples = found[:10] if outcome.is_failure or outcome is Outcome.WARNED else ""
        print(f"{len(found):6}  {outcome.value:48}{examples}".rstrip())
    failed = {trait: [seed for seed in found if outcomes[seed].is_failure] for trait, found in by_trait.items()}
    rates = Counter({trait: len(found) / len(by_trait[trait]) for trait, found in failed.items() if found})
    print("\nFailures by trait:" if rates else "\nNo failures.")
    for trait, _rate in rates.most_common():
        print(f"{len(failed[trait]):6} of {len(by_trait[trait]):<5} {trait:44}{failed[trait][:6]}")
    return sum(outcome.is_failure for outcome in outcomes.values())


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("count", type=int, nargs="?", default=300)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--show", type=int, metavar="SEED", help="print one file, its truth and what was read")
    arguments = parser.parse_args()
    if arguments.show is not None:
        show(arguments.show)
    elif survey(range(arguments.first_seed, arguments.first_seed + arguments.count)):
        raise SystemExit(1)


if __name__ == "__main__":
    main()
