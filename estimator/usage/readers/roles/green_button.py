"""Green Button (ESPI) XML: says what each series of a feed measures, and accounts for those that are not usage."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from estimator.usage.readers.clock import LONGEST_DAY
from estimator.usage.readers.job import Job, Unusable, no_readings, not_electricity, skipped_commodity
from estimator.usage.readers.roles import feed_ledger
from estimator.usage.readers.roles.feed_flows import Tagged, plain_series
from estimator.usage.readers.roles.reading_types import Meaning, Measure, measure_of, part_names
from estimator.usage.readers.series import Channel, Kind, Series, tidy
from estimator.usage.readers.times.feeds import TimedFeed, TimedSeries, time_feed
from estimator.usage.readers.times.interval_blocks import Readings
from estimator.usage.readers.unpacking.files import Feed
from estimator.usage.readers.unpacking.lifting import Run
from estimator.usage.readers.unpacking.markup import Element
from estimator.usage.readers.vocabulary import KWH
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR
from tariffs.engine.refusal import Refusal

_COST_UNITS_PER_DOLLAR = 100_000
_NOT_USAGE = (Meaning.OTHER_COMMODITY, Meaning.OTHER_QUANTITY, Meaning.NO_UNIT, Meaning.STATISTIC)


def read_green_button(root: Element, lifted: list[Run], job: Job) -> list[Series]:
    """The energy and demand in a feed."""
    found = series_of_feed(time_feed(Feed(root, lifted), job), job)
    return [series for series in found if series.channel.kind is Kind.ENERGY]


def series_of_feed(timed: TimedFeed, job: Job) -> list[Series]:
    """A feed's energy, demand, billed totals and costs. Whatever else it holds goes in the ledger as unused."""
    measures = [_measure(source, timed) for source in timed.series]
    by_meter: dict[str, list[Tagged]] = {}
    billed: list[Tagged] = []
    costs: list[Series] = []
    for number, (source, measure) in enumerate(zip(timed.series, measures, strict=True), 1):
        parts = part_names(source.tags)
        words = [_("billed totals") if source.tags.is_summary else "", *feed_ledger.words_for(measure), *parts.values()]
        label = feed_ledger.label_of(number, words)
        if measure.meaning in _NOT_USAGE:
            _leave_out(source, measure, label, job)
            continue
        feed_ledger.warn_of_other_readings(label, source.others, measure, job)
        if not len(source.readings):
            if not np.isfinite(source.others.value).any():
                feed_ledger.note_unused(label, "not_energy", None, _("It has no amounts."), job)
            continue
        series = _series(source, measure, label, job)
        tagged = Tagged(series, measure.meaning, number, parts)
        if source.tags.is_summary:
            billed.append(tagged)
        else:
            by_meter.setdefault(source.tags.meter, []).append(tagged)
            costs += _costs(source, replace(series.channel, label=feed_ledger.label_of(number, [*words, _("cost")])))
    if billed and all(tagged.meaning is Meaning.PEAK for meter in by_meter.values() for tagged in meter):
        job.warn(_("This file gives no readings of energy that we can use, so we used the total of each bill."))
        for bills in billed:
            by_meter.setdefault(bills.series.channel.meter, []).append(bills)
        billed = []
    found = [series for meter in by_meter.values() for series in plain_series(meter, job)]
    if not found:
        raise _refusal(measures, timed)
    for measure in measures:
        if measure.commodity:
            job.warn(skipped_commodity(measure.commodity))
    totals = [replace(bills.series, channel=replace(bills.series.channel, kind=Kind.STATED_TOTAL)) for bills in billed]
    return found + totals + costs


def _measure(source: TimedSeries, timed: TimedFeed) -> Measure:
    measure = measure_of(source.tags, KWH if timed.is_dukes else None)
    channel = measure.channel
    if measure.meaning is Meaning.PEAK and not channel.power:
        # The most energy in one interval gives the demand, if the interval is short enough to be a demand's.
        minutes = source.interval_seconds / 60 or source.readings.minutes.max(initial=0)
        if not 0 < minutes <= HOUR:
            return replace(measure, meaning=Meaning.STATISTIC)
        return replace(measure, channel=replace(channel, power=True), scale=measure.scale * HOUR / minutes)
    if measure.meaning is Meaning.USAGE and channel.power and _are_moments(source.readings):
        return replace(measure, meaning=Meaning.PEAK, channel=replace(channel, part=False))
    return measure


