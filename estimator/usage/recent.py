"""A meter's latest weeks, packed apart from its long history so that a new day does not rewrite the years."""

from __future__ import annotations

import struct
from dataclasses import dataclass, replace

import numpy as np

from estimator.usage.readers.merging import take
from estimator.usage.storage import pack, unpack
from estimator.usage.usage import Usage

SEAL_BYTES = 8
_HEAD = struct.Struct(f"<{SEAL_BYTES}sq?")


def seal_of(history: bytes) -> bytes:
    """Packed usage ends in a checksum, and a database can give the end without reading the rest."""
    return bytes(history[-SEAL_BYTES:])


@dataclass(frozen=True)
class Recent:
    seal: bytes
    """Of the history that it belongs to. It is void beside any other, so to write a history replaces everything."""
    since: int
    """It has every reading from this real minute on, whatever the history says."""
    is_ahead: bool
    """False while it only repeats the end of the history."""
    packed: bytes

    @classmethod
    def beside(cls, seal: bytes, stored: bytes) -> Recent | None:
        if bytes(stored[:SEAL_BYTES]) != seal or not stored:
            return None
        _seal, since, is_ahead = _HEAD.unpack_from(stored)
        return cls(seal, since, is_ahead, bytes(stored[_HEAD.size :]))

    @classmethod
    def of(cls, usage: Usage, since: int, seal: bytes, *, is_ahead: bool) -> Recent:
        """The readings that end after `since`. There must be one."""
        is_recent = usage.start + usage.minutes > since
        latest = usage if is_recent.all() else take(usage, is_recent)
        packed = pack(replace(latest, warnings=(), ledger=()))
        return cls(seal, min(since, int(latest.start[0])), is_ahead, packed)

    def __bytes__(self) -> bytes:
        return _HEAD.pack(self.seal, self.since, self.is_ahead) + self.packed

    def after(self, history: Usage) -> Usage:
        """The whole of the meter's readings."""
        if not self.is_ahead:
            return history
        kept = int(np.searchsorted(history.start + history.minutes, self.since, side="right"))
        return joined(history, slice(kept), unpack(self.packed))


def joined(older: Usage, kept: np.ndarray | slice, newer: Usage) -> Usage:
    """The `kept` rows of one, and then all of the other."""
    old_rows = len(older.start[kept])

    def column(name: str) -> np.ndarray:
        return np.concatenate((getattr(older, name)[kept], getattr(newer, name)))

    def optional_column(name: str, blank: float) -> np.ndarray | None:
        old, new = getattr(older, name), getattr(newer, name)
        if old is None and new is None:
            return None
        old = np.full(old_rows, blank) if old is None else old[kept]
        return np.concatenate((old, np.full(len(newer.start), blank) if new is None else new))

    estimated = optional_column("estimated", False)
    return replace(
        older,
        start=column("start"),
        minutes=column("minutes"),
        offset=column("offset"),
        delivered_ukwh=column("delivered_ukwh"),
        received_ukwh=column("received_ukwh"),
        stated_kw=optional_column("stated_kw", np.nan),
        estimated=estimated if estimated is not None and estimated.any() else None,
        net_only=newer.net_only or (older.net_only and old_rows > 0),
    )
