"""Prices options for one account. Each schedule and rider is priced once, however many options it is in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate

from tariffs.engine.answers import Answers
from tariffs.engine.blanks import Blank
from tariffs.engine.book import Rates
from tariffs.engine.carried import banked_notes, carry_dollars, opening_credit_note, ratchet_notes
from tariffs.engine.facts import Facts
from tariffs.engine.lights import Light
from tariffs.engine.line import NO_DOLLARS, Bill, total_of
from tariffs.engine.meter import Meter
from tariffs.engine.option import Option
from tariffs.engine.quantities import Quantities
from tariffs.engine.sheet import Sheet, joined, price_sheet, top_up
from tariffs.engine.tariff import Note, Tariff
from tariffs.engine.totals import Closing


@dataclass(frozen=True)
class Priced:
    option: Option
    tariffs: tuple[Tariff, ...]
    """The schedule and every rider on the bills, chosen or not. The schedule has any notes on these bills too."""
    bills: list[Bill]
    total: Decimal
    at_most: bool
    meter: Meter
    """What was billed: under sell-all, the whole load."""
    billed_kwh: list[Decimal]
    blanks: Sequence[Blank] = ()
    carried_notes: Sequence[Note] = ()
    """What was assumed of the bills before and after these. They are among the schedule's notes too."""


class Pricer:
    def __init__(
        self, rates: Rates, meter: Meter, answers: Answers, lights: Sequence[Light] = (), settled: bool = False
    ) -> None:
        """`settled` is for a year of bills: banked credit and a ratchet's history come from a year just like it."""
        self.rates = rates
        self._settled = settled
        self.facts = Facts(answers, meter)
        self.closing = Closing(rates, answers, lights)
        self._options: dict[tuple[str, ...], Priced] = {}
        self._priced: dict[tuple[str, ...], tuple[Quantities, dict[str, Sheet]]] = {}

    def price(self, option: Option) -> Priced:
        """Eligible or not. Raises NotPriced where the book lacks a price."""
        if option.codes not in self._options:
            self._options[option.codes] = self._price(option)
        return self._options[option.codes]

    def _price(self, option: Option) -> Priced:
        riders = self._riders_on(option)
        quantities, sheets = self._sheets(option, riders)
        own, *others = sheets
        at_most = any(sheet.at_most for sheet in sheets)
        facts = quantities.facts
        incomplete = any(
            note.kind == "missing" and not note.confirmed and facts.all_hold(note.when)
            for note in option.schedule.notes
        )
        billed_kwh = quantities.energy.total_kwh()
        estimated = set(quantities.energy.draw_on_last_year).union(*(sheet.estimated for sheet in sheets))
        theirs = joined([sheet.lines for sheet in others], len(billed_kwh))
        has_credits = any(charge.effect == "credit" for rider in riders for charge in rider.charges)
        minimums = zip(*own.minimums, [self.closing.contract_minimum] * len(billed_kwh), strict=True)
        bills = []
        for index, period in enumerate(quantities.periods):
            lines, on_top = list(own.lines[index]), theirs[index]
            if has_credits:
                lines += [line for line in on_top if line.kind == "credit"]
                on_top = [line for line in on_top if line.kind != "credit"]
            held = [line for line in lines if line.kind != "payment"]
            lines += top_up(total_of(held), next(minimums)) + on_top
            lines += self.closing.last_lines(lines, option.schedule.code, billed_kwh[index])
            is_unmetered = period.filled or period.supposed or period.utility_estimated
            is_estimated = at_most or incomplete or is_unmetered or index in estimated
            bills.append(Bill(period, lines, total_of(lines), is_estimated))
        if option.buyer and option.buyer.carry_forward == "dollars":
            bills = list(carry_dollars(bills, option.buyer, self._settled))
        total = sum((bill.total for bill in bills), NO_DOLLARS)
        schedule = option.schedule
        if notes := self._carried_notes(option, quantities, bills):
            schedule = schedule.model_copy(update={"notes": (*schedule.notes, *notes)})
        tariffs = (schedule, *option.own[1:], *riders)
        blanks = [blank for sheet in sheets for blank in sheet.blanks]
        return Priced(option, tariffs, bills, total, at_most, quantities.meter, billed_kwh, blanks, notes)

    def _carried_notes(self, option: Option, quantities: Quantities, bills: Sequence[Bill]) -> list[Note]:
        notes = ratchet_notes(option.schedule, quantities.unseen_ratchet_kw, self._settled)
        notes += quantities.notes(option.tariffs)
        if not option.buyer or option.buyer.carry_forward == "nothing":
            return notes
        if not self._settled:
            return notes + banked_notes(bills, quantities.energy.banked_kwh)
        moves = (line.amount for bill in bills for line in bill.lines if line.kind == "carried")
        spends_before_it_banks = any(balance < 0 for balance in accumulate(moves))
        if spends_before_it_banks or quantities.energy.draw_on_last_year:
            notes.append(opening_credit_note())
        return notes

    def _riders_on(self, option: Option) -> list[Tariff]:
        """Those with lines of their own: the chosen ones and those on every bill, in the book's order."""
        facts = self.facts.on(option.schedule)
        chosen = {rider.code for rider in option.riders if not rider.changes_hours}
        return [
            rider
            for rider in self.rates.of_kind("rider")
            if (not facts.unmet_rules(rider) if rider.offer == "always" else rider.code in chosen)
        ]

    def _sheets(self, option: Option, riders: Sequence[Tariff]) -> tuple[Quantities, list[Sheet]]:
        key = (*(tariff.code for tariff in option.own), option.buyer.code if option.buyer else "")
        if key not in self._priced:
            quantities = Quantities(option, self.facts.on(option.schedule), self._settled)
            self._priced[key] = (quantities, {"": price_sheet(option.own, quantities)})
        quantities, sheets = self._priced[key]
        for rider in riders:
            if rider.code not in sheets:
                sheets[rider.code] = price_sheet([rider], quantities, sheets[""])
        return quantities, [sheets[""], *(sheets[rider.code] for rider in riders)]
