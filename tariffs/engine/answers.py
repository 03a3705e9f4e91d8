"""A member's answers, read as people type them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches

from tariffs.engine.days import month_number
from tariffs.engine.language import gettext as _
from tariffs.engine.question import Question
from tariffs.engine.refusal import Refusal

Value = str | Decimal | Mapping[int, Decimal]

_YES_NO = {"y": "yes", "true": "yes", "1": "yes", "on": "yes", "n": "no", "false": "no", "0": "no", "off": "no"}
_NUMBER = re.compile(r"[1-9]\d{0,2}(,\d{3}){1,2}(\.\d{0,8})?|\d{1,9}(\.\d{0,8})?|\.\d{1,8}", re.ASCII)
_MONTH_AND_NUMBER = re.compile(r"([a-z]{3,9})[.:= ]+(.+)", re.IGNORECASE)


@dataclass(frozen=True)
class Answers:
    questions: Mapping[str, Question]
    given: Mapping[str, Value] = field(default_factory=dict)
    assumed: frozenset[str] = frozenset()
    """The keys in `given` that we filled in, and the member did not."""

    def is_blank(self, key: str) -> bool:
        """The member did not answer it, whatever was assumed since."""
        return key not in self.given or key in self.assumed

    def choice(self, key: str) -> str:
        """A choice, or "yes" or "no". Empty for a question that the rate book does not ask."""
        question = self.questions.get(key)
        return str(self.given.get(key) or (question.values[0] if question and question.values else ""))

    def number(self, key: str, billing_month: int | None = None) -> Decimal | None:
        """Of a number given by month, that month's; or the highest, if no month is named."""
        value = self.given.get(key)
        if value is None or isinstance(value, str):
            return None
        if isinstance(value, Decimal):
            return value
        return value.get(billing_month) if billing_month else max(value.values())

    def changed(self, changes: Mapping[str, Value]) -> Answers:
        return Answers(self.questions, {**self.given, **changes}, self.assumed.difference(changes))

    def assuming(self, changes: Mapping[str, Value]) -> Answers:
        return Answers(self.questions, {**self.given, **changes}, self.assumed.union(changes))


def read_answers(questions: Mapping[str, Question], typed: Mapping[str, str]) -> Answers:
    given: dict[str, Value] = {}
    for spelling, text in typed.items():
        key = spelling.strip().lower().replace("-", "_")
        if key not in questions:
            known = get_close_matches(key, questions) or sorted(questions)
            message = _('There is no question called "%(key)s". Try: %(known)s.')
            raise Refusal(message % {"key": spelling, "known": ", ".join(known)})
        try:
            value = read_answer(questions[key], text)
        except Refusal as refusal:
            raise Refusal(f"{key}: {refusal}") from None
        if value is not None:
            given[key] = value
    return Answers(questions, given)


def read_answer(question: Question, text: str) -> Value | None:
    """None where it was left blank."""
    text = " ".join(text.split())
    if not text or (question.is_number and text.lower() == "none"):
        return None
    if not question.is_number:
        return _read_choice(question, text)
    if question.by_month and text[0].isalpha():
        return dict(
            _read_month(question, part.strip()) for part in re.split(r";|,(?= ?[A-Za-z])", text) if part.strip()
        )
    return _read_figure(question, text)


def read_number(text: str, unit: str = "") -> Decimal:
    """A figure that is not negative, with or without its unit, a dollar sign and thousands commas."""
    bare = text.strip().lower().removeprefix("$").removesuffix(unit.lower()).strip()
    if not _NUMBER.fullmatch(bare):
        raise Refusal(
            _('"%(text)s" is not a number that we can use. Write it like 25 or 1,200.5.') % {"text": text[:40]}
        )
    return Decimal(bare.replace(",", ""))


def _read_choice(question: Question, text: str) -> str:
    word = re.sub(r"[ -]", "_", text.lower())
    labels = {choice.label.lower(): choice.value for choice in question.choices}
    value = _YES_NO.get(word, word) if question.kind == "yes_no" else labels.get(text.lower(), word)
    if value not in question.values:
        message = _('"%(text)s" is not one of: %(values)s.')
        raise Refusal(message % {"text": text[:40], "values": ", ".join(question.values)})
    return value


def _read_month(question: Question, text: str) -> tuple[int, Decimal]:
    found = _MONTH_AND_NUMBER.fullmatch(text)
    month = month_number(found[1]) if found else None
    if not (found and month):
        raise Refusal(_('Give one number, or months like "July 1200; August 800".'))
    return month, _read_figure(question, found[2])


def _read_figure(question: Question, text: str) -> Decimal:
    number = read_number(text, question.unit)
    if question.kind == "count" and number % 1:
        raise Refusal(_("Give a whole number."))
    if question.lowest is not None and number < question.lowest:
        raise Refusal(_("It must be at least %(limit)s.") % {"limit": f"{question.lowest:,} {question.unit}".strip()})
    if question.highest is not None and number > question.highest:
        raise Refusal(_("It can be at most %(limit)s.") % {"limit": f"{question.highest:,} {question.unit}".strip()})
    return number
