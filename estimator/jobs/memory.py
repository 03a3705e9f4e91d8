"""Hands what a large job has freed back to the system, which neither Python nor the C library does by itself."""

from __future__ import annotations

import ctypes
import gc
import mmap
from pathlib import Path

_SLACK_BYTES = 50_000_000
"""A rise smaller than this is left alone, so that ordinary jobs pay for no collection."""
_least_bytes = 0
"""The least that the process has held since it last gave memory back."""


def note_memory() -> None:
    """Call it before each job."""
    global _least_bytes
    held = _resident_bytes()
    _least_bytes = min(_least_bytes or held, held)


def give_memory_back() -> None:
    """Call it after each job. It acts on Linux only."""
    global _least_bytes
    if _resident_bytes() <= _least_bytes + _SLACK_BYTES:
        return
    gc.collect()  # A refusal's traceback holds all that was read, in a cycle.
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
    _least_bytes = _resident_bytes()


def _resident_bytes() -> int:
    try:
        return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE
    except OSError:
        return 0
