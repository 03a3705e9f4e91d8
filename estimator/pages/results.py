"""A finished estimate, arranged for the result parts in templates/parts/."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.http import Http404, QueryDict
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from estimator.advice.result import Advice, Outlook, Pick, PricedBill, PricedOption, ShownTerm
from estimator.advice.rounding import whole, whole_gap
from estimator.models import Estimate, MemberLink
from estimator.pages.charts import BarChart, bills_chart, middle
from estimator.pages.patterns import Gauge, ShownPatterns, gauge
from estimator.pages.programs import Programs, left_out_in
from estimator.pages.what_ifs import ShownChange, show_chosen, show_offers
from estimator.usage.what_ifs.plans import WhatIfs

BINDING_TERMS = ("minimum_term", "exit_fee", "one_time", "enrolment", "give_up")
_MOST_LEAD_WORDS = 55
"""What fits on a phone's first screen with the verdict and the dollars."""
_MOST_LEAD_WORDS_WITH_PROGRAMS = 25
"""Their boxes take words too, and the whole page has 400."""
HELD_BACK_BY = {
    "too_close": gettext_lazy("Too close to call"),
    "fees": gettext_lazy("Saves less than the fees"),
    "ends": gettext_lazy("Does not last the year"),
    "new_rates": gettext_lazy("New rates undo the saving"),
    "missing_price": gettext_lazy("May save nothing"),
    "unanswered": gettext_lazy("Depends on what you left blank"),
    "may_be_closed": gettext_lazy("May not be open to you"),
}
"""Why an option that looks cheaper is not advised, in the headline's own words."""
TermsByRider = dict[str, list[ShownTerm]]
"""By the rider's name. The schedule's own terms are under an empty name."""


@dataclass(frozen=True)
class Row:
    option: PricedOption
    url: str
    recommended: bool
    current: bool
    scale_dollars: float
    """The yearly cost that fills a row's bar."""
    outlook: Outlook | None = None

    @property
    def full_name(self) -> str:
        option = self.option
        named = zip((option.name, *option.rider_names), (option.schedule, *option.riders), strict=True)
        return " + ".join(f"{name} ({code})" for name, code in named)

    @property
    def saving(self) -> Decimal:
        """The current option's shown total less this one's."""
        return whole_gap(self.option.total + (self.option.saving or 0), self.option.total)

    @property
    def coming_year_saving(self) -> Decimal:
        total = self.option.coming_year_total or 0
        return whole_gap(total + (self.option.coming_year_saving or Decimal(0)), Decimal(total))

    @property
    def spans_zero(self) -> bool:
        return (self.option.saving_low or 0) < 0 < (self.option.saving_high or 0)

    @property
    def held_back_by(self) -> str:
        return str(HELD_BACK_BY.get(self.outlook or "", ""))

    @property
    def terms(self) -> TermsByRider:
        return self._by_rider(self.option.terms)

    @property
    def terms_beside(self) -> TermsByRider:
        return self._by_rider(term for term in self.option.terms if self._is_beside(term))

    @property
    def terms_below(self) -> TermsByRider:
        return self._by_rider(term for term in self.option.terms if not self._is_beside(term))

    @property
    def unconfirmed(self) -> bool:
        return any(flag.kind == "unconfirmed" for flag in self.option.flags)

    @property
    def lacks_a_price(self) -> bool:
        return any(flag.kind == "missing" for flag in self.option.flags)

    @property
    def has_range(self) -> bool:
        return whole(self.option.low) != whole(self.option.high)

    @property
    def gauge(self) -> Gauge | None:
        return gauge(self.option.why)

    @property
    def bar_percent(self) -> dict[str, float]:
        ends = {"total": self.option.total, "low": self.option.low, "high": self.option.high}
        return {name: max(100 * float(dollars) / self.scale_dollars, 0) for name, dollars in ends.items()}

    def terms_of(self, codes: Collection[str], kinds: Collection[str] = BINDING_TERMS) -> TermsByRider:
        return self._by_rider(term for term in self.option.terms if term.code in codes and term.kind in kinds)

    def _is_beside(self, term: ShownTerm) -> bool:
        """The same riders come with most schedules, so only the recommended row spells out their terms."""
        in_view = self.recommended or term.code == self.option.schedule or term.amount is not None
        return (in_view and term.kind in BINDING_TERMS) or (self.recommended and term.kind == "minimum")

    def _by_rider(self, terms: Iterable[ShownTerm]) -> TermsByRider:
        names = {self.option.schedule: "", **dict(zip(self.option.riders, self.option.rider_names, strict=True))}
        grouped: TermsByRider = {}
        for term in terms:
            grouped.setdefault(names.get(term.code, term.code), []).append(term)
        return grouped


