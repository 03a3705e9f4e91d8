"""Checks that every season, period and question that a rate book names is there, so pricing never meets a gap."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from tariffs.engine.charge import BY_POWER_FACTOR
from tariffs.engine.condition import AVERAGE_KWH, COMPARISONS, KWH, Condition
from tariffs.engine.events import EventProgram
from tariffs.engine.question import POWER_FACTOR, Question
from tariffs.engine.tariff import Note, Tariff


def broken_references(tariffs: Sequence[Tariff], questions: Sequence[Question], notes: Sequence[Note]) -> Iterator[str]:
    by_key = {question.key: question for question in questions}
    yield from (f'the question "{key}" is there twice' for key in _repeated(q.key for q in questions))
    yield from (f"{name} is there twice" for name in _repeated(f"{t.code} from {t.starts}" for t in tariffs))
    kinds = dict.fromkeys((tariff.code, tariff.kind) for tariff in tariffs)
    yield from (f"{code} changes its kind between versions" for code in _repeated(code for code, _kind in kinds))
    for note in notes:
        yield from condition_faults(note.when, by_key)
    for tariff in tariffs:
        yield from (f"{tariff.code} from {tariff.starts}: {fault}" for fault in tariff_faults(tariff, by_key))


def broken_event_programs(tariffs: Sequence[Tariff], programs: Sequence[EventProgram]) -> Iterator[str]:
    yield from (f'the event program "{code}" is there twice' for code in _repeated(p.code for p in programs))
    for tariff in tariffs:
        yield from (
            f"{tariff.code} from {tariff.starts}: {fault}" for fault in unknown_event_programs(tariff, programs)
        )


def unknown_event_programs(tariff: Tariff, programs: Sequence[EventProgram]) -> Iterator[str]:
    for charge in tariff.charges:
        if charge.event_program and all(program.code != charge.event_program for program in programs):
            yield f'"{charge.label}" needs an event program with the code "{charge.event_program}"'


def tariff_faults(tariff: Tariff, questions: Mapping[str, Question]) -> Iterator[str]:
    if tariff.ends and tariff.ends < tariff.starts:
        yield "it ends before it starts"
    yield from _calendar_faults(tariff)
    yield from condition_faults(conditions_of(tariff), questions)
    for charge in tariff.charges:
        factor = POWER_FACTOR if charge.per in BY_POWER_FACTOR else None
        for key in (charge.answer, charge.at_most_answer, charge.times_answer, factor):
            if key and not (key in questions and questions[key].is_number):
                yield f'"{charge.label}" needs a number question called "{key}"'
    yield from _second_meter_faults(tariff, questions)
    codes = [item.code for item in tariff.items]
    yield from (f'the item "{code}" is there twice' for code in _repeated(codes))
    yield from (f'there is no item "{code}"' for item in tariff.items for code in item.goes_with if code not in codes)


def conditions_of(tariff: Tariff) -> list[Condition]:
    lists = [
        *(rule.any_of for rule in tariff.rules),
        *(charge.when for charge in tariff.charges),
        *(term.when for term in tariff.terms),
        *(note.when for note in tariff.notes),
    ]
    return [condition for conditions in lists for condition in conditions]


def _second_meter_faults(tariff: Tariff, questions: Mapping[str, Question]) -> Iterator[str]:
    charges = [charge for charge in tariff.charges if charge.second_meter != "none"]
    if charges and tariff.offer == "always":
        yield "a rider on every bill cannot have a second meter"
    for charge in charges:
        if charge.answer and charge.answer in questions and questions[charge.answer].unit != "kWh":
            yield f'"{charge.label}" is a second meter, so the unit of its question must be kWh'


def _calendar_faults(tariff: Tariff) -> Iterator[str]:
    seasons = [season.name for season in tariff.hours.seasons]
    yield from (f'the season "{name}" is there twice' for name in _repeated(seasons))
    named = [tariff.demand.ratchet_season, *(window.season for window in tariff.hours.windows)]
    named += [name for charge in tariff.charges for name in (charge.season, charge.stand_in_season)]
    yield from (f'there is no season "{name}"' for name in dict.fromkeys(named) if name and name not in seasons)
    periods = dict.fromkeys(name for charge in tariff.charges for name in (charge.period, charge.above_period))
    periods[tariff.demand.ratchet_period] = None
    if tariff.demand.ratchet_period and not tariff.demand.ratchet_percent:
        yield "a ratchet on a period's demand needs its percent"
    yield from (
        f'no hours belong to the period "{name}"' for name in periods if name not in ("", *tariff.hours.periods)
    )


def condition_faults(conditions: Iterable[Condition], questions: Mapping[str, Question]) -> Iterator[str]:
    for condition in conditions:
        for key in condition.question_keys:
            if key not in questions and key in (KWH.lower(), AVERAGE_KWH.lower()):
                yield f'"{condition}": write it with a capital, as "{key.replace("kwh", KWH)}"'
            elif key not in questions:
                yield f'"{condition}" needs a question called "{key}"'
            elif questions[key].is_number != (condition.test in COMPARISONS):
                yield f'"{condition}" does not suit the kind of question that "{key}" is'
            elif not questions[key].is_number and not set(condition.values) <= set(questions[key].values):
                yield f'"{condition}": the answer can only be {" or ".join(questions[key].values)}'


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]
