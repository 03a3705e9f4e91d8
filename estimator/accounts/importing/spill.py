"""Gathers each meter's rows on disk, so that memory does not depend on a file's length or order."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

FILE_BYTES_PER_PART = 6_000_000
READING = np.dtype(
    [
        ("meter", "i4"),
        ("row", "i4"),
        ("clock", "i4"),  # As written, in minutes since 1970.
        ("read_at", "i4"),  # Likewise, when the dials were read, should it be a running total.
        ("offset", "i2"),  # ABSENT where the time names no zone.
        ("minutes", "i2"),  # 0 where it is not stated.
        ("delivered_kwh", "f8"),  # NaN where the row has none.
        ("received_kwh", "f8"),
        ("multiplier", "f8"),  # NaN where the row has none.
        ("is_estimated", "?"),
        ("is_net", "?"),
        ("is_total", "?"),  # Its own row says that it is a running total.
    ]
)


class Spill:
    """Meters are dealt among parts, each small enough to sort in memory."""

    def __init__(self, folder: Path, file_bytes: int) -> None:
        self._folder, self._parts = folder, file_bytes // FILE_BYTES_PER_PART + 1
        self._ids: dict[str, int] = {}

    @property
    def meter_count(self) -> int:
        return len(self._ids)

    def id_of(self, meter: str) -> int:
        return self._ids.setdefault(meter, len(self._ids))

    def add(self, readings: np.ndarray) -> None:
        for part, rows in _grouped(readings, readings["meter"] % self._parts):
            with (self._folder / f"{part}.part").open("ab") as file:
                file.write(rows.view(np.uint8).data)

    def meters(self) -> Iterator[tuple[str, np.ndarray]]:
        """Each with its rows, in the file's order."""
        names = list(self._ids)
        for path in sorted(self._folder.glob("*.part")):
            readings = np.fromfile(path, READING)
            for meter, rows in _grouped(readings, readings["meter"]):
                yield names[meter], rows


def _grouped(readings: np.ndarray, keys: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    if len(keys):
        # numpy sorts keys of two bytes or less by radix, which is several times as quick.
        keys = keys.astype(np.min_scalar_type(keys.max()))
        order = np.argsort(keys, kind="stable")
        for places in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            yield int(keys[places[0]]), readings.take(places)