@dataclass(frozen=True)
class Months:
    """One option's bills, or two side by side."""

    chart: BarChart
    lines: list[tuple[PricedBill, ...]]
    other: PricedOption | None
    """The one that is held against the current option."""
    dearer: list[tuple[date, Decimal]]
    """The middle day of each bill that is higher on `other`, and by how many dollars."""


class ShownAdvice:
    def __init__(
        self, advice: Advice, what_ifs: WhatIfs, url: str, *, is_sample: bool, query: QueryDict | None = None
    ) -> None:
        """`url` is the page that shows it, with each option's page beneath. `query` may leave programs out."""
        self.programs = Programs(advice, left_out_in(query) if query else None)
        advice, self.query = self.programs.advice, self.programs.query
        self.advice, self.url, self.is_sample = advice, url, is_sample
        options = list(advice.options)
        if not any(_same(option, advice.current) for option in options):
            options.append(advice.current)
        scale_dollars = max(1.0, *(float(option.high) for option in options))
        self.options = [
            Row(
                option=option,
                url=f"{url}option/{number}/",
                recommended=_same(option, advice.recommended),
                current=_same(option, advice.current) and not advice.current_unknown,
                scale_dollars=scale_dollars,
                outlook=option.outlook or _outlook_by_saving(option, advice),
            )
            for number, option in enumerate(options)
        ]
        self.rows = [row for row in self.options[: len(advice.options)] if row.option.leads]
        self.recommended = next(row for row in self.options if row.recommended)
        self.current = next(row for row in self.options if _same(row.option, advice.current))
        self.notes = list(dict.fromkeys(advice.notes + advice.usage.warnings))
        self.what_ifs = show_chosen(what_ifs, advice)
        self.offers = show_offers(what_ifs, advice)
        self.change = ShownChange(what_ifs, advice, advice.what_if) if advice.what_if else None

    @classmethod
    def of(cls, kept: Estimate | MemberLink, query: QueryDict | None = None) -> ShownAdvice:
        if isinstance(kept, Estimate):
            page, is_sample = "member:result", kept.upload.is_sample
        else:
            page, is_sample = "member:link", kept.is_demo
        url = reverse(page, args=[kept.token])
        return cls(kept.advice, kept.request.what_ifs, url, is_sample=is_sample, query=query)

    def row(self, number: int) -> Row:
        if number >= len(self.options):
            raise Http404
        return self.options[number]

    def page_of(self, number: int) -> dict[str, Any]:
        """What parts/option_bills.html takes."""
        row = self.row(number)
        mixes = [other for other in self.options if other.option.schedule == row.option.schedule]
        months = self.against_current(row)
        return {"shown": self, "row": row, "months": months, "mixes": mixes, "can_ask": self.can_ask_for(row)}

    def can_ask_for(self, row: Row) -> bool:
        """A what-if's rates may be open only to an account that the member does not have yet."""
        return (not row.current or self.advice.current_unpriced) and not self.what_ifs

    @property
    def headline(self) -> str:
        """A what-if leads with what the change does, and only then with the rate."""
        return self.change.headline if self.change else self.advice.headline

    @property
    def promises_the_coming_year(self) -> bool:
        advice, coming = self.advice, self.recommended.option.coming_year_saving
        return advice.verdict == "switch" and not advice.must_move and coming is not None and coming < advice.saving

    @property
    def promised_saving(self) -> Decimal:
        """What the headline says a switch saves: the lesser of today's figure and the coming year's."""
        advice, row = self.advice, self.recommended
        if advice.verdict != "switch" or advice.current_unpriced:
            return Decimal(0)
        if self.promises_the_coming_year:
            return max(row.coming_year_saving, Decimal(0))
        # A result that was stored without a catch has a headline that rounds the saving by itself.
        return max(row.saving if row.option.catch else whole(advice.saving), Decimal(0))

    @property
    def shows_coming_year_totals(self) -> bool:
        return self.promises_the_coming_year and self.recommended.option.coming_year_total is not None

    @property
    def lead(self) -> str:
        """The largest doubt, and as many of the next as fit."""
        advice, lead = self.advice, ""
        most_words = _MOST_LEAD_WORDS_WITH_PROGRAMS if self.programs.boxes else _MOST_LEAD_WORDS
        for doubt in advice.doubts:
            before, found, _after = advice.certainty.partition(doubt.text)
            if found and lead and len((before + found).split()) > most_words:
                return lead
            lead = before + found if found else lead
        return advice.certainty

    @property
    def rest_of_lead(self) -> str:
        return self.advice.certainty.removeprefix(self.lead).strip()

    @cached_property
    def catch_row(self) -> Row | None:
        """The rate whose catch the member needs: the one to take, the one too close to call, or their own."""
        best = self.recommended
        if self._new_codes(best):
            return best
        close = next((row for row in self.rows if row.held_back_by), None)
        if close and self.advice.verdict == "too_close":
            return close
        return best if best.option.catch and best.option.catch.prices else None

    @property
    def catch_terms(self) -> TermsByRider:
        """Those that would be new. A program with a box of its own has its terms there."""
        row = self.catch_row
        if row is None:
            return {}
        return row.terms_of(self._new_codes(row) if row.recommended else [row.option.schedule])

    @property
    def catch_has_no_term(self) -> bool:
        row = self.catch_row
        if row is None or row.option.schedule not in self._new_codes(row):
            return False
        return not any(term.kind in ("minimum_term", "exit_fee") for term in row.option.terms)

    @property
    def program_terms(self) -> TermsByRider:
        return {box.part.name: box.terms for box in self.programs.boxes if box.terms}

    @property
    def leaving_terms(self) -> TermsByRider:
        """Of the schedule that the switch would end."""
        schedule = self.current.option.schedule
        if schedule == self.recommended.option.schedule or self.advice.current_unpriced:
            return {}
        return self.current.terms_of([schedule], ("minimum_term", "exit_fee", "enrolment"))

    @property
    def riders_kept(self) -> list[str]:
        return self._held_riders(kept=True)

    @property
    def riders_lost(self) -> list[str]:
        return self._held_riders(kept=False)

    def _held_riders(self, *, kept: bool) -> list[str]:
        if self.advice.current_unknown or self.recommended.current:
            return []
        now, advised = self.current.option, self.recommended.option.riders
        return [name for code, name in zip(now.riders, now.rider_names, strict=True) if (code in advised) == kept]

    def _new_codes(self, row: Row) -> set[str]:
        """What the member would take on, but for the programs that have boxes."""
        codes = {row.option.schedule, *row.option.riders} - {box.part.code for box in self.programs.boxes}
        if self.advice.current_unknown or self.advice.current_unpriced:
            return codes
        held = set(self.current.option.riders)
        if self.advice.what_if:
            # With new panels, even the current option has a rider that the member has yet to take.
            held &= set(self.advice.what_if.before.riders)
        return codes - {self.current.option.schedule, *held}

    @property
    def would_gain_from_a_file(self) -> bool:
        return self.advice.usage.interval_minutes is None and any(row.outlook == "too_close" for row in self.rows)

    @property
    def other_doubts(self) -> list[str]:
        """Those that neither the lead nor the notes give. The notes have the rates' age and dates in full."""
        advice = self.advice
        texts = (doubt.text for doubt in advice.doubts if doubt.kind not in ("old_rates", "current_rate"))
        return [text for text in texts if text not in advice.certainty and text not in self.notes]

    @property
    def advice_changed(self) -> bool:
        return self.advice.what_if is not None and not _same(self.advice.what_if.before, self.advice.recommended)

    @property
    def what_ifs_add(self) -> Decimal | None:
        """Dollars a year, with the advised option taken on both sides."""
        return self.change.added if self.change else None

    @cached_property
    def patterns(self) -> ShownPatterns | None:
        if not (patterns := self.advice.patterns):
            return None
        names = {row.option.schedule: row.option.name for row in self.options}
        return ShownPatterns(patterns, names.get(patterns.schedule or "", ""))

    @cached_property
    def months(self) -> Months:
        """The recommended option against the current one or, where they are one, against its closest rival."""
        if not self.recommended.current or self.advice.current_unpriced:
            return self.against_current(self.recommended)
        rivals = [row for row in self.rows if not row.current]
        return _months([self.current, *rivals[:1]])

    def against_current(self, row: Row) -> Months:
        is_alone = row.current or self.advice.current_unknown or self.advice.current_unpriced
        return _months([row] if is_alone else [row, self.current])


def _same(one: Pick, other: Pick) -> bool:
    return one.schedule == other.schedule and set(one.riders) == set(other.riders)


def _outlook_by_saving(option: PricedOption, advice: Advice) -> Outlook | None:
    """For a result that was stored without one."""
    if option.saving is None or option.current:
        return None
    if _same(option, advice.recommended):
        return "pays"
    if option.saving <= 0:
        return "costs_more"
    return "too_close" if advice.verdict == "too_close" else "not_judged"


def _months(rows: list[Row]) -> Months:
    chart = bills_chart({_short_name(row): row.option for row in rows})
    lines = list(zip(*(row.option.bills for row in rows), strict=True))
    if len(rows) == 1:
        return Months(chart, lines, None, [])
    other, current = (row.option for row in sorted(rows, key=lambda row: row.current))
    pairs = zip(other.bills, current.bills, strict=True)
    dearer = [(middle(new.start, new.end), new.total - now.total) for new, now in pairs if new.total > now.total]
    return Months(chart, lines, other, dearer)


def _short_name(row: Row) -> str:
    if row.current:
        return _("Now")
    return _("Recommended") if row.recommended else row.option.name
