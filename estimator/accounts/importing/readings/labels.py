"""What a row's unit, channel, direction and status say of its readings."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from estimator.accounts.importing.cells import Cells, plain
from estimator.accounts.importing.layout import Layout, WrongLayout, label_key
from estimator.accounts.importing.report import PassedOver, Report
from estimator.accounts.importing.table import Block, Table
from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.roles.quality import Quality, quality_of
from estimator.usage.readers.series import Flow
from estimator.usage.readers.vocabulary import UNITS, flow_in, says, unit_in
from tariffs.engine.load import Integers

_MOST_ASKED = 20
_CHOSEN = {"delivered": Flow.DELIVERED, "received": Flow.RECEIVED, "net": Flow.NET}
_LETTERS = {"d": Flow.DELIVERED, "f": Flow.DELIVERED, "r": Flow.RECEIVED}
_TOTAL = rf"{words.REGISTER}|reg|cum|summation|dial"
_LABELS = ("unit", "channel", "direction", "kind")


class Meaning(NamedTuple):
    flow: Flow = Flow.UNKNOWN
    kwh_per_unit: float = 0
    """0 where the row names no unit."""
    is_total: bool = False
    left_out: str = ""
    """Why the row is passed over, if it is."""


class Labels:
    """Reads one file's labels, and gathers the channels that nothing explains."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.unsettled: set[str] = set()

    def of_rows(self, cells: Cells, block: Block) -> tuple[Integers, list[Meaning]]:
        """For each row, the place of its meaning among the block's distinct ones; and those."""
        places = np.zeros(len(block.rows), dtype=np.int64)
        keys = [key for key in _LABELS if key in self._layout.columns]
        for key in keys:
            codes, texts = cells.distinct(block, key)
            places = pd.factorize(places * len(texts) + codes)[0]
        firsts = np.unique(places, return_index=True)[1] if keys else [0]
        return places, [self.meaning(**{key: plain(cells.texts(block, key)[row]) for key in keys}) for row in firsts]

    def meaning(self, unit: str = "", channel: str = "", direction: str | None = None, kind: str = "") -> Meaning:
        described = f"{unit} | {channel} | {kind}"
        stated = unit_in(unit) if unit else unit_in(f"{channel} | {kind}")
        coded = channel or direction or ""
        name = coded or kind or unit
        chosen = self._layout.channels.get(label_key(name), "")
        if chosen == "ignore":
            return Meaning(left_out=PassedOver(_("Passed over: its channel is set to be ignored.")))
        if cause := _not_wanted(described, stated, is_unit_given=bool(unit)):
            return Meaning(left_out=cause)
        flows = (_LETTERS.get((direction or channel).lower()), *map(flow_in, (direction or "", channel, unit, kind)))
        flow = _CHOSEN.get(chosen) or next((flow for flow in flows if flow and flow != Flow.UNKNOWN), Flow.UNKNOWN)
        if flow == Flow.PRODUCED:
            return Meaning(
                left_out=PassedOver(_("Passed over: it is what a generator made, and not what crossed the meter."))
            )
        if flow == Flow.UNKNOWN and direction == "" and not channel:
            return Meaning(left_out=_("The row does not say whether its energy was delivered or received."))
        if flow in (Flow.UNKNOWN, Flow.GENERATED):
            if flow == Flow.GENERATED or not words.names_the_whole(re.sub(rf"(?i)\b(?:{_TOTAL})\b", "", coded)):
                self.ask_about(name)
            flow = Flow.UNKNOWN
        is_total = says(f"{unit} | {kind}", _TOTAL) or (says(channel, _TOTAL) and not re.search(r"\d", channel))
        return Meaning(flow, stated.scale if stated else 0, is_total)

    def ask_about(self, channel: str) -> None:
        if len(self.unsettled) < _MOST_ASKED:
            self.unsettled.add(label_key(channel))

    def check_settled(self, report: Report) -> None:
        """Once every row is read, and before any is stored."""
        if self.unsettled == {"1"} and "delivered" not in self._layout.channels.values():
            report.notes.append(_("Channel 1 was taken as energy delivered. If it is not, say so (--channel)."))
        elif self.unsettled:
            message = _(
                "The file does not say what these channels measure: %(channels)s. Choose for each, as in "
                "--channel %(first)s=CHOICE. The choices are delivered, received, net and ignore."
            )
            names = sorted(self.unsettled)
            wrong = WrongLayout(message % {"channels": ", ".join(names), "first": names[0]})
            channels = self._layout.channels | dict.fromkeys(names, "")
            wrong.layout = self._layout.model_copy(update={"channels": channels})
            raise wrong


def open_labels(table: Table, layout: Layout) -> tuple[list[str], list[str]]:
    """The channels and flags to ask about: those chosen before, and any near the top that we cannot read."""
    labels = Labels(layout)
    status = layout.columns.get("status", "")
    flags = set()
    for row in table.sample:
        labels.meaning(**{key: plain(row.get(layout.columns[key], "")) for key in _LABELS if key in layout.columns})
        if quality_of(flag := _flag_in(row.get(status, "")), status) in (Quality.UNKNOWN, Quality.PERHAPS_MISSING):
            flags.add(label_key(flag))
    return sorted({*layout.channels, *labels.unsettled}), sorted({*layout.flags, *sorted(flags)[:_MOST_ASKED]})


def _not_wanted(described: str, unit: words.Unit | None, *, is_unit_given: bool) -> str:
    if unit and unit.commodity:
        return PassedOver(_("Passed over: it is gas or water."))
    if (unit and unit.power) or (not unit and says(described, "demand")):
        return PassedOver(_("Passed over: it is demand in kW, and not energy."))
    if (unit and not unit.scale) or (is_unit_given and not unit):
        return PassedOver(_("Passed over: its unit is not kWh or Wh, but one such as kVARh or volts."))
    if says(described, f"{words.PART}|tou"):
        return PassedOver(_("Passed over: it is a total for one time of day."))
    return ""


def kwh_per_unit(heading: str, layout: Layout) -> float:
    unit = unit_in(heading) or UNITS[layout.setting("unit")]
    if unit.power or not unit.scale:
        raise WrongLayout(_('The column "%(heading)s" is not in kWh or Wh.') % {"heading": heading})
    return unit.scale


def _flag_in(cell: str) -> str:
    """N/A and NULL are blanks in other columns. As flags they may mean that the reading is missing."""
    return plain(cell) or cell.strip().strip("-")


def qualities(texts: np.ndarray, heading: str, flags: Mapping[str, str]) -> Integers:
    """The `Quality` of each cell of a column of flags."""
    places, distinct = pd.factorize(texts)
    found = []
    for text in map(_flag_in, distinct):
        chosen = flags.get(label_key(text))
        found.append(Quality[chosen.upper()] if chosen else quality_of(text, heading))
    return np.array(found, dtype=np.int64)[places]


def row_qualities(cells: Cells, block: Block) -> Integers:
    """The worst that any of a row's own flags says."""
    layout = cells.layout
    worst = np.zeros(len(block.rows), dtype=np.int64)
    for key in layout.columns.keys() & {"status", "estimated", "kind", "remark"}:
        found = qualities(cells.texts(block, key), layout.columns[key], layout.flags)
        if key != "status":
            places, texts = cells.distinct(block, key)
            found[np.array([not plain(text) for text in texts])[places]] = Quality.GOOD
        if key in ("kind", "remark"):
            found[found == Quality.UNKNOWN] = Quality.GOOD
        worst = np.maximum(worst, found)
    return worst
