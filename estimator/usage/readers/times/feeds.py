"""Groups a Green Button feed's blocks into series, and finds the clock of each meter."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from estimator.usage.readers.job import Job
from estimator.usage.readers.limits import MAX_SECTIONS, MAX_SERIES, enforce
from estimator.usage.readers.times.epochs import EpochClock, Zone, clock_of
from estimator.usage.readers.times.feed_links import Links, Resource
from estimator.usage.readers.times.feed_pieces import Piece, Tags, series_of_pieces
from estimator.usage.readers.times.interval_blocks import Readings, readings_in, readings_of, stated_in
from estimator.usage.readers.unpacking.files import Feed
from tariffs.engine.language import gettext as _


@dataclass(frozen=True, eq=False)
class TimedSeries:
    """Values are in the unit of `tags.uom`, with the multiplier applied."""

    tags: Tags
    readings: Readings
    """Each has a time and an amount, and was metered or estimated."""
    others: Readings
    """Forecasts and the like, and readings with no time or no amount."""
    clock: EpochClock
    interval_seconds: int
    """The ReadingType's intervalLength, or 0."""


class TimedFeed(NamedTuple):
    series: list[TimedSeries]
    is_dukes: bool
    """Duke Energy's download names no unit, and is in kWh."""


class _Source(NamedTuple):
    """What the blocks of one piece have in common."""

    meter_reading: Resource | None
    reading_type: Resource | None
    point: Resource | None
    stated: Tags


def time_feed(feed: Feed, job: Job) -> TimedFeed:
    """No reading is dropped or warned of here, since only the next step knows which series are electricity."""
    links = Links(feed.root)
    pieces = series_of_pieces([piece for piece in _pieces(links, feed, job) if len(piece.readings)])
    pieces += _summaries(links)
    clocks = _clocks(pieces, job)
    series = []
    for tags, readings, _zone, interval_seconds in pieces:
        real = readings.real
        series.append(
            TimedSeries(tags, readings.take(real), readings.take(~real), clocks[tags.meter], interval_seconds)
        )
    addresses = (f"{link.get('href')}{link.text}".lower() for link in feed.root.iter("{*}link"))
    is_dukes = any(not piece.tags.uom for piece in pieces) and any("duke-energy" in address for address in addresses)
    return TimedFeed(series, is_dukes)


def _pieces(links: Links, feed: Feed, job: Job) -> Iterator[Piece]:
    blocks_by_source: dict[_Source, list[Resource]] = {}
    for block in links.blocks:
        meter_reading = links.meter_reading_of(block)
        holder = meter_reading or block
        stated = Tags() if links.has_types else _stated_tags(block)
        source = _Source(meter_reading, links.type_of(holder), links.point_of(holder), stated)
        blocks_by_source.setdefault(source, []).append(block)
        enforce(len(blocks_by_source), MAX_SECTIONS, _("sections"))
    for source, blocks in blocks_by_source.items():
        fields = _fields(source.reading_type)
        length = _code(fields.get("intervalLength", ""))
        elements = [block.element for block in blocks]
        readings, zone = readings_of(elements, feed.lifted, length, fields.get("defaultQuality", ""), job)
        tags = _tags(fields, source.point, links)
        if not tags.uom:
            tags = replace(
                tags,
                meter=tags.meter or source.stated.meter,
                service=tags.service or source.stated.service,
                uom=stated_in(elements[0], "unitOfMeasure").lower(),
            )
        elif (multiplier := _multiplier(fields.get("powerOfTenMultiplier", ""))) is None:
            tags = replace(tags, uom="?")
        else:
            readings = replace(readings, value=readings.value * multiplier)
        seconds = int(length) if length.isdecimal() and len(length) < 10 else 0
        yield Piece(tags, readings, _stated_zone(links.zone_of(source.point)) or zone, seconds)


def _stated_tags(block: Resource) -> Tags:
    """Duke Energy's blocks name their own meter, service and unit."""
    meter, service, unit = (
        stated_in(block.element, name).lower() for name in ("servicePointId", "serviceType", "unitOfMeasure")
    )
    return Tags(meter=meter, service=service, uom=unit)


