"""Billing determinants: the figures on a bill that an option is priced on, such as on-peak kWh and kW."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from tariffs.engine.calendar import Calendar, calendar
from tariffs.engine.charge import PER_KW, PER_KWH, Charge
from tariffs.engine.hours import Hours
from tariffs.engine.language import gettext as _
from tariffs.engine.load import UKWH_PER_KWH, Period, day_of
from tariffs.engine.meter import ALL_HOURS, Energy, Flow, Meter
from tariffs.engine.option import Option
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Tariff
from tariffs.engine.words import long_date

KWH, RECEIVED_KWH, KW = "kwh", "received_kwh", "kw"
_ONE_BILL_WIDENS = 2
"""The model's edges are for a year, over which odd months even out. One bill goes this many times as far."""
Figures = Mapping[str, Decimal]
"""By the key of their determinant."""


class BadFigure(Refusal):
    """A refusal that belongs beside one box."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class Determinant(NamedTuple):
    key: str
    label: str
    unit: str
    help: str = ""


class _Part(NamedTuple):
    """Some of a bill's kWh, as columns of its calendar. The part that takes what is left has no determinant."""

    determinant: Determinant | None
    columns: list[int]
    parts: Sequence[_Part] = ()


class Determinants:
    def __init__(self, option: Option, charges: Sequence[tuple[Tariff, Charge]], first: date, last: date) -> None:
        """`charges` are those that can be on the bill from `first` to `last`."""
        self._option, self._days = option, ((first, last),)
        self.splits: dict[tuple[Hours, str], list[_Part]] = {}
        """How the kWh of each total, `KWH` or `RECEIVED_KWH`, are cut up under each set of hours."""
        self.demands: dict[tuple[Hours, str], Determinant] = {}
        """By hours and period."""
        self._find_splits([(tariff, charge) for tariff, charge in charges if charge.per in PER_KWH])
        for tariff, charge in charges:
            self._find_demands(tariff, charge)
        self._has_exports = bool(option.buyer) or any(total == RECEIVED_KWH for _hours, total in self.splits)

    @property
    def needed(self) -> list[Determinant]:
        """Besides the bill's kWh."""
        exports = [self._exports(), *self._within(RECEIVED_KWH)] if self._has_exports else []
        return [*self._within(KWH), *sorted(self.demands.values(), key=lambda demand: demand.key != KW), *exports]

    def check(self, figures: Figures) -> None:
        """Refuses figures that cannot all be true."""
        for (_hours, total), parts in self.splits.items():
            if total not in figures and any(part.key in figures for part in _determinants_in(parts)):
                raise BadFigure(total, _("Type all the kWh sent out too."))
            _check_parts(figures.get(total, Decimal(0)), parts, figures)
        ((first, last),) = self._days
        for keys in self._demands_over_all_hours():
            if all(key in figures for key in keys):
                highest = max(keys, key=figures.__getitem__)
                if (figures[highest] + 1) * ((last - first).days + 1) * 24 < figures[KWH]:
                    raise BadFigure(highest, _("That is too few kW for this many kWh. Check both figures."))
        if KW not in figures:
            return
        for (_hours, period), demand in self.demands.items():
            if figures.get(demand.key, 0) > figures[KW] and period != self._option.schedule.demand.ratchet_period:
                raise BadFigure(demand.key, _("That is more than the highest demand. Check both figures."))

    def _demands_over_all_hours(self) -> Iterator[list[str]]:
        """The keys of each set of demands that between them cover every hour of the bill."""
        yield [KW]
        for hours in dict.fromkeys(hours for hours, period in self.demands if period):
            laid = calendar(hours, self._days, "demand")
            periods = sorted({cell.period for cell in laid.cells})
            if all((hours, period) in self.demands for period in periods):
                yield [self.demands[hours, period].key for period in periods]

    def _within(self, total: str) -> Iterator[Determinant]:
        for (_hours, split_total), parts in self.splits.items():
            if split_total == total:
                yield from _determinants_in(parts)

    def _exports(self) -> Determinant:
        if self._option.buyer and self._option.buyer.generation == "sell_all":
            return Determinant(RECEIVED_KWH, _("kWh sent out"), "kWh", _("All that your generator's own meter shows."))
        return Determinant(RECEIVED_KWH, _("kWh sent out"), "kWh", _("Your bill may say received or exported."))

    def _find_splits(self, charges: Sequence[tuple[Tariff, Charge]]) -> None:
        option = self._option
        nets = option.buyer is not None and option.buyer.generation == "net_metering"
        grouped: dict[tuple[Hours, str], list[tuple[Tariff, Charge]]] = {}
        for tariff, charge in charges:
            has_own_hours = tariff not in option.own and (tariff.hours.windows or tariff.hours.seasons)
            hours = tariff.hours if has_own_hours else option.hours
            grouped.setdefault((hours, KWH if charge.per == "kwh" else RECEIVED_KWH), []).append((tariff, charge))
            if nets and charge.per == "kwh" and tariff in option.own:
                # Exports are netted within each set of hours that is priced apart.
                grouped.setdefault((hours, RECEIVED_KWH), []).append((tariff, charge))
        for (hours, total), priced in grouped.items():
            rider = None if hours == option.hours else priced[0][0]
            self.splits[hours, total] = self._split(hours, total, [charge for _tariff, charge in priced], rider)

    def _split(self, hours: Hours, total: str, charges: Sequence[Charge], rider: Tariff | None) -> list[_Part]:
        """By time-of-day period, and each period by season where its price changes during the bill."""
        laid = calendar(hours, self._days, "energy")
        is_timed = any(charge.period and cell.is_in(charge.season, "") for charge in charges for cell in laid.cells)
        by_period: dict[str, list[int]] = {}
        for column, cell in enumerate(laid.cells):
            by_period.setdefault(cell.period if is_timed else "", []).append(column)
        *named, rest = sorted(by_period, key=lambda period: (period == hours.other_hours, period))
        prefix = [total, rider.code] if rider else [total]
        whose = _("By the hours of %(name)s.") % {"name": rider.name} if rider else ""
        parts = []
        for period in (*named, rest):
            label = (_("%(period)s kWh") if total == KWH else _("%(period)s kWh sent out")) % {"period": period}
            determinant = Determinant(_key(*prefix, period), label.strip(), "kWh", whose)
            seasons = _by_season(laid, by_period[period], charges, determinant)
            parts.append(_Part(determinant if period in named else None, by_period[period], seasons))
        return parts

    def _find_demands(self, tariff: Tariff, charge: Charge) -> None:
        periods = [charge.period] if charge.per in PER_KW else []
        if charge.above_period:
            periods.append(charge.above_period)
        if _turns_on_the_highest_demand(charge):
            periods.append("")
        metered = _("As metered, before any correction.") if self._option.schedule.demand.power_factor else ""
        for period in periods:
            if not period:
                self.demands[ALL_HOURS, ""] = Determinant(KW, _("Highest demand (kW)"), "kW", metered)
            elif period == self._option.schedule.demand.ratchet_period:
                label = _("%(period)s demand billed (kW)") % {"period": period}
                carried = _("As your bill shows it. It may have been set in an earlier month.")
                self.demands[tariff.hours, period] = Determinant(_key(KW, period), label, "kW", carried)
            elif len(calendar(tariff.hours, self._days, "demand").runs_of(period).start):
                is_the_schedules = tariff.hours == self._option.schedule.hours
                key = _key(KW, period) if is_the_schedules else _key(KW, tariff.code, period)
                label = _("%(period)s demand (kW)") % {"period": period}
                self.demands[tariff.hours, period] = Determinant(key, label, "kW", metered)


