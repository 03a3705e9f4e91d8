"""Follows a Green Button feed's links from each block of readings to its ReadingType, usage point and time zone."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import accumulate

from estimator.usage.readers.unpacking.markup import Element

_NAMES = ("UsagePoint", "MeterReading", "ReadingType", "IntervalBlock", "LocalTimeParameters", "UsageSummary")
_OLD_SUMMARY = "ElectricPowerUsageSummary"
_DEEPEST_ADDRESS = 30


@dataclass(eq=False)
class Resource:
    """An ESPI element, and the links of the Atom entry around it."""

    element: Element
    place: int = 0
    """Its order in the file."""
    own: str = ""
    up: str = ""
    related: set[str] = field(default_factory=set)

    def text(self, *path: str) -> str:
        steps = "/".join(f"{{*}}{name}" for name in path)
        return (self.element.findtext(f".//{steps}") or "").strip()


class _Index:
    """Resources of one name by their links. A feed may have a MeterReading for each day, too many to search."""

    def __init__(self, resources: list[Resource]) -> None:
        self.resources = resources
        self._by_own: dict[str, list[Resource]] = {}
        self._by_related: dict[str, list[Resource]] = {}
        for resource in resources:
            if resource.own:
                self._by_own.setdefault(resource.own, []).append(resource)
            for address in resource.related:
                self._by_related.setdefault(address, []).append(resource)

    def at(self, addresses: Iterable[str]) -> list[list[Resource]]:
        return [self._by_own[address] for address in addresses if address in self._by_own]

    def linked_to(self, other: Resource) -> list[list[Resource]]:
        """Those that `other` stands beneath; failing that, those that point to it or that it points to."""
        steps = (other.own or other.up).split("/", _DEEPEST_ADDRESS)[:-1]
        if above := self.at(accumulate(steps, "{}/{}".format)):
            return above
        pointing = [self._by_related[address] for address in (other.own, other.up) if address in self._by_related]
        return pointing + self.at([other.up, *other.related])

    def owner_of(self, other: Resource) -> Resource | None:
        if len(self.resources) < 2:
            return self.resources[0] if self.resources else None
        return _nearest(other, self.linked_to(other) or [self.resources])


class Links:
    """The resources of one feed, and which belongs to which."""

    def __init__(self, root: Element) -> None:
        resources = _resources(root)
        self.blocks = resources["IntervalBlock"]
        self.summaries = resources["UsageSummary"]
        self.has_types = bool(resources["ReadingType"])
        self._points = _Index(resources["UsagePoint"])
        self._meter_readings = _Index(resources["MeterReading"])
        self._types = _Index(resources["ReadingType"])
        self._zones = _Index(resources["LocalTimeParameters"])
        self._type_by_holder: dict[Resource, Resource] = {}
        holders = self._meter_readings if self._meter_readings.resources else _Index(self.blocks)
        for reading_type in self._types.resources:
            for linked in holders.linked_to(reading_type):
                self._type_by_holder.setdefault(_nearest(reading_type, [linked]), reading_type)

    def meter_reading_of(self, block: Resource) -> Resource | None:
        return self._meter_readings.owner_of(block)

    def point_of(self, resource: Resource) -> Resource | None:
        return self._points.owner_of(resource)

    def type_of(self, holder: Resource) -> Resource | None:
        """The ReadingType of a MeterReading, or of a block in a feed that has none."""
        types, meter_readings = self._types.resources, self._meter_readings.resources
        if len(types) < 2:
            return types[0] if types else None
        if named := self._types.at(holder.related):
            return _first(named)
        if holder in self._type_by_holder:
            return self._type_by_holder[holder]
        if holder.related and types[0].own:
            return None
        # With no links, each type stands just after its MeterReading, or just before its blocks.
        if not meter_readings:
            return _nearest(holder, [types])
        return types[_count_before(holder, meter_readings)] if len(meter_readings) == len(types) else None

    def zone_of(self, point: Resource | None) -> Resource | None:
        if point and (named := self._zones.at(point.related)):
            return _first(named)
        return self._zones.resources[0] if self._zones.resources else None

    def meter_id(self, point: Resource | None) -> str:
        if point is None:
            return ""
        if point.own:
            return point.own.replace("usagepoint/", "")
        points = self._points.resources
        return f"#{_count_before(point, points)}" if len(points) > 1 else ""


def _resources(root: Element) -> dict[str, list[Resource]]:
    resources: dict[str, list[Resource]] = {name: [] for name in _NAMES}
    entries: dict[Element | None, Resource] = {None: Resource(root)}
    for place, element in enumerate(root.iter(*(f"{{*}}{name}" for name in (*_NAMES, _OLD_SUMMARY)))):
        entry = next(element.iterancestors("{*}entry"), None)
        if entry is not None and entry not in entries:
            entries[entry] = _with_links(entry)
        name = element.tag.rpartition("}")[2].replace(_OLD_SUMMARY, "UsageSummary")
        resources[name].append(replace(entries[entry], element=element, place=place))
    return resources


def _with_links(entry: Element) -> Resource:
    resource = Resource(entry)
    for link in entry.iterchildren("{*}link"):
        # Some feeds mix full and relative addresses.
        address = re.sub(r"^.*/resource/", "", link.get("href", "").strip().lower()).strip("/")
        if link.get("rel") == "self":
            resource.own = address
        elif link.get("rel") == "up":
            resource.up = address
        elif address:
            resource.related.add(address)
    return resource


def _place(resource: Resource) -> int:
    return resource.place


def _count_before(resource: Resource, others: list[Resource]) -> int:
    return bisect_left(others, resource.place, key=_place)


def _first(candidates: list[list[Resource]]) -> Resource:
    return min((group[0] for group in candidates), key=_place)


def _nearest(resource: Resource, candidates: list[list[Resource]]) -> Resource:
    """Where links do not settle it, a resource belongs to the last candidate before it in the file."""
    before = [group[count - 1] for group in candidates if (count := _count_before(resource, group))]
    return max(before, key=_place) if before else _first(candidates)
