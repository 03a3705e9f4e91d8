"""From a member's usage to billing periods and loads that the engine can price."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial

from estimator.usage.model.assumptions import Account, factors_of, read_account
from estimator.usage.model.demand import WINDOWS, Peaks, metered_peak_kw
from estimator.usage.model.figures import LoadModel, bundled_model
from estimator.usage.netting import with_hidden_energy
from estimator.usage.notes import assumed_demand_notes, demand_note, net_note, reconstruction_notes
from estimator.usage.periods import Stretch, given_periods, whole_periods, year_of_periods
from estimator.usage.pieces import rows_between
from estimator.usage.reconstruction import BEST, EVENING_AND_NIGHT, HIGH_AND_LOW, Edge, Reconstruction
from estimator.usage.timeline import Timeline
from estimator.usage.usage import Usage
from tariffs.engine.answers import Answers
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, Load, Period
from tariffs.engine.meter import STATED_DEMAND_MINUTES, Meter
from tariffs.engine.refusal import Refusal


@dataclass(frozen=True)
class Span:
    periods: tuple[Period, ...]
    load: Load
    """The best estimate."""
    variants: tuple[Load, ...] = ()
    """Loads at the edges of the plausible range, on the same intervals. Empty when the usage settles everything."""
    energy_notes: tuple[str, ...] = ()
    demand_notes: tuple[str, ...] = ()
    """These matter only where a rate charges for demand."""
    whole_bills_of_year: int | None = None
    """Where the periods are a year: how many of the twelve have their own readings."""

    @cached_property
    def meters(self) -> tuple[Meter, ...]:
        """Of the best estimate, then of each variant. They keep what they measure, for any rates and answers."""
        return tuple(Meter(load, self.periods) for load in (self.load, *self.variants))

    @property
    def notes(self) -> tuple[str, ...]:
        return self.energy_notes + self.demand_notes


def whole_bills(
    usage: Usage, time_zone: str, read_day: int | None, answers: Answers, model: LoadModel | None = None
) -> Span:
    """Every whole billing period."""
    timeline = Timeline(usage, time_zone)
    return _span(timeline, whole_periods(timeline, read_day), answers, model or bundled_model())


def latest_year(
    usage: Usage, time_zone: str, read_day: int | None, answers: Answers, model: LoadModel | None = None
) -> Span:
    """Twelve billing periods: the latest whole ones, and any others estimated."""
    timeline = Timeline(usage, time_zone)
    stretches = year_of_periods(timeline, read_day)
    span = _span(timeline, stretches, answers, model or bundled_model())
    return replace(span, whole_bills_of_year=sum(stretch.is_whole for stretch in stretches))


def billed_periods(
    periods: Sequence[tuple[date, date]],
    usage: Usage,
    time_zone: str,
    read_day: int | None,
    answers: Answers,
    model: LoadModel | None = None,
) -> Span:
    """The whole ones among bills given by their first and last days, which leave no use for a read day."""
    timeline = Timeline(usage, time_zone)
    return _span(timeline, given_periods(timeline, periods), answers, model or bundled_model())


def _span(timeline: Timeline, stretches: list[Stretch], answers: Answers, model: LoadModel) -> Span:
    if not stretches:
        raise Refusal(
            _(
                "This usage does not cover one whole billing period. Bring at least one full month with no days"
                " missing, or type the kWh from your bills. A full year gives the best advice."
            )
        )
    if timeline.is_net is None or not any(stretch.period.net_only for stretch in stretches):
        return _span_of_both_flows(timeline, stretches, answers, model)
    usages = (with_hidden_energy(timeline.usage, timeline.is_net, answers, side) for side in (0, 1, -1))
    best, most, least = (
        _span_of_both_flows(timeline.with_amounts_of(usage), stretches, answers, model) for usage in usages
    )
    # More hidden energy raises some bills and lowers others, so each amount is tried at every edge.
    variants = (*(most.variants or (most.load,)), *(least.variants or (least.load,)))
    return replace(best, variants=variants, energy_notes=(*best.energy_notes, net_note()))


def _span_of_both_flows(timeline: Timeline, stretches: list[Stretch], answers: Answers, model: LoadModel) -> Span:
    periods = tuple(stretch.period for stretch in stretches)
    is_measured = not any(period.has_unmeasured_readings for period in periods)
    windows = tuple(
        window for window in WINDOWS if not is_measured or any(window % period.resolution_minutes for period in periods)
    )
    account = read_account(answers, model)
    usage, rows = timeline.usage, rows_between(timeline, stretches[0].start, stretches[-1].end)
    minutes = usage.minutes[rows]
    is_unbroken = minutes.sum() == timeline.end[rows.stop - 1] - usage.start[rows.start]
    if is_measured and is_unbroken and minutes.max() <= HOUR and not any(period.filled for period in periods):
        columns = (usage.start, usage.minutes, usage.offset, usage.delivered_ukwh, usage.received_ukwh)
        start, minutes, offset, delivered, received = (column[rows] for column in columns)
        return _as_metered(periods, Load(start, minutes, offset, delivered, received), windows, account, model)
    return _reconstructed(periods, Reconstruction(timeline, stretches, account, model), windows)


def _hides_peaks(periods: tuple[Period, ...]) -> list[int]:
    """The lengths of the interval readings that are too long to show demand."""
    lengths = {period.resolution_minutes for period in periods}
    return [minutes for minutes in sorted(lengths) if STATED_DEMAND_MINUTES < minutes <= HOUR]


def _as_metered(
    periods: tuple[Period, ...], load: Load, windows: tuple[int, ...], account: Account, model: LoadModel
) -> Span:
    def at(edge: int) -> Load:
        peak_kw = partial(metered_peak_kw, load, factors=factors_of(account, model), edge=edge)
        return replace(load, peak_kw=Peaks(windows, peak_kw))

    if too_long := _hides_peaks(periods):
        return Span(periods, at(0), (at(1), at(-1)), demand_notes=(demand_note(too_long[-1]),))
    return Span(periods, at(0))


def _reconstructed(periods: tuple[Period, ...], built: Reconstruction, windows: tuple[int, ...]) -> Span:
    demand_notes = assumed_demand_notes(built)
    edges: tuple[Edge, ...] = ()
    if too_long := _hides_peaks(periods):
        demand_notes.append(demand_note(too_long[-1]))
    if built.billed_minutes(built.shaped):
        edges = HIGH_AND_LOW + EVENING_AND_NIGHT
    elif too_long or any(not stretch.is_whole or stretch.period.has_unmeasured_readings for stretch in built.stretches):
        edges = HIGH_AND_LOW
    variants = tuple(built.load(edge, windows) for edge in edges)
    energy_notes = tuple(reconstruction_notes(built))
    return Span(periods, built.load(BEST, windows), variants, energy_notes, tuple(demand_notes))
