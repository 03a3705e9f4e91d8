"""From what a meter's dials showed, in this file and earlier ones, to the energy between each read and the next."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.importing.meter_history import MeterHistory
from estimator.accounts.importing.readings.multipliers import Multipliers
from estimator.accounts.importing.readings.stored import StoredMeter
from estimator.accounts.importing.report import Report
from estimator.usage.readers.clock import SHORTEST_DAY, midnights, nearest_midnight, zone_offsets
from estimator.usage.readers.roles.rises import top_of_dials
from estimator.usage.readers.series import Channel, Series
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, UKWH_PER_KWH, Integers, day_of

_DELIVERED, _RECEIVED, _NET = range(3)
_READ = np.dtype(
    [("register", "u1"), ("at", "<i4"), ("ukwh", "<i8"), ("multiplier", "<f8"), ("is_estimated", "?"), ("row", "<i8")]
)
"""`at` is a real minute. `row` is 0 for a read from an earlier file, and the stored form is an array of these."""
_READS_KEPT = 62
_MOST_DAYS_SPREAD = 7
_MOST_DAYS_BETWEEN = 70
_MOST_USUAL_KW = 25
_MOST_KW_OF_A_FIRST_RISE = 250
_FAR_FROM_MIDNIGHT = 3 * HOUR


class Registers:
    def __init__(self, time_zone: str, history: MeterHistory, multipliers: Multipliers, report: Report) -> None:
        self._zone = time_zone
        self._history = history
        self._multipliers = multipliers
        self._report = report

    def add(self, meter: StoredMeter, earlier: bytes, readings: np.ndarray) -> bytes:
        """Lays their rises over the meter's usage, and gives the reads to keep for next time."""
        stored = np.frombuffer(earlier, _READ)
        given = self._reads(readings)
        if _mixes_registers(given):
            cause = _(
                "Most times have several different reads. Choose the column that tells them apart as the channel."
            )
            self._report.skip(cause, np.unique(readings["row"]))
            return earlier
        rises = {}
        kept = []
        for register in (_DELIVERED, _RECEIVED, _NET):
            new, old = given[given["register"] == register], stored[stored["register"] == register]
            reads = self._merged(old, new) if len(new) else old
            kept.append(reads[-_READS_KEPT:])
            # Reads were dropped from before the oldest that is kept, so an older one is no neighbour of it.
            if len(new) and len(old) == _READS_KEPT and new["at"].max() < old["at"][0]:
                reads = reads[reads["row"] > 0]
            if len(new) and (series := self._rises(meter, reads)):
                rises[register] = _where_none_is_finer(series, meter)
        net = rises.get(_NET)
        delivered, received = rises.get(_DELIVERED), rises.get(_RECEIVED)
        if net and not delivered:
            delivered = replace(net, amount=np.maximum(net.amount, 0))
            received = replace(net, amount=np.maximum(-net.amount, 0))
        if len(self._history.lay(meter, delivered, received, is_net=bool(net) and _DELIVERED not in rises)):
            cause = _("The energy received has no reading of energy delivered beside it.")
            self._report.doubt(cause, np.unique(given["row"][given["register"] == _RECEIVED]))
        reads = np.concatenate(kept)
        reads["row"] = 0
        return reads.tobytes()

    def _reads(self, readings: np.ndarray) -> np.ndarray:
        is_net = readings["is_net"]
        delivered, received = readings["delivered_kwh"], readings["received_kwh"]
        columns = (np.where(is_net, np.nan, delivered), np.where(is_net, np.nan, received), delivered - received)
        found = []
        for register, kwh in enumerate(columns):
            is_given = ~np.isnan(kwh) & (is_net == (register == _NET))
            rows = readings[is_given]
            reads = np.zeros(len(rows), _READ)
            if len(rows):
                reads["register"] = register
                reads["ukwh"] = np.rint(kwh[is_given] * UKWH_PER_KWH)
                reads["at"] = self._history.placed(rows["read_at"], rows["offset"], reads["ukwh"])[0]
                for name in ("multiplier", "is_estimated", "row"):
                    reads[name] = rows[name]
            found.append(reads)
        return np.concatenate(found)

    def _merged(self, old: np.ndarray, new: np.ndarray) -> np.ndarray:
        """In order. Of reads at one time, the file's last is kept."""
        reads = np.concatenate((old, new))
        reads = reads[np.argsort(reads["at"], kind="stable")]
        is_replaced = np.diff(reads["at"]) == 0
        differs = is_replaced & (np.diff(reads["ukwh"]) != 0) & (reads["row"][:-1] > 0)
        cause = _("An earlier row gives the same meter and time. Check which is right.")
        self._report.doubt(cause, reads["row"][1:][differs])
        return reads[np.append(~is_replaced, True)]

    def _rises(self, meter: StoredMeter, reads: np.ndarray) -> Series | None:
        if len(reads) < 2:
            return None
        is_net = reads["register"][0] == _NET
        # A new read can show up the one before it as a slip, so the steps just before it are taken again.
        since = reads["at"][max(int(np.argmax(reads["row"] > 0)) - 2, 0)]
        rows = reads["row"][reads["row"] > 0]
        minutes = _spacing(reads["at"][reads["at"] >= since])
        if not is_net:
            is_slip = _slips(reads["ukwh"])
            cause = _("The read is out of line with those on both sides of it, so we went by them.")
            self._report.doubt(cause, reads["row"][is_slip & (reads["row"] > 0)])
            reads = reads[~is_slip]
        reads, edges = self._on_edges(reads, minutes)
        spans = np.diff(edges)
        ukwh, is_known = _steps(reads["ukwh"], spans, is_net=is_net)
        is_near = spans <= (_MOST_DAYS_BETWEEN if minutes == MINUTES_PER_DAY else _MOST_DAYS_SPREAD) * MINUTES_PER_DAY
        ends = reads["row"][1:]
        cause = _(
            "The read falls or leaps, as when a meter is reset or changed, so the time before it is a gap. "
            "If the dials run backward with solar, map their column as net."
        )
        self._report.doubt(cause, ends[~is_known & (ends > 0)])
        cause = _("The read is too long after the one before it, so the time between them is a gap.")
        self._report.doubt(cause, ends[~is_near & (ends > 0)])
        steps = np.flatnonzero(is_known & is_near & (reads["at"][1:] > since))
        if not len(steps):
            return None
        recent = reads[steps[0] :]
        stated = np.where(np.isnan(recent["multiplier"][1:]), recent["multiplier"][:-1], recent["multiplier"][1:])
        factors = self._multipliers.factors(meter, stated[steps - steps[0]], edges[steps], rows)
        is_estimated = (reads["is_estimated"][1:] | reads["is_estimated"][:-1])[steps]
        return self._spread(edges[steps], spans[steps], np.rint(ukwh[steps] * factors), is_estimated, minutes)

    def _on_edges(self, reads: np.ndarray, minutes: int) -> tuple[np.ndarray, Integers]:
        """The read nearest to each edge of an interval, in real minutes; or to each midnight, on the local clock."""
        at = reads["at"].astype(np.int64)
        if minutes == MINUTES_PER_DAY:
            at += zone_offsets(at, self._zone)
        edges = nearest_midnight(at) if minutes == MINUTES_PER_DAY else (at + minutes // 2) // minutes * minutes
        order = np.lexsort((np.abs(at - edges), edges))
        nearest = order[np.append(True, np.diff(edges[order]) > 0)]
        is_far = (np.abs(at - edges) > _FAR_FROM_MIDNIGHT) & (reads["row"] > 0)
        cause = _("The read was made hours from midnight. We counted it as of the nearest midnight.")
        self._report.doubt(cause, reads["row"][nearest][is_far[nearest]])
        return reads[nearest], edges[nearest]

    def _spread(
        self, edges: Integers, spans: Integers, ukwh: np.ndarray, is_estimated: np.ndarray, minutes: int
    ) -> Series:
        """Across a few missed reads the sum is known, and its share for each day is an estimate."""
        shares = np.where(spans <= _MOST_DAYS_SPREAD * MINUTES_PER_DAY, spans // minutes, 1)
        step = np.repeat(np.arange(len(shares)), shares)
        place = np.arange(len(step)) - (np.cumsum(shares) - shares)[step]
        whole, lengths = ukwh.astype(np.int64)[step], (spans // shares)[step]
        amount = whole // shares[step] + (place < whole % shares[step])
        start = edges[step] + place * lengths
        if minutes == MINUTES_PER_DAY:
            start, end = np.split(midnights(np.concatenate((start, start + lengths)), self._zone), 2)
            lengths = end - start
        estimated = (is_estimated | (shares > 1))[step]
        return Series(start, lengths, zone_offsets(start, self._zone), amount, Channel(), estimated)


def without_days(packed: bytes, are_unwanted: Callable[[Integers], np.ndarray], time_zone: str) -> bytes:
    """The stored reads, less those made on the days (as ordinals) that are marked."""
    reads = np.frombuffer(packed, _READ)
    if not len(reads):
        return packed
    at = reads["at"].astype(np.int64)
    days = np.array([day_of(clock).toordinal() for clock in (at + zone_offsets(at, time_zone)).tolist()])
    distinct, places = np.unique(days, return_inverse=True)
    return reads[~are_unwanted(distinct)[places]].tobytes()


def _mixes_registers(reads: np.ndarray) -> bool:
    reads = reads[np.lexsort((reads["at"], reads["register"]))]
    is_repeat = (np.diff(reads["at"]) == 0) & (np.diff(reads["register"]) == 0)
    return bool(np.count_nonzero(is_repeat & (np.diff(reads["ukwh"]) != 0)) > (len(reads) - is_repeat.sum()) / 2)


def _spacing(times: Integers) -> int:
    """The minutes of the intervals that these reads mark. Reads that are hours apart give days."""
    usual = np.median(np.diff(times))
    return (
        MINUTES_PER_DAY if usual > 1.5 * HOUR else min((5, 10, 15, 30, HOUR), key=lambda minutes: abs(minutes - usual))
    )


def _slips(ukwh: Integers) -> np.ndarray:
    """A read that its neighbours contradict, and the zeros that are written while a meter is out of touch."""
    highest_before = np.maximum.accumulate(ukwh)
    highest_after = np.maximum.accumulate(ukwh[::-1])[::-1]
    is_slip = (ukwh == 0) & (highest_before > 0) & (highest_after >= highest_before)
    others = np.flatnonzero(~is_slip)
    before, own, after = ukwh[others[:-2]], ukwh[others[1:-1]], ukwh[others[2:]]
    is_slip[others[1:-1]] = (before <= after) & ((own < before) | (own > after))
    return is_slip


def _steps(ukwh: Integers, spans: Integers, *, is_net: bool) -> tuple[Integers, np.ndarray]:
    """The energy between each read and the next, and whether it is known. Dials roll over from all nines."""
    rises = np.diff(ukwh)
    ukwh_per_kw = spans / HOUR * UKWH_PER_KWH
    kw = rises / ukwh_per_kw
    sizes = np.sort(np.abs(kw) if is_net else kw[kw >= 0])
    most_kw = max(_MOST_USUAL_KW, 20 * sizes[-2]) if len(sizes) > 1 else _MOST_KW_OF_A_FIRST_RISE
    is_known = (np.abs(kw) <= most_kw) & (is_net | (rises >= 0))
    top = top_of_dials(ukwh[:-1])
    usual_kw = np.abs(kw[is_known]).max(initial=0)
    most_rolled = 4 * usual_kw * ukwh_per_kw if usual_kw else np.minimum(top / 50, _MOST_USUAL_KW * ukwh_per_kw)
    is_rolled = (rises < 0) & (ukwh[:-1] > 0.8 * top) & (ukwh[1:] < 0.2 * top) & (rises + top <= most_rolled)
    return rises + top * is_rolled, is_known | is_rolled


def _where_none_is_finer(rises: Series, meter: StoredMeter) -> Series | None:
    """A co-op may import both intervals and reads, and a day's total must not replace its hours."""
    stored = meter.reaching(int(rises.start[0]))
    if stored is None:
        return rises
    first = np.searchsorted(stored.start + stored.minutes, rises.start, side="right")
    past = np.searchsorted(stored.start, rises.start + rises.minutes)
    lengths = stored.minutes[np.minimum(first, len(stored.start) - 1)]
    is_covered = (past > first) & (lengths < rises.minutes - 2 * HOUR * (rises.minutes >= SHORTEST_DAY))
    return None if is_covered.all() else rises.take(~is_covered)
