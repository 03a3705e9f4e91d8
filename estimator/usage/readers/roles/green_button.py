"""Green Button (ESPI) XML: follows the links from each block of readings to its unit, direction and meter."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from lxml import etree

from estimator.usage.readers.job import Job, Unusable, no_readings, not_electricity, skipped_commodity
from estimator.usage.readers.series import Channel, Flow, Series
from estimator.usage.readers.times.interval_blocks import read_blocks, texts_of
from estimator.usage.readers.unpacking.lifting import Run
from estimator.usage.readers.unpacking.markup import Element
from estimator.usage.readers.vocabulary import unit_in
from tariffs.engine.language import gettext as _

# The codes of ESPI's enumerations.
_WH, _WATTS = "72", "38"
_FLOWS = {"1": Flow.DELIVERED, "19": Flow.RECEIVED, "4": Flow.NET}
_RUNNING_TOTALS = ("1", "2", "3", "9")
_GAS_COMMODITIES, _WATER_COMMODITIES = ("7", "8"), ("9", "10", "11")
_GAS_UNITS, _WATER_UNITS = ("169", "119", "42", "132"), ("128", "129", "134")


@dataclass(eq=False)
class _Entry:
    """A resource and the links of the Atom entry around it."""

    element: Element
    own: str = ""
    up: str = ""
    related: set[str] = field(default_factory=set)

    def text(self, name: str) -> str:
        return (self.element.findtext(f".//{{*}}{name}") or "").strip()

    def owns(self, other: _Entry) -> bool:
        beneath = bool(self.own) and (other.own or other.up).startswith(self.own + "/")
        return beneath or bool({other.own, other.up} & self.related) or self.own in (other.related | {other.up}) - {""}


def read_green_button(root: Element, lifted: list[Run], job: Job) -> list[Series]:
    entries = _entries(root)
    points, kinds = entries["UsagePoint"], entries["ReadingType"]
    groups: dict[tuple[_Entry | None, _Entry | None, str], list[Element]] = {}
    owners: dict[str | Element, tuple[_Entry | None, _Entry | None, str]] = {}
    found: list[Series] = []
    skipped = []
    for block in entries["IntervalBlock"]:
        key = block.up or block.own or block.element
        if key not in owners:
            reading = _owner(block, entries["MeterReading"])
            point = _owner(reading or block, points)
            owners[key] = (_reading_type(reading or block, kinds), point, _meter_id(point, points))
        kind, point, meter = owners[key]
        # Duke Energy's blocks name their own service.
        service = "" if kinds else _stated(block.element, "serviceType")
        if service in ("gas", "water"):
            skipped.append(_("gas") if service == "gas" else _("water"))
        else:
            meter = meter or ("" if kinds else _stated(block.element, "servicePointId"))
            groups.setdefault((kind, point, meter), []).append(block.element)
    for (kind, point, meter), blocks in groups.items():
        if commodity := _other_commodity(kind, point):
            skipped.append(commodity)
        elif measure := _measure(kind, blocks[0], root, job):
            channel, kwh_per_unit = measure
            channel = replace(channel, meter=meter)
            texts = texts_of(blocks, lifted, job)
            found += read_blocks(texts, channel, kwh_per_unit, _time_parameters(point, entries), job)
    if not found:
        raise not_electricity(skipped[0]) if skipped else no_readings()
    for commodity in skipped:
        job.warn(skipped_commodity(commodity))
    return found


def _stated(block: Element, name: str) -> str:
    """A field of the `interval` that opens a block."""
    return (block[0].findtext(f"{{*}}{name}") or "").strip().lower() if len(block) else ""


def _meter_id(point: _Entry | None, points: list[_Entry]) -> str:
    if point is None:
        return ""
    if point.own:
        return point.own.replace("usagepoint/", "")
    return f"#{points.index(point)}" if len(points) > 1 else ""


def _entries(root: Element) -> dict[str, list[_Entry]]:
    names = ("UsagePoint", "MeterReading", "ReadingType", "IntervalBlock", "LocalTimeParameters")
    entries: dict[str, list[_Entry]] = {name: [] for name in names}
    links: dict[Element | None, _Entry] = {}
    for element in root.iter(*(f"{{*}}{name}" for name in names)):
        holder = next(element.iterancestors("{*}entry"), None)
        if holder not in links:
            links[holder] = _links(holder) if holder is not None else _Entry(element)
        entries[etree.QName(element).localname].append(replace(links[holder], element=element))
    return entries


def _links(holder: Element) -> _Entry:
    entry = _Entry(holder)
    for link in holder.iterchildren("{*}link"):
        # Some feeds mix full and relative addresses.
        address = re.sub(r"^.*/resource/", "", link.get("href", "").strip().lower()).strip("/")
        if link.get("rel") == "self":
            entry.own = address
        elif link.get("rel") == "up":
            entry.up = address
        elif address:
            entry.related.add(address)
    return entry


def _owner(entry: _Entry, candidates: list[_Entry]) -> _Entry | None:
    linked = [candidate for candidate in candidates if candidate.owns(entry)]
    return _nearest(entry, linked or candidates)


def _nearest(entry: _Entry, candidates: list[_Entry]) -> _Entry | None:
    """Where links do not settle it, a resource belongs to the last candidate before it in the file."""
    if len(candidates) < 2:
        return candidates[0] if candidates else None
    by_element = {candidate.element: candidate for candidate in candidates}
    for ancestor in (entry.element, *entry.element.iterancestors()):
        for sibling in ancestor.itersiblings(preceding=True):
            for element in sibling.iter(candidates[0].element.tag):
                if element in by_element:
                    return by_element[element]
    return candidates[0]


def _reading_type(reading: _Entry, kinds: list[_Entry]) -> _Entry | None:
    linked = [kind for kind in kinds if kind.own in reading.related] or [kind for kind in kinds if reading.owns(kind)]
    if linked or len(kinds) < 2:
        return next(iter(linked or kinds), None)
    if any(kind.own for kind in kinds) and reading.related:
        return None
    # With no links, each kind stands just after its MeterReading, or just before its blocks.
    if etree.QName(reading.element).localname == "MeterReading":
        root = reading.element.getroottree().getroot()
        readings = list(root.iter(reading.element.tag))
        return kinds[readings.index(reading.element)] if len(readings) == len(kinds) else None
    return _nearest(reading, kinds)


def _other_commodity(kind: _Entry | None, point: _Entry | None) -> str:
    service = (point.element.findtext(".//{*}ServiceCategory/{*}kind") or "").strip() if point else ""
    commodity, unit = (kind.text("commodity"), kind.text("uom")) if kind else ("", "")
    if service == "2" or commodity in _WATER_COMMODITIES or unit in _WATER_UNITS:
        return _("water")
    if service == "1" or commodity in _GAS_COMMODITIES or unit in _GAS_UNITS:
        return _("gas")
    return ""


def _measure(kind: _Entry | None, block: Element, root: Element, job: Job) -> tuple[Channel, float] | None:
    """What the values measure, and the kWh (or kW) in one of them. None for volts, vars and the like."""
    if kind is None or not kind.text("uom"):
        return _measure_without_type(block, root)
    if kind.text("uom") not in (_WH, _WATTS):
        job.warn(_("We skipped readings that are not energy, such as voltage or reactive power."))
        return None
    power_of_ten = kind.text("powerOfTenMultiplier") or "0"
    if not re.fullmatch(r"[-+]?\d", power_of_ten):
        raise Unusable(_("The unit of this file's readings makes no sense."))
    channel = Channel(
        flow=_FLOWS.get(kind.text("flowDirection"), Flow.UNKNOWN),
        power=kind.text("uom") == _WATTS,
        register=kind.text("accumulationBehaviour") in _RUNNING_TOTALS,
    )
    return channel, 10.0 ** (int(power_of_ten) - 3)


def _measure_without_type(block: Element, root: Element) -> tuple[Channel, float]:
    """Duke Energy's download has no ReadingType: the block names the unit, or else it is kWh."""
    stated = unit_in(block.findtext(".//{*}unitOfMeasure") or "")
    if stated and stated.commodity:
        raise not_electricity(_("gas") if stated.commodity == "gas" else _("water"))
    if stated and stated.scale:
        return Channel(power=stated.power), stated.scale
    if any("duke-energy" in f"{link.get('href')}{link.text}".lower() for link in root.iter("{*}link")):
        return Channel(), 1.0
    raise Unusable(_("This file does not say what unit its readings are in, so we cannot tell the kWh."))


def _time_parameters(point: _Entry | None, entries: dict[str, list[_Entry]]) -> tuple[int, bool] | None:
    """The standard offset in minutes and whether daylight saving is kept, if the file gives a zone."""
    zones = entries["LocalTimeParameters"]
    zone = next((zone for zone in zones if point and zone.own in point.related), zones[0] if zones else None)
    if zone is None or not re.fullmatch(r"[-+]?\d{1,5}", zone.text("tzOffset")):
        return None
    minutes = int(zone.text("tzOffset")) // 60
    saving = zone.text("dstOffset") not in ("", "0") and zone.text("dstStartRule").upper() != "FFFFFFFF"
    if minutes > 0 and zone.text("dstStartRule").upper() == "360E2000":
        minutes = -minutes  # North America's rule, so the sign was left off.
    return (minutes, saving) if 0 < abs(minutes) <= 14 * 60 else None
