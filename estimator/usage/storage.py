"""A `Usage` as a few bytes, and back again without loss."""

from __future__ import annotations

import json
import struct
import zlib
from dataclasses import replace

import numpy as np

from estimator.usage.ledger import LedgerEntry
from estimator.usage.usage import Usage
from tariffs.engine.load import Integers

FORMAT_VERSION = 2
_HEAD = struct.Struct("<BI")  # version, rows
_COLUMN = struct.Struct("<qqB")  # least value, common factor, bytes a value
_RUNS = struct.Struct("<I")


def pack(usage: Usage) -> bytes:
    gaps = usage.start - np.concatenate(([0], (usage.start + usage.minutes)[:-1]))
    ledger = [entry.model_dump(mode="json") for entry in usage.ledger]
    body = b"".join(
        [
            *(_pack_runs(column) for column in (gaps, usage.minutes, usage.offset)),
            *(_pack_column(column) for column in (usage.delivered_ukwh, usage.received_ukwh)),
            b"\0" if usage.stated_kw is None else b"\1" + usage.stated_kw.astype("<f8").tobytes(),
            b"\0" if usage.estimated is None else b"\1" + _pack_runs(usage.estimated.astype(np.int64)),
            json.dumps({"warnings": usage.warnings, "net_only": usage.net_only, "ledger": ledger}).encode(),
        ]
    )
    # Readings seldom repeat a pattern, and the search for one would take most of the time.
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    return _HEAD.pack(FORMAT_VERSION, len(usage.start)) + packer.compress(body) + packer.flush()


def unpack(packed: bytes) -> Usage:
    version, rows = _HEAD.unpack_from(packed)
    if not 1 <= version <= FORMAT_VERSION:
        raise ValueError(f"Stored usage has format {version}; this release reads 1 to {FORMAT_VERSION}.")
    body = _Body(zlib.decompress(packed[_HEAD.size :]))
    gaps, minutes, offset = body.runs(), body.runs(), body.runs()
    delivered, received = body.column(rows), body.column(rows)
    stated_kw = np.frombuffer(body.take(8 * rows), "<f8").copy() if body.take(1)[0] else None
    usage = Usage(np.cumsum(gaps + minutes) - minutes, minutes, offset, delivered, received, stated_kw)
    if version == 1:
        return replace(usage, warnings=tuple(json.loads(bytes(body.rest))))
    estimated = body.runs().astype(bool) if body.take(1)[0] else None
    about = json.loads(bytes(body.rest))
    return replace(
        usage,
        warnings=tuple(about["warnings"]),
        estimated=estimated,
        net_only=about["net_only"],
        ledger=tuple(map(LedgerEntry.model_validate, about["ledger"])),
    )


def _pack_runs(values: Integers) -> bytes:
    edges = np.concatenate(([0], np.flatnonzero(values[1:] != values[:-1]) + 1, [len(values)]))
    return _RUNS.pack(len(edges) - 1) + _pack_column(values[edges[:-1]]) + _pack_column(edges[1:] - edges[:-1])


def _pack_column(values: Integers) -> bytes:
    """Whole steps above the least value, low bytes first: the high bytes are much alike and compress well."""
    least, most = int(values.min()), int(values.max())
    if least == most:
        return _COLUMN.pack(least, 1, 0)
    factor = int(np.gcd.reduce(values - least))
    steps = ((values - least) // factor).astype("<i8", copy=False)
    width = (((most - least) // factor).bit_length() + 7) // 8
    return _COLUMN.pack(least, factor, width) + steps.view(np.uint8).reshape(-1, 8)[:, :width].T.tobytes()


class _Body:
    def __init__(self, data: bytes) -> None:
        self.rest = memoryview(data)

    def take(self, size: int) -> memoryview:
        taken, self.rest = self.rest[:size], self.rest[size:]
        return taken

    def column(self, rows: int) -> Integers:
        least, factor, width = _COLUMN.unpack(self.take(_COLUMN.size))
        if not width:
            return np.full(rows, least, dtype=np.int64)
        steps = np.zeros((rows, 8), dtype=np.uint8)
        for byte in range(width):
            steps[:, byte] = np.frombuffer(self.take(rows), np.uint8)
        return steps.view("<i8").ravel() * factor + least

    def runs(self) -> Integers:
        (count,) = _RUNS.unpack(self.take(_RUNS.size))
        return np.repeat(self.column(count), self.column(count))