def _are_moments(readings: Readings) -> bool:
    """A few minutes' kW in each bill is its peak, though no dataQualifier says so."""
    if not len(readings) or readings.minutes.max() > HOUR:
        return False
    steps = np.diff(np.unique(readings.written))
    return not len(steps) or bool(np.median(steps) > LONGEST_DAY)


def _series(source: TimedSeries, measure: Measure, label: str, job: Job) -> Series:
    readings, tags = source.readings, source.tags
    if source.clock.assumption:
        job.warn(source.clock.assumption)
    series = readings.series(replace(measure.channel, label=label), readings.value * measure.scale, source.clock)
    if measure.meaning is Meaning.PEAK:
        return tidy(replace(series, minutes=np.maximum(series.minutes, 1)), job, sparse=True)
    readings.refuse_if_under_a_minute()
    if series.estimated is not None and (np.diff(series.start) <= 0).any():
        # Of two readings of one time the later is kept, and that should be the meter's own.
        series = series.take(np.argsort(~series.estimated, kind="stable"))
    return tidy(series, job, sparse=bool(tags.tou or tags.tier or tags.cpp or tags.is_summary))


def _costs(source: TimedSeries, channel: Channel) -> list[Series]:
    """Costs only serve to check the energy, so a fault in them is no reason to refuse or to warn."""
    priced = source.readings.take(np.isfinite(source.readings.cost))
    if not priced.cost.any():
        return []
    money = Channel(flow=channel.flow, meter=channel.meter, part=channel.part, label=channel.label, kind=Kind.MONEY)
    try:
        series = priced.series(money, priced.cost / _COST_UNITS_PER_DOLLAR, source.clock)
        return [tidy(series, Job(source.clock.time_zone, {}), sparse=len(priced) < len(source.readings))]
    except Unusable:
        return []


def _leave_out(source: TimedSeries, measure: Measure, label: str, job: Job) -> None:
    readings = Readings.joined([source.readings, source.others])
    if measure.meaning is Meaning.OTHER_COMMODITY:
        feed_ledger.note_unused(label, "not_energy", None, _("It is not electricity."), job)
    elif measure.meaning is Meaning.OTHER_QUANTITY:
        feed_ledger.note_unused(label, "not_energy", None, _("Its unit is not one of real energy."), job)
        job.warn(_("We skipped readings that are not energy, such as voltage or reactive power."))
    elif measure.meaning is Meaning.NO_UNIT:
        reason = _("Its amounts add up to %(total)s, in a unit that the file does not give or that we do not know.")
        total = feed_ledger.show_total(feed_ledger.total_of(readings.value))
        feed_ledger.warn_unused(label, None, reason % {"total": total}, job)
    else:
        reason = _("It gives a figure such as a minimum, a limit or a loss, and not the energy used.")
        feed_ledger.warn_unused(label, feed_ledger.kwh_of(readings, measure), reason, job)


def _refusal(measures: list[Measure], timed: TimedFeed) -> Refusal:
    """Why a feed gave nothing, beginning with what comes nearest to usage."""
    meanings = {measure.meaning for measure in measures}
    if Meaning.NO_UNIT in meanings:
        return Unusable(_("This file does not say what unit its readings are in, so we cannot tell the kWh."))
    for source, measure in zip(timed.series, measures, strict=True):
        if measure.meaning not in _NOT_USAGE and source.others.usable.any():
            return Unusable(_("This file holds only forecasts, or amounts marked as invalid or adjusted."))
    if Meaning.PEAK in meanings or Meaning.STATISTIC in meanings:
        return Unusable(_("This file gives figures such as the highest demand (kW), but not the energy used (kWh)."))
    commodities = [measure.commodity for measure in measures if measure.commodity]
    return not_electricity(commodities[0]) if commodities else no_readings()