class StatedMeter(Meter):
    """One bill's figures as the member states them. Those left out follow a modelled load."""

    def __init__(self, best: Meter, edge: Meter, period: Period, determinants: Determinants, figures: Figures) -> None:
        """`edge` is the load at an edge of the model's range, or the best estimate again."""
        super().__init__(edge.load, [period])
        self._best, self._edge, self._determinants, self._figures = best, edge, determinants, figures

    def energy(self, hours: Hours, flow: Flow = "delivered") -> Energy:
        total = KWH if flow == "delivered" else RECEIVED_KWH
        cells = self._best.energy(hours, flow).cells
        # Stated kWh may fall where the model has none, so no weight is zero.
        best, edge = (meter.energy(hours, flow).ukwh[0] + 1.0 for meter in (self._best, self._edge))
        weights = [int(weight) + 1 for weight in best * (edge / best) ** _ONE_BILL_WIDENS]
        parts = self._determinants.splits.get((hours, total), ())
        whole = _Part(None, list(range(len(cells))), parts)
        shares = dict(self._share_out(_ukwh(self._figures.get(total, Decimal(0))), whole, weights))
        return Energy(cells, np.array([[shares[column] for column in whole.columns]], dtype=np.int64))

    def demand_kw(
        self, hours: Hours = ALL_HOURS, period: str = "", minutes: int = 15, on_the_clock: bool = False
    ) -> list[Decimal]:
        demands = self._determinants.demands
        stated = {place: self._figures[demand.key] for place, demand in demands.items() if demand.key in self._figures}
        place = (hours if period else ALL_HOURS, period)
        if place in stated:
            return [stated[place]]
        best, edge = (meter.demand_kw(hours, period, minutes, on_the_clock)[0] for meter in (self._best, self._edge))
        modelled_kw = round(best * (edge / best) ** _ONE_BILL_WIDENS, 1) if best else edge
        if period:
            return [min(modelled_kw, self._figures.get(KW, modelled_kw))]
        mean_kw = round(self._figures[KWH] / (self.periods[0].days * 24), 1)
        return [max(modelled_kw, mean_kw, *stated.values())]

    def _share_out(self, ukwh: int, whole: _Part, weights: Sequence[int]) -> Iterator[tuple[int, int]]:
        """Each column with its share."""
        if not whole.parts:
            yield from zip(whole.columns, _pro_rata(ukwh, [weights[column] for column in whole.columns]), strict=True)
            return
        least = [_ukwh(_least_kwh(part, self._figures)) for part in whole.parts]
        open_weights = [self._unstated_weight(part, weights) for part in whole.parts]
        for part, stated, share in zip(whole.parts, least, _pro_rata(ukwh - sum(least), open_weights), strict=True):
            yield from self._share_out(stated + share, part, weights)

    def _unstated_weight(self, part: _Part, weights: Sequence[int]) -> int:
        if part.determinant and part.determinant.key in self._figures:
            return 0
        if part.parts:
            return sum(self._unstated_weight(inner, weights) for inner in part.parts)
        return sum(weights[column] for column in part.columns)


