"""A result as spreadsheet rows: the advice, a year on each rate, then every line of every bill."""

from __future__ import annotations

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _

from estimator.models import Estimate, MemberLink
from estimator.pages.results import Row, ShownAdvice
from estimator.spreadsheet import Cell
from tariffs.engine.words import long_date


def result_rows(estimate: Estimate | MemberLink, query: QueryDict | None = None) -> Iterator[list[Cell]]:
    shown = ShownAdvice.of(estimate, query)
    rows = [row for row in shown.options if row.option.leads or row.recommended or row.current]
    yield [_("Co-op"), estimate.coop.name]
    yield [_("Reference"), estimate.reference]
    yield [_("Rates as of"), shown.advice.as_of]
    yield [_("We delete our copy on"), timezone.localdate(estimate.expires_at, ZoneInfo(estimate.coop.time_zone))]
    if shown.is_sample:
        yield [_("Sample"), _("The usage is made up, and no real meter is behind it.")]
    for each in shown.what_ifs:
        yield [_("What if"), each.title, each.description]
    if shown.change:
        yield [_("What it changes"), shown.change.headline]
    yield [_("Advice"), shown.advice.headline, shown.advice.certainty]
    yield from _parts(shown)
    yield from _catch(shown)
    for offer in shown.advice.if_eligible:
        yield [_("If it applies"), offer.text]
    for note in (*shown.other_doubts, *shown.notes):
        yield [_("Note"), note]
    at_todays_rates = _("Past usage priced at today's rates (as of %(day)s), not what you were billed.")
    priced_at: list[Cell] = [at_todays_rates % {"day": long_date(shown.advice.as_of)}]
    yield []
    yield priced_at
    yield from _years(rows)
    yield []
    yield priced_at
    yield from _lines(rows)


def _parts(shown: ShownAdvice) -> Iterator[list[Cell]]:
    if shown.programs.boxes and (part := shown.programs.rate_part):
        yield [_("The rate's own saving"), part.name, part.saving]
    for box in shown.programs.boxes:
        if box.is_ticked:
            yield [_("Program"), box.part.name, box.part.saving, box.asks]
        else:
            yield [_("Program left out"), box.part.name]


def _catch(shown: ShownAdvice) -> Iterator[list[Cell]]:
    row = shown.catch_row
    if row and row.option.catch:
        yield [_("The catch"), row.option.name, row.option.catch.text]
        for price in row.option.catch.prices:
            yield [_("Price"), price.label, price.price, price.unit, price.hours, price.season]
    for terms in (*shown.catch_terms.values(), *(box.terms for box in shown.programs.boxes if box.is_ticked)):
        for term in terms:
            yield [_("Term"), term.code, term.text]


def _years(rows: list[Row]) -> Iterator[list[Cell]]:
    costs = [_("Dollars a year"), _("Low"), _("High"), _("Saving")]
    marks = [_("Estimate"), _("At most"), _("Recommended"), _("Now")]
    yield [_("Rate"), _("Riders"), _("Name"), *costs, *marks, _("Why")]
    for row in rows:
        option = row.option
        yield [
            *_named(row),
            option.name,
            option.total,
            option.low,
            option.high,
            option.saving,
            *map(_yes_or_no, (option.estimated, option.at_most, row.recommended, row.current)),
            option.why.text if option.why else None,
        ]


def _lines(rows: list[Row]) -> Iterator[list[Cell]]:
    of_a_line = [_("Line"), _("Quantity"), _("Unit"), _("Price"), _("Dollars"), _("Source")]
    yield [_("Rate"), _("Riders"), _("From"), _("To"), *of_a_line, _("Estimate")]
    for row in rows:
        for bill in row.option.bills:
            for line in bill.lines:
                figures: list[Cell] = [line.label, line.quantity, line.unit, line.price, line.amount, line.source]
                yield [*_named(row), bill.start, bill.end, *figures, _yes_or_no(bill.estimated)]


def _named(row: Row) -> list[str]:
    return [row.option.schedule, " + ".join(row.option.rider_names)]


def _yes_or_no(holds: bool) -> str:
    return _("yes") if holds else _("no")