def _fields(resource: Resource | None) -> dict[str, str]:
    children = () if resource is None else resource.element.iterdescendants()
    return {child.tag.rpartition("}")[2]: (child.text or "").strip() for child in children}


def _code(text: str) -> str:
    return text.lower().lstrip("+0")


def _tags(fields: dict[str, str], point: Resource | None, links: Links) -> Tags:
    codes = {name: _code(text) for name, text in fields.items()}
    return Tags(
        meter=links.meter_id(point),
        service=_code(point.text("ServiceCategory", "kind")) if point else "",
        commodity=codes.get("commodity", ""),
        uom=codes.get("uom", ""),
        kind=codes.get("kind", ""),
        flow_direction=codes.get("flowDirection", ""),
        accumulation=codes.get("accumulationBehaviour") or codes.get("accumulationBehavior", ""),
        qualifier=codes.get("dataQualifier", ""),
        phase=codes.get("phase", ""),
        tou=codes.get("tou", ""),
        tier=codes.get("consumptionTier", ""),
        cpp=codes.get("cpp", ""),
    )


def _multiplier(power_of_ten: str) -> float | None:
    return 10.0 ** int(power_of_ten or 0) if re.fullmatch(r"([-+]?(\d|12))?", power_of_ten) else None


def _stated_zone(parameters: Resource | None) -> Zone | None:
    if parameters is None or not re.fullmatch(r"[-+]?\d{1,5}", parameters.text("tzOffset")):
        return None
    minutes = int(parameters.text("tzOffset")) // 60
    rule = parameters.text("dstStartRule").upper()
    saving = parameters.text("dstOffset") not in ("", "0") and rule != "FFFFFFFF"
    if minutes > 0 and rule == "360E2000":
        minutes = -minutes  # North America's rule, so the sign was left off.
    return (minutes, saving) if 0 < abs(minutes) <= 14 * 60 else None


def _summaries(links: Links) -> Iterator[Piece]:
    """Each bill's own total. A later summary of a billing period corrects an earlier one."""
    enforce(len(links.summaries), MAX_SECTIONS, _("sections"))
    bills: dict[tuple[Tags, Zone | None], dict[str, tuple[str, str, str, float]]] = {}
    for summary in links.summaries:
        value, uom, power_of_ten = (
            summary.text("overallConsumptionLastPeriod", name) for name in ("value", "uom", "powerOfTenMultiplier")
        )
        start, duration = summary.text("billingPeriod", "start"), summary.text("billingPeriod", "duration")
        multiplier = _multiplier(power_of_ten)
        if value and start and _code(duration).isdecimal() and multiplier is not None:
            point = links.point_of(summary)
            tags = _tags({"uom": uom, "commodity": summary.text("commodity")}, point, links)
            by_start = bills.setdefault((replace(tags, is_summary=True), _stated_zone(links.zone_of(point))), {})
            by_start[start] = (duration, value, summary.text("qualityOfReading"), multiplier)
    enforce(len(bills), MAX_SERIES, _("series of readings"))
    for (tags, zone), by_start in bills.items():
        durations, values, qualities, multipliers = map(list, zip(*by_start.values(), strict=True))
        readings = readings_in({"start": list(by_start), "duration": durations, "value": values, "quality": qualities})
        yield Piece(tags, replace(readings, value=readings.value * np.array(multipliers)), zone)


def _clocks(pieces: list[Piece], job: Job) -> dict[str, EpochClock]:
    """A meter's series share the clock of its longest, so that sparse exports or peaks stay beside their hours."""
    clocks = {}
    for piece in sorted(pieces, key=lambda piece: (piece.tags.is_summary, -np.count_nonzero(piece.readings.usable))):
        if piece.tags.meter in clocks:
            continue
        readings = piece.readings.take(piece.readings.usable)
        if len(readings):
            clocks[piece.tags.meter] = clock_of(readings.written, readings.minutes, piece.zone, job.time_zone)
        else:
            clocks[piece.tags.meter] = EpochClock(job.time_zone, piece.zone, is_local=False)
    return clocks
