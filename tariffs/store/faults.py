"""What the engine would refuse in the stored rows, and what stops a draft, in words for staff."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, reduce

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from pydantic import ValidationError

from tariffs.engine import checks
from tariffs.engine.book import Book
from tariffs.engine.checks import Fault
from tariffs.engine.references import tariff_faults, unknown_event_programs
from tariffs.engine.tariff import Tariff
from tariffs.engine.words import money
from tariffs.models import Coop, Version
from tariffs.store.books import book_of
from tariffs.store.reading import book_fields, questions_of, tariff_of, version_fields
from tariffs.store.trials import Trial, real_bills, trials_of


def book_faults(coop: Coop) -> list[str]:
    """Empty when `book_of` will work."""
    try:
        Book.model_validate(book_fields(coop))
    except ValidationError as error:
        return list(sentences(error))
    return []


def version_faults(version: Version) -> list[str]:
    try:
        return [as_sentence(fault) for fault in tariff_faults(tariff_of(version), questions_of(version.owning_coop))]
    except ValidationError as error:
        return list(sentences(error))


class Inspection:
    """A draft held against the checks and the test bills, as if `alongside` were published with it."""

    def __init__(self, draft: Version, alongside: Iterable[Version] = ()) -> None:
        self.draft, self.tariff = draft, tariff_of(draft)
        self.published = book_of(draft.owning_coop)
        self._others = [other for other in alongside if other != draft]

    @cached_property
    def book(self) -> Book:
        """As it would be once they are all published."""
        return self._without_it.with_version(self.tariff)

    @cached_property
    def is_whole(self) -> bool:
        """Nothing can be priced while one of the drafts names a season or a question that is not there."""
        questions = {question.key: question for question in self.published.questions}
        unpublished = [each for each in self.book.tariffs if each not in self.published.tariffs]
        return not any(any(tariff_faults(each, questions)) for each in unpublished)

    @cached_property
    def trials(self) -> list[Trial]:
        return list(trials_of(self.tariff, self.book, real_bills(self.draft.owning_coop))) if self.is_whole else []

    @cached_property
    def faults(self) -> list[Fault]:
        found = checks.faults(self.tariff, self._without_it)
        found += [Fault(as_sentence(fault)) for fault in unknown_event_programs(self.tariff, self.book.event_programs)]
        # With nothing to charge, it would be every member's cheapest rate.
        if self.tariff.kind != "rider" and not (self.tariff.charges or self.tariff.items):
            found.append(Fault(_("It has no charges yet.")))
        if any((each.tariff_id, each.starts) == (self.draft.tariff_id, self.draft.starts) for each in self._others):
            found.append(Fault(_("Another of these drafts has the same code and start date. Leave one out.")))
        return found + [_failure(trial) for trial in self.trials if trial.fails]

    @property
    def blocking(self) -> list[str]:
        return [fault.message for fault in self.faults if fault.blocking]

    @property
    def doubts(self) -> list[str]:
        return [fault.message for fault in self.faults if not fault.blocking]

    @cached_property
    def _without_it(self) -> Book:
        return reduce(Book.with_version, self._other_tariffs(), self.published)

    def _other_tariffs(self) -> Iterator[Tariff]:
        others = Version.objects.filter(pk__in=[other.pk for other in self._others])
        return map(Tariff.model_validate, version_fields(others) if self._others else [])


def _failure(trial: Trial) -> Fault:
    figures = {"name": trial.real.name, "billed": money(trial.real.total), "why": trial.refusal}
    if trial.bill is None:
        return Fault(_("The test bill “%(name)s” cannot be priced. %(why)s") % figures)
    message = _(
        "The test bill “%(name)s” was %(billed)s, but this draft makes it %(priced)s. Mend the price, the start date "
        "or the test bill."
    )
    # An estimate lacks some figure of the real bill's, so it cannot be held to the cent.
    return Fault(message % {**figures, "priced": money(trial.bill.total)}, blocking=not trial.bill.estimated)


def sentences(error: ValidationError) -> Iterator[str]:
    for fault in error.errors():
        if fault["type"] == "string_pattern_mismatch":
            yield _("Use letters and digits, with no spaces.")
        else:
            yield from map(as_sentence, fault["msg"].removeprefix("Value error, ").split("; "))


def as_sentence(fault: str) -> str:
    return f"{capfirst(fault)}."
