"""Stores a file's readings, some meters at a time."""

from __future__ import annotations

from functools import partial
from itertools import islice

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.erased import ErasedReadings
from estimator.accounts.importing.layout import Layout
from estimator.accounts.importing.meter_history import MeterHistory
from estimator.accounts.importing.readings.multipliers import Multipliers
from estimator.accounts.importing.readings.registers import Registers, without_days
from estimator.accounts.importing.readings.running_totals import are_running_totals, looks_like_a_dial
from estimator.accounts.importing.readings.sifting import leave_out
from estimator.accounts.importing.readings.stored import StoredMeter, Writer, stored_meters
from estimator.accounts.importing.report import PassedOver, Report
from estimator.models import RegisterReads
from tariffs.models import Coop

_MOST_KWH = 1e6
_MOST_KWH_ON_DIALS = 1e10
_ALL_NINES = (9_999, 99_999, 999_999)
_METERS_LOOKED_AT = 30
Batch = dict[str, np.ndarray]


class BatchImport:
    def __init__(
        self, coop: Coop, layout: Layout, value_heading: str | None, multipliers: Multipliers, report: Report
    ) -> None:
        """`value_heading` is None where each line says whether it is a running total."""
        self._coop = coop
        self._layout = layout
        self._value_heading = value_heading
        self._multipliers = multipliers
        self._report = report
        self._history = MeterHistory(coop.time_zone, layout, report)
        self._registers = Registers(coop.time_zone, self._history, multipliers, report)
        self._are_totals = False if value_heading is None else None
        self._first_reads = 0

    def store(self, batch: Batch) -> None:
        """Call it in a transaction."""
        earlier = RegisterReads.objects.filter(coop=self._coop, meter__in=list(batch))
        reads = {meter: bytes(packed) for meter, packed in earlier.values_list("meter", "packed")}
        if self._are_totals is None:
            some = islice(batch.values(), _METERS_LOOKED_AT)
            self._are_totals = are_running_totals(
                some, self._value_heading or "", self._layout, self._report, have_reads=2 * len(reads) > len(batch)
            )
        stored = stored_meters(self._coop, batch)
        erased = ErasedReadings(self._coop, list(batch))
        writer = Writer()
        new_reads = []
        for name, readings in batch.items():
            meter = stored.pop(name)
            skipped_before = self._report.rows_skipped
            old_reads = reads.get(name, b"")
            if name in erased:
                meter.keep_only(partial(erased.removed_from, name))
            kept_reads = self._add(meter, readings, old_reads)
            if name in erased:
                kept_reads = without_days(kept_reads, partial(erased.are_erased, name), self._coop.time_zone)
            if kept_reads != old_reads:
                new_reads.append(RegisterReads(coop=self._coop, meter=name, packed=kept_reads))
                self._first_reads += not (old_reads or meter.differs)
            if meter.differs:
                writer.add(meter)
            differs = meter.differs or kept_reads != old_reads
            if differs or self._report.rows_skipped - skipped_before < len(np.unique(readings["row"])):
                self._report.count(is_new=differs and meter.is_new and not old_reads, differs=differs)
        writer.write()
        RegisterReads.objects.bulk_create(
            new_reads, update_conflicts=True, unique_fields=["coop", "meter"], update_fields=["packed"]
        )

    def finish(self) -> None:
        if self._first_reads:
            note = _("Meters with a first read of their dials, whose usage will start with the next: %(count)s.")
            self._report.notes.append(note % {"count": f"{self._first_reads:,}"})

    def _add(self, meter: StoredMeter, readings: np.ndarray, reads: bytes) -> bytes:
        """Gives the meter's register reads as they now are."""
        if self._are_totals or readings["is_total"].all():
            readings = self._without(readings, self._largest(readings) > _MOST_KWH_ON_DIALS, _too_large())
            return self._registers.add(meter, reads, readings) if len(readings) else reads
        cause = PassedOver(_("Passed over: it is a running total, beside the same meter's intervals."))
        readings = self._without(readings, readings["is_total"], cause)
        if readings["is_net"].any() and not readings["is_net"].all():
            is_gross = ~readings["is_net"] & ~np.isnan(readings["delivered_kwh"])
            is_copy = readings["is_net"] & np.isin(readings["clock"], readings["clock"][is_gross])
            readings = self._without(
                readings, is_copy, PassedOver(_("Passed over: it is net, beside the energy delivered."))
            )
        largest = self._largest(readings)
        if largest.max() >= _ALL_NINES[0]:
            readings = self._without(readings, (largest > _MOST_KWH) | np.isin(largest // 1, _ALL_NINES), _too_large())
        if len(readings) and self._layout.setting("values") == "auto" and looks_like_a_dial(readings):
            fault = _("This meter's amounts seem to be running totals, unlike the others (--values).")
            self._report.skip(fault, np.unique(readings["row"]))
        elif len(readings):
            factors = self._multipliers.factors(meter, readings["multiplier"], readings["clock"], readings["row"])
            readings["delivered_kwh"] *= factors
            readings["received_kwh"] *= factors
            self._history.add(meter, readings)
        return reads

    def _without(self, readings: np.ndarray, marked: np.ndarray, cause: str) -> np.ndarray:
        leave_out(cause, readings["row"], marked, self._report)
        return readings[~marked] if marked.any() else readings

    @staticmethod
    def _largest(readings: np.ndarray) -> np.ndarray:
        return np.fmax(readings["delivered_kwh"], readings["received_kwh"])


def _too_large() -> str:
    return _("The reading is far too large, or is all nines, which some systems write for none.")
