"""The column of a meter's long history, which reads on a row as all of its readings."""

from __future__ import annotations

from typing import Any

from django.db import models
from django.db.models.query_utils import DeferredAttribute

from estimator.usage.recent import Recent, seal_of
from estimator.usage.storage import pack, unpack


class _WithRecentDays(DeferredAttribute):
    def __get__(self, row: Any, cls: Any = None) -> Any:
        history = super().__get__(row, cls)
        if row is None:
            return history
        recent = Recent.beside(seal_of(history), row.recent)
        return pack(recent.after(unpack(bytes(history)))) if recent and recent.is_ahead else history

    def __set__(self, row: models.Model, packed: bytes) -> None:
        # Without a setter, Python would find the row's own value first and never call the getter.
        vars(row)[self.field.attname] = packed


class PackedReadings(models.BinaryField):
    """So that a program which knows only this column loses nothing when it reads a row and writes it back."""

    descriptor_class = _WithRecentDays
