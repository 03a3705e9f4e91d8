"""A stored version laid out as the rate book would print it, with each line tied to its row."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.utils.formats import time_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from tariffs import models
from tariffs.admin.scope import page_of
from tariffs.admin.units import Unit, item_unit, price_unit
from tariffs.engine.blocks import block_labels, unit_of
from tariffs.engine.charge import Charge
from tariffs.engine.condition import Condition
from tariffs.engine.question import Question
from tariffs.engine.week import Week, season_extent, week_grids
from tariffs.engine.words import amount, describe_condition, describe_rule
from tariffs.store.reading import questions_of, tariff_of


@dataclass(frozen=True)
class Price:
    row: models.Block | models.Item
    address: str
    """Of the page that edits it."""
    label: str
    applies: str
    unit: Unit

    @property
    def key(self) -> str:
        return f"{self.row._meta.model_name}-{self.row.pk}"

    @property
    def figure(self) -> str:
        price = self.row.price
        if price is None:
            return ""
        return f"{price:.2f}" if self.unit.sign != "%" and price == round(price, 2) else f"{price:f}"


class Clause(NamedTuple):
    address: str
    text: str
    applies: str = ""


class Questions(dict[str, Question]):
    """A superseded version may name a question that has since been deleted, and must still be shown."""

    def __missing__(self, key: str) -> Question:
        return Question.model_construct(key=key, text=key, noun=key)


class Outline:
    def __init__(self, version: models.Version) -> None:
        self.version = version
        self.tariff = tariff_of(version)
        self.questions = Questions(questions_of(version.owning_coop))

    @cached_property
    def prices(self) -> list[Price]:
        prices = []
        for row, charge in zip(self.version.charges.prefetch_related("blocks"), self.tariff.charges, strict=True):
            unit = price_unit(charge.per, row.answer, charge.step, self.questions)
            labels = block_labels(charge, unit_of(charge, self.questions))
            blocks = zip(row.blocks.all(), labels, strict=True)
            prices += [Price(block, page_of(row), label, self._applies(charge), unit) for block, label in blocks]
        for item in self.version.items.all():
            prices.append(Price(item, page_of(item), item.label, _about(item), item_unit(one_time=item.one_time)))
        return prices

    def rules(self) -> list[Clause]:
        """The conditions are spelled out even where members are given a sentence of the co-op's own."""
        return [
            Clause(page_of(row), describe_rule(rule.model_copy(update={"reason": ""}), self.questions), rule.reason)
            for row, rule in zip(self.version.rules.all(), self.tariff.rules, strict=True)
        ]

    def terms(self) -> list[Clause]:
        pairs = zip(self.version.terms.all(), self.tariff.terms, strict=True)
        return [Clause(page_of(row), term.text, capfirst(self._only_with(term.when))) for row, term in pairs]

    def notes(self) -> list[Clause]:
        return [
            Clause(
                page_of(row),
                note.text,
                _listed([_("confirmed") if note.confirmed else _("not confirmed"), self._only_with(note.when)]),
            )
            for row, note in zip(self.version.notes.all(), self.tariff.notes, strict=True)
        ]

    def seasons(self) -> list[tuple[str, str]]:
        return [(season.name, season_extent(season)) for season in self.tariff.hours.seasons]

    @cached_property
    def weeks(self) -> list[Week]:
        return week_grids(self.tariff.hours)

    def seasons_not_drawn(self) -> list[tuple[str, str]]:
        return [season for season in self.seasons() if season not in ((w.title, w.extent) for w in self.weeks)]

    def windows(self) -> Iterator[tuple[str, str]]:
        for window in self.version.windows.select_related("period", "season"):
            times = _("%(start)s to %(end)s") % {"start": time_format(window.start), "end": time_format(window.end)}
            use = window.get_used_for_display() if window.used_for != "both" else ""
            yield window.period.name, _listed([times, window.get_days_display(), str(window.season or ""), use])

    def _applies(self, charge: Charge) -> str:
        effects = {"credit": _("a credit"), "payment": _("paid to the member"), "minimum": _("a minimum bill")}
        alternative = _("alternative “%(name)s”") % {"name": charge.alternative} if charge.alternative else ""
        first = charge.blocks[0]
        limit = first.up_to if len(charge.blocks) == 1 and not charge.step else None
        cap = _("up to %(size)s") % {"size": amount(limit, unit_of(charge, self.questions))} if limit else ""
        when = self._only_with(charge.when)
        meters = {"inside": _("a second meter, inside the first"), "beside": _("a second meter, beside the first")}
        events = _("in events of %(code)s") % {"code": charge.event_program} if charge.event_program else ""
        when = ", ".join(filter(None, [meters.get(charge.second_meter), events, when]))
        return _listed([effects.get(charge.effect, ""), charge.season, charge.period, cap, when, alternative])

    def _only_with(self, conditions: Iterable[Condition]) -> str:
        phrases = _("; and ").join(describe_condition(condition, self.questions) for condition in conditions)
        return _("for %(what)s") % {"what": phrases} if phrases else ""


def _listed(phrases: Iterable[str]) -> str:
    return capfirst(", ".join(filter(None, phrases)))


def _about(item: models.Item) -> str:
    kwh = _("%(kwh)s a month") % {"kwh": amount(item.kwh, "kWh")} if item.kwh else ""
    return _listed([kwh, _("no longer installed") if item.closed else ""])