def _key(*names: str) -> str:
    return ":".join("_".join(name.lower().split()) for name in names if name)


def _by_season(laid: Calendar, columns: Sequence[int], charges: Sequence[Charge], period: Determinant) -> list[_Part]:
    grouped: dict[tuple[str, ...], list[int]] = {}
    for column in columns:
        cell = laid.cells[column]
        seasons = {charge.season for charge in charges if charge.season and cell.is_in(charge.season, charge.period)}
        grouped.setdefault(tuple(sorted(seasons)), []).append(column)
    *named, rest = sorted(grouped, key=lambda seasons: not seasons)
    parts = []
    for names in named:
        runs = np.isin(laid.cell, grouped[names])
        first, last = day_of(int(laid.runs.start[runs].min())), day_of(int(laid.runs.end[runs].max()) - 1)
        label = _("%(figure)s, %(season)s part") % {"figure": period.label, "season": " ".join(names)}
        dates = _("The price changes during this bill. This part is from %(first)s to %(last)s.")
        dates %= {"first": long_date(first), "last": long_date(last)}
        parts.append(_Part(Determinant(_key(period.key, *names), label, "kWh", dates), grouped[names]))
    return [*parts, _Part(None, grouped[rest])] if parts else []


def _turns_on_the_highest_demand(charge: Charge) -> bool:
    return bool(
        charge.hours_use
        or charge.at_most_demand
        or any(block.up_to_per_kw for block in charge.blocks)
        or any(condition.is_about_demand for condition in charge.when)
        or charge.stand_in != "nothing"
    )


def _determinants_in(parts: Sequence[_Part]) -> Iterator[Determinant]:
    for part in parts:
        if part.determinant:
            yield part.determinant
        yield from _determinants_in(part.parts)


def _least_kwh(part: _Part, figures: Figures) -> Decimal:
    if part.determinant and part.determinant.key in figures:
        return figures[part.determinant.key]
    return sum((_least_kwh(inner, figures) for inner in part.parts), Decimal(0))


def _check_parts(most_kwh: Decimal, parts: Sequence[_Part], figures: Figures) -> None:
    if sum(_least_kwh(part, figures) for part in parts) > most_kwh:
        stated = [determinant.key for determinant in _determinants_in(parts) if determinant.key in figures]
        message = _("The parts come to more than the %(kwh)s kWh that they are part of. Check the figures.")
        raise BadFigure(max(stated, key=figures.__getitem__), message % {"kwh": f"{most_kwh:,}"})
    for part in parts:
        _check_parts(_least_kwh(part, figures), part.parts, figures)


def _ukwh(kwh: Decimal) -> int:
    return int(kwh * UKWH_PER_KWH)


def _pro_rata(total: int, weights: Sequence[int]) -> list[int]:
    """In whole numbers that keep the sum."""
    edges = [total * so_far // sum(weights) for so_far in accumulate(weights, initial=0)]
    return [after - before for before, after in pairwise(edges)]
