import struct
import zlib
from dataclasses import asdict, replace

import numpy as np
import pytest

from estimator.usage.readers.merging import merge
from estimator.usage.spikes import without_spikes
from estimator.usage.storage import pack, unpack
from tests.loads import metered
from tests.usage.histories import LEDGER
from tests.usage.readers.files import plain, read, readings


@pytest.mark.parametrize(
    "file",
    [
        plain(readings()[:100] + readings()[200:]),
        "month,kwh,kw,received_kwh\n2025-02,1200.000001,7.5,3\n2025-03,9000000,,0",
        "month,usage\n2025-02,0",
    ],
    ids=["hours with a gap", "bills", "one row and a warning"],
)
def test_nothing_is_lost(file):
    usage = read(file)
    np.testing.assert_equal(asdict(unpack(pack(usage))), asdict(usage))


def marked(usage):
    return replace(usage, estimated=np.arange(len(usage.start)) == 2, net_only=True, ledger=LEDGER)


def test_flags_and_the_ledger_outlive_a_merge_a_spike_and_storage():
    april = marked(metered("2025-04-01", "2025-05-01", 1, kw_at={"2025-04-01T00:15": 900}))
    usage = unpack(pack(without_spikes(merge(april, metered("2025-05-01", "2025-06-01", 1)))))
    assert np.flatnonzero(usage.estimated).tolist() == [1]
    assert (usage.net_only, usage.ledger) == (True, LEDGER)


def test_format_1_is_still_read():
    def column(value):
        return struct.pack("<qqB", value, 1, 0)

    runs = b"".join(struct.pack("<I", 1) + column(value) + column(1) for value in (600, 60, -300))
    packed = struct.pack("<BI", 1, 1) + zlib.compress(runs + column(7) + column(2) + b'\0["Mind"]')
    usage = unpack(packed)
    assert (usage.start[0], usage.delivered_ukwh[0], usage.received_ukwh[0], usage.warnings) == (600, 7, 2, ("Mind",))
    assert (usage.estimated, usage.net_only, usage.ledger) == (None, False, ())
    assert pack(unpack(packed)) == pack(usage) != packed


def test_an_hourly_year_takes_under_20_kb():
    assert len(pack(read(plain(readings())))) < 20_000


def test_an_unknown_format_is_not_misread():
    with pytest.raises(ValueError, match="format 9"):
        unpack(b"\x09" + pack(read("month,kwh\n2025-02,900"))[1:])
