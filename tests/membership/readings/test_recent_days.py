import random
from collections import Counter
from datetime import date, timedelta

import numpy as np
import pytest

from estimator.models import MeterUsage
from estimator.usage.readers.merging import take
from estimator.usage.storage import pack, unpack
from tests.membership.readings.exports import hourly, kwh, starts, usage

HEAD = "Meter,Start,kWh\n"
FIRST, DAYS = date(2025, 4, 1), 130
NEXT = FIRST + timedelta(DAYS)


def history():
    return bytes(MeterUsage.objects.values_list("packed", flat=True).get())


@pytest.fixture
def months(send):
    send(HEAD + hourly(FIRST, 1, count=24 * DAYS))


@pytest.mark.parametrize("is_from_first_release", [False, True])
def test_nights_and_late_corrections_seldom_rewrite_the_history(send, months, is_from_first_release):
    if is_from_first_release:
        MeterUsage.objects.update(recent=b"")
    expected, histories, chance = [1] * DAYS, {history()}, random.Random(1)
    for night in range(30):
        expected.append(night + 2)
        send(HEAD + hourly(NEXT + timedelta(night), expected[-1]))
        if night % 3 == 2:
            day = len(expected) - chance.randint(2, 60)
            expected[day] = night + 100
            send(HEAD + hourly(FIRST + timedelta(day), expected[day]))
        histories.add(history())
    row = MeterUsage.objects.get()
    assert (kwh(), usage().start.tolist()) == (np.repeat(expected, 24).tolist(), starts(FIRST, 24 * len(expected)))
    assert (row.first, row.last, len(histories)) == (FIRST, NEXT + timedelta(29), 2)


def test_older_days_can_still_be_added_and_corrected(send, months):
    send(HEAD + hourly(NEXT, 2))
    send(HEAD + hourly(FIRST - timedelta(1), 3, count=48))
    assert kwh() == [3] * 48 + [1] * 24 * (DAYS - 1) + [2] * 24
    assert MeterUsage.objects.get().first == FIRST - timedelta(1)


def test_a_program_that_knows_only_the_packed_column(send, months):
    before = history()
    send(HEAD + hourly(NEXT, 2))
    assert history() == before
    whole = [1] * 24 * DAYS + [2] * 24
    for row in (MeterUsage.objects.get(), MeterUsage.objects.only("meter").get()):
        assert (unpack(row.packed).delivered_ukwh / 1e6).tolist() == whole
    MeterUsage.objects.get().save()
    assert kwh() == whole
    send(HEAD + hourly(NEXT + timedelta(1), 3))
    MeterUsage.objects.update(packed=pack(take(usage(), np.arange(24))), last=FIRST)
    assert kwh() == [1] * 24
    send(HEAD + hourly(FIRST + timedelta(1), 4))
    assert kwh() == [1] * 24 + [4] * 24


def test_meters_are_folded_on_different_nights():
    rows = [MeterUsage(meter=str(number)) for number in range(3000)]
    nights = Counter(row.first_recent_day(NEXT) for row in rows)
    assert len(nights) == 30
    assert max(nights.values()) < 150
