from estimator.usage.spikes import find_spikes, without_spikes
from estimator.usage.summary import summarise
from tests.usage.readers.files import plain, read, readings

STEADY = [(start, end, 1000) for start, end, _wh in readings("2025-02-01", days=61)]


def with_peaks(wh, *rows):
    return read(plain([(a, b, wh if n in rows else usual) for n, (a, b, usual) in enumerate(STEADY)]))


def test_the_summary_gives_totals_months_and_gaps():
    summary = summarise(read(plain(STEADY[:24] + STEADY[30:]))).model_dump(mode="json")
    assert summary["interval_minutes"] == 60
    assert (summary["start"], summary["end"]) == ("2025-02-01T00:00:00-05:00", "2025-04-03T00:00:00-04:00")
    assert (summary["delivered_kwh"], summary["received_kwh"]) == ("1457.000", "0.000")
    assert [(month["last"], month["delivered_kwh"], month["complete"]) for month in summary["months"]] == [
        ("2025-02-28", "666.000", False),
        ("2025-03-31", "743.000", True),
        ("2025-04-02", "48.000", False),
    ]
    gap = {"start": "2025-02-02T00:00:00-05:00", "end": "2025-02-02T06:00:00-05:00", "hours": "6.00"}
    assert summary["gaps"] == {"count": 1, "hours": "6.00", "longest": [gap]}
    assert summary["spike"] is None


def test_bills_have_no_interval_length():
    assert summarise(read("month,kwh\n2025-02,900")).interval_minutes is None


def test_an_absurd_spike_is_flagged_and_can_become_a_gap():
    usage = with_peaks(500_000, 30)
    spike = summarise(usage).spike
    assert (spike.when.isoformat(), spike.kwh, spike.typical_peak_kwh) == ("2025-02-02T06:00:00-05:00", 500, 1)
    mended = summarise(without_spikes(usage))
    assert (mended.spike, mended.gaps.hours, mended.delivered_kwh) == (None, 1, 1462)


def test_peaks_that_recur_or_that_a_home_could_draw_are_real():
    assert not len(find_spikes(with_peaks(500_000, 30, 300, 600, 900)))
    assert not len(find_spikes(with_peaks(15_000, 30)))
