"""Green Button feeds, field by field of the ESPI schema."""

from datetime import UTC, datetime
from decimal import Decimal
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from estimator.usage.readers import Ambiguity, limits
from estimator.usage.readers.job import Job
from estimator.usage.readers.roles.green_button import read_green_button, series_of_feed
from estimator.usage.readers.series import Channel, Flow, Kind
from estimator.usage.readers.times.feeds import time_feed
from estimator.usage.readers.times.interval_blocks import read_blocks, texts_of
from estimator.usage.readers.unpacking.files import Feed, unpack
from estimator.usage.readers.unpacking.markup import parse_xml
from tariffs.engine.refusal import Refusal
from tests.usage.readers.files import ZONE, read

HOUR, DAY = 3600, 86400
BILLS_WH = [800_000, 400_000, 1_200_000]


def midnight(day, zone=None):
    return int(datetime.fromisoformat(day).replace(tzinfo=zone or ZoneInfo(ZONE)).timestamp())


JUNE = midnight("2025-06-02")
READ_DAYS = [midnight(day) for day in ("2025-01-09", "2025-02-10", "2025-03-11", "2025-04-09")]


def tags(**fields):
    return "".join(f"<{name}>{text}</{name}>" for name, text in fields.items())


def reading(start, seconds, wh, quality=(), **fields):
    qualities = "".join(tags(ReadingQuality=tags(quality=code)) for code in quality)
    period = "" if start is None else tags(timePeriod=tags(duration=seconds, start=start))
    return tags(IntervalReading=qualities + period + tags(value=wh, **fields))


def hours(wh, first=JUNE, **fields):
    return "".join(reading(first + n * HOUR, HOUR, amount, **fields) for n, amount in enumerate(wh))


def bills(wh, **fields):
    spans = zip(pairwise(READ_DAYS), wh, strict=True)
    return "".join(reading(start, end - start, amount, **fields) for (start, end), amount in spans)


def entry(own, content, related=""):
    links = f'<link rel="self" href="{own}"/>' + (f'<link rel="related" href="{related}"/>' if related else "")
    return f"<entry>{links}<content>{content}</content></entry>"


def feed(*meter_readings, zone=True, more=""):
    """Each MeterReading is the inside of its block, and the fields of its ReadingType beside forward Wh."""
    text = entry("UsagePoint/77001", tags(UsagePoint=""))
    if zone:
        text += entry("LocalTimeParameters/1", tags(LocalTimeParameters=tags(dstOffset=HOUR, tzOffset=-5 * HOUR)))
    for n, (block, fields) in enumerate(meter_readings):
        own = f"UsagePoint/77001/MeterReading/{n}"
        text += entry(own, tags(MeterReading=""), f"ReadingType/{n}")
        text += entry(f"ReadingType/{n}", tags(ReadingType=tags(**{"flowDirection": 1, "uom": 72, **fields})))
        text += entry(f"{own}/IntervalBlock/1", tags(IntervalBlock=block))
    return f"<feed>{text}{more}</feed>"


def summaries(kwh, name="UsageSummary"):
    text = ""
    for (start, end), amount in zip(pairwise(READ_DAYS), kwh, strict=True):
        fields = tags(
            billingPeriod=tags(duration=end - start, start=start),
            overallConsumptionLastPeriod=tags(powerOfTenMultiplier=3, uom=72, value=amount),
            currentBillingPeriodOverAllConsumption=tags(powerOfTenMultiplier=0, uom=72, value=5),
        )
        text += entry(f"UsagePoint/77001/{name}/{start}", tags(**{name: fields}))
    return text


@pytest.fixture(params=["lifted", "parsed"])
def handed_over(request):
    """Reads a feed to its series and its job, with the readings lifted out as text or left in the tree."""

    def of(xml):
        job = Job(ZONE, {})
        opened = unpack([xml.encode()], job)[0] if request.param == "lifted" else Feed(parse_xml(xml.encode()), [])
        return series_of_feed(time_feed(opened, job), job), job

    return of


def wh_of(series):
    return (series.amount / 1000).tolist()


def said(job, *words):
    return any(all(word in warning for word in words) for warning in job.warnings)


def unused(job):
    return [(line.role, line.kwh) for line in job.ledger if not line.used]


@pytest.mark.parametrize(
    ("code", "flow", "part"),
    [
        *((code, Flow.DELIVERED, code > 8) for code in (1, 8, 15, 18)),
        *((code, Flow.RECEIVED, code in (16, 17)) for code in (19, 10, 16, 17)),
        (4, Flow.NET, False),
        (0, Flow.UNKNOWN, False),
    ],
)
def test_each_direction_of_real_energy_is_known(handed_over, code, flow, part):
    [series], job = handed_over(feed((hours([5, 3]), {"flowDirection": code})))
    assert (series.channel.flow, series.channel.part, wh_of(series)) == (flow, part, [5, 3])
    assert not job.warnings


STRANGE = [
    *({"flowDirection": code} for code in (2, 3, 5, 7, 9, 11, 12, 13, 14, 99)),
    *({"dataQualifier": code} for code in (2, 11, 99)),
    *({name: 99} for name in ("kind", "accumulationBehaviour", "commodity")),
]


@pytest.mark.parametrize("fields", STRANGE, ids=str)
def test_a_strange_code_is_left_out_beside_usage_and_used_with_a_warning_alone(handed_over, fields):
    strange = (hours([4000, 3000]), fields)
    [series], job = handed_over(feed((hours([5, 3]), {}), strange))
    assert (wh_of(series), unused(job)) == ([5, 3], [("none", 7)])
    assert said(job, "left out 7 kWh")
    [series], job = handed_over(feed(strange))
    assert wh_of(series) == [4000, 3000]
    assert said(job, "Check its 7 kWh")


DIRECTIONS = {1: [900, 200, 0], 19: [0, 300, 700], 4: [900, -100, -700], 20: [900, 500, 700]}


@pytest.mark.parametrize("beside", [(1,), (19,), (4,), (1, 19), (1, 4), (19, 4), (1, 19, 4)], ids=str)
def test_forward_plus_reverse_is_resolved_by_any_other_direction(beside):
    usage = read(feed(*((hours(DIRECTIONS[code]), {"flowDirection": code}) for code in (20, *beside))))
    assert (usage.delivered_ukwh / 1000).tolist() == DIRECTIONS[1]
    assert (usage.received_ukwh / 1000).tolist() == DIRECTIONS[19]


def test_forward_plus_reverse_alone_is_used_with_a_warning(handed_over):
    [series], job = handed_over(feed((hours([5, 3]), {"flowDirection": 20})))
    assert (series.channel.flow, wh_of(series)) == (Flow.UNKNOWN, [5, 3])
    assert said(job, "solar")


def test_a_total_below_the_forward_energy_is_left_out(handed_over):
    [series], job = handed_over(feed((hours([900, 800]), {}), (hours([500, 500]), {"flowDirection": 20})))
    assert (wh_of(series), unused(job)) == ([900, 800], [("none", 1)])


@pytest.mark.parametrize(
    ("fields", "per_kw"),
    [({"uom": 38, "dataQualifier": 8}, 1000), ({"uom": 38, "kind": 8}, 1000), ({"dataQualifier": 8}, 250)],
    ids=["maximum W", "demand", "maximum Wh"],
)
def test_a_peak_is_the_demand_of_the_bill_that_it_falls_in(fields, per_kw):
    peaks = "".join(reading(READ_DAYS[n] + 9 * DAY + HOUR, 900, kw * per_kw, ()) for n, kw in ((0, 8), (2, 6)))
    usage = read(feed((bills([900_000, 700_000, 800_000]), {}), (peaks, fields)))
    assert usage.delivered_ukwh.sum() == 2400e6
    np.testing.assert_array_equal(usage.stated_kw, [8, np.nan, 6])


def test_the_peaks_of_each_period_are_not_added():
    peaks = [(bills([kw * 1000] * 3), {"uom": 38, "dataQualifier": 8, "tou": kw}) for kw in (4, 7)]
    assert read(feed((bills(BILLS_WH), {}), *peaks)).stated_kw.tolist() == [7, 7, 7]


def test_hourly_maximums_never_become_energy():
    maximums = (hours([9000] * 48), {"uom": 38, "dataQualifier": 8})
    usage = read(feed((reading(JUNE, DAY, 20_000) + reading(JUNE + DAY, DAY, 10_000), {}), maximums))
    assert usage.delivered_ukwh.sum() == 30e6
    assert "demand" in [line.role for line in usage.ledger if not line.used]
    with pytest.raises(Refusal, match="not the energy used"):
        read(feed(maximums))


def test_average_watts_are_power(handed_over):
    [series], _job = handed_over(feed((hours([500, 300]), {"uom": 38, "dataQualifier": 2, "kind": 37})))
    assert (series.channel.power, wh_of(series)) == (True, [500, 300])


@pytest.mark.parametrize("fields", [{"dataQualifier": 9}, {"dataQualifier": 16}, {"kind": 31}], ids=str)
def test_minimums_and_losses_are_never_usage(handed_over, fields):
    [series], job = handed_over(feed((hours([5, 3]), {}), (hours([1000, 1000]), fields)))
    assert (wh_of(series), unused(job)) == ([5, 3], [("none", 2)])
    with pytest.raises(Refusal, match="not the energy used"):
        handed_over(feed((hours([1000, 1000]), fields)))


@pytest.mark.parametrize(
    ("code", "register", "may_be"), [(1, False, True), (3, True, False), (9, True, False), (4, False, False)]
)
@pytest.mark.parametrize("wh", [[1, 2, 3], [3, 1, 2]])
def test_a_channel_says_what_the_accumulation_tag_says_whatever_the_numbers(handed_over, wh, code, register, may_be):
    [series], _job = handed_over(feed((hours(wh), {"accumulationBehaviour": code})))
    assert (series.channel.register, series.channel.may_be_register) == (register, may_be)


@pytest.mark.parametrize(
    ("fields", "role", "words"),
    [
        ({"uom": 169}, "not_energy", "gas"),
        ({"commodity": 9, "uom": 42}, "not_energy", "water"),
        ({"commodity": 12}, "not_energy", "heat"),
        ({"uom": 29}, "not_energy", "voltage"),
        ({"uom": 73}, "not_energy", "reactive"),
        ({"uom": 999}, "none", "add up to 1,300"),
        ({"uom": ""}, "none", "add up to 1,300"),
        ({"powerOfTenMultiplier": "k"}, "none", "add up to 1,300"),
    ],
    ids=str,
)
def test_a_series_that_is_not_known_to_be_electric_energy_is_named(handed_over, fields, role, words):
    [series], job = handed_over(feed((hours([5, 3]), {}), (hours([600, 700]), fields)))
    assert (wh_of(series), unused(job)) == ([5, 3], [(role, None)])
    assert said(job, words)


def test_a_block_with_no_type_is_named_beside_the_others(handed_over):
    xml = feed((hours([5, 3]), {}), (hours([600, 700]), {})).replace('"self" href="ReadingType/1"', '"self" href="x"')
    [series], job = handed_over(xml)
    assert (wh_of(series), unused(job)) == ([5, 3], [("none", None)])


@pytest.mark.parametrize(
    ("name", "codes"), [("tou", (1, 2)), ("consumptionTier", (1, 2)), ("cpp", (1, 2)), ("phase", (128, 64))]
)
def test_series_that_differ_in_a_period_or_phase_are_parts(handed_over, name, codes):
    xml = feed(
        (bills([300_000, 100_000, 200_000]), {name: codes[0]}), (bills([900_000, 700_000, 800_000]), {name: codes[1]})
    )
    found, _job = handed_over(xml)
    assert [series.channel.part for series in found] == [True, True]
    assert (read(xml).delivered_ukwh / 1e6).tolist() == [1200, 800, 1000]


def test_labels_name_the_part_and_nothing_of_the_account(handed_over):
    found, _job = handed_over(feed((bills(BILLS_WH), {"tou": 1}), (bills(BILLS_WH), {"tou": 77001})))
    labels = [series.channel.label for series in found]
    assert labels == ["Series 1 (delivered, time-of-use 1)", "Series 2 (delivered, time-of-use ?)"]


def test_a_bill_cut_both_by_period_and_by_block_counts_once():
    cuts = [("tou", 1, 300), ("tou", 2, 900), ("consumptionTier", 1, 500), ("consumptionTier", 2, 700)]
    usage = read(feed(*((bills([wh * n for n in (1000, 500, 1500)]), {name: code}) for name, code, wh in cuts)))
    assert (usage.delivered_ukwh / 1000).tolist() == [1_200_000, 600_000, 1_800_000]


@pytest.mark.parametrize("name", ["tou", "consumptionTier", "cpp"])
def test_readings_of_one_time_in_different_periods_are_parts(handed_over, name):
    found, _job = handed_over(feed((bills([3, 1, 2], **{name: 1}) + bills([9, 7, 8], **{name: 2}), {})))
    assert [(series.channel.part, wh_of(series)) for series in found] == [(True, [3, 1, 2]), (True, [9, 7, 8])]


def test_hours_that_name_their_period_are_one_series(handed_over):
    block = hours([5, 3], tou=1) + hours([4], JUNE + 2 * HOUR) + hours([4, 6], JUNE + 2 * HOUR, tou=2)
    [series], _job = handed_over(feed((block, {})))
    assert (series.channel.part, wh_of(series)) == (False, [5, 3, 4, 6])


def test_estimates_are_flagged_and_the_default_quality_covers_the_rest(handed_over):
    qualities = [(17, 8), (19, 0), (), (9,), ("ESTIMATED",), (14,)]
    block = "".join(reading(JUNE + n * HOUR, HOUR, 5, quality) for n, quality in enumerate(qualities))
    for default in (8, 17):
        [series], _job = handed_over(feed((block, {"defaultQuality": default})))
        assert series.estimated.tolist() == [True, False, default == 8, True, True, False]


def test_a_quality_may_be_a_word_in_a_tag_of_its_own(handed_over):
    block = hours([5], readingQuality="ACTUAL") + hours([3], JUNE + HOUR, readingQuality="ESTIMATED")
    [series], _job = handed_over(feed((block, {})))
    assert series.estimated.tolist() == [False, True]


def test_a_metered_reading_replaces_its_estimate(handed_over):
    [series], _job = handed_over(feed((hours([5, 3, 4]) + hours([9], quality=[8]), {})))
    assert (wh_of(series), series.estimated.any()) == ([5, 3, 4], False)


@pytest.mark.parametrize(("code", "word"), [(12, "forecasts"), (10, "invalid"), (15, "weather")])
def test_what_is_not_a_reading_is_left_out_and_said(handed_over, code, word):
    [series], job = handed_over(feed((hours([5, 3]) + hours([1000, 1500], JUNE + HOUR, quality=[code]), {})))
    assert (wh_of(series), unused(job)) == ([5, 3], [("none", Decimal("2.5"))])
    assert said(job, "2.5 kWh", word)
    with pytest.raises(Refusal, match="only forecasts"):
        handed_over(feed((hours([5, 3]), {"defaultQuality": code})))


def untimed(wh, **interval):
    return tags(interval=tags(**interval)) + "".join(reading(None, None, amount) for amount in wh)


@pytest.mark.parametrize(
    ("duration", "fields"),
    [(2700, {"intervalLength": 900}), (DAY, {"intervalLength": 900}), (2700, {}), (2700, {"intervalLength": DAY})],
    ids=["both", "part of a day", "no length", "wrong length"],
)
def test_readings_with_no_time_follow_each_other_from_their_block(handed_over, duration, fields):
    [series], _job = handed_over(feed((untimed([5, 3, 4], duration=duration, start=JUNE), fields)))
    assert (series.start - JUNE // 60).tolist() == [0, 15, 30]
    assert (series.minutes.tolist(), wh_of(series)) == ([15] * 3, [5, 3, 4])


@pytest.mark.parametrize(
    ("length", "days"),
    [(DAY, ["2025-03-08", "2025-03-09", "2025-03-10"]), (31 * DAY, ["2025-02-01", "2025-03-01", "2025-04-01"])],
)
def test_days_and_months_with_no_time_keep_to_the_calendar(handed_over, length, days):
    [series], _job = handed_over(feed((untimed([5, 3, 4], start=midnight(days[0])), {"intervalLength": length})))
    assert (series.start * 60).tolist() == [midnight(day) for day in days]


def test_readings_that_nothing_dates_are_named(handed_over):
    [series], job = handed_over(feed((hours([5, 3]), {}), (untimed([1000, 2000]), {"flowDirection": 19})))
    assert (wh_of(series), unused(job)) == ([5, 3], [("none", 3)])


def each_bill(kwh):
    """A MeterReading and a ReadingType for each, which differ in their multiplier and length."""
    return [
        (
            reading(start, end - start, amount * 10 ** (3 - n)),
            {"powerOfTenMultiplier": n, "intervalLength": end - start},
        )
        for n, ((start, end), amount) in enumerate(zip(pairwise(READ_DAYS), kwh, strict=True))
    ]


def test_a_meter_reading_for_each_bill_is_one_series(handed_over):
    [series], job = handed_over(feed(*reversed(each_bill([900, 700, 800]))))
    assert (wh_of(series), job.warnings) == ([900_000, 700_000, 800_000], {})


def test_more_meter_readings_than_the_limit_on_series_are_read():
    days = [(hours([5 + n % 3] * 24, JUNE + n * DAY), {}) for n in range(500)]
    assert len(read(feed(*days)).start) == 500 * 24


def test_meter_readings_have_a_limit_of_their_own():
    pair = tags(MeterReading="", IntervalBlock="")
    with pytest.raises(limits.OverLimit, match="sections"):
        read(tags(feed=pair * (limits.MAX_SECTIONS + 1)))


def test_a_series_of_blanks_is_named(handed_over):
    [series], job = handed_over(feed((hours([5, 3]), {}), (hours(["", ""]), {"flowDirection": 19})))
    assert (wh_of(series), unused(job)) == ([5, 3], [("not_energy", None)])


def test_a_corrected_bill_replaces_the_first(handed_over):
    [series], job = handed_over(feed(*each_bill([900, 700, 800]), each_bill([950, 0, 0])[0]))
    assert wh_of(series) == [950_000, 700_000, 800_000]
    assert said(job, "given twice")


def test_meter_readings_that_disagree_throughout_are_asked_about(handed_over):
    xml = feed(*each_bill([900, 700, 800]), *each_bill([410, 520, 330]))
    assert [series.amount.sum() for series in handed_over(xml)[0]] == [2400e6, 1260e6]
    with pytest.raises(Ambiguity):
        read(xml)


def test_two_resolutions_with_the_same_tags_stay_apart(handed_over):
    found, _job = handed_over(feed((hours([5] * 24), {}), (reading(JUNE, DAY, 120), {})))
    assert [len(series.start) for series in found] == [24, 1]


@pytest.mark.parametrize("zone", [True, False], ids=["zone", "no zone"])
@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize(("hour", "moved"), [(1, HOUR), (2, -HOUR)], ids=["later epoch", "earlier epoch"])
def test_both_autumn_hours_are_kept_under_one_epoch(handed_over, hour, moved, minutes, order, zone):
    first = midnight("2025-11-02")
    starts = range(first, first + 25 * HOUR, minutes * 60)
    rows = [reading(at + moved * ((at - first) // HOUR == hour), minutes * 60, n) for n, at in enumerate(starts)]
    [series], _job = handed_over(feed(("".join(rows[::order]), {}), zone=zone))
    assert ((series.start * 60).tolist(), wh_of(series)) == (list(starts), list(range(len(starts))))


def test_a_doubled_hour_on_another_night_is_a_copy(handed_over):
    [series], _job = handed_over(feed((hours([5]) + hours([3], JUNE + 2 * HOUR) * 2, {})))
    assert wh_of(series) == [5, 3]


@pytest.mark.parametrize(("zone", "clock"), [(True, "2025-06-01T20:00"), (False, "2025-06-02T00:00")])
def test_days_between_utc_midnights_are_local_only_where_no_zone_is_stated(zone, clock):
    usage = read(feed((hours([5, 3] * 24, midnight("2025-06-02", UTC)), {}), zone=zone))
    assert usage.clock[0].astype("datetime64[m]") == np.datetime64(clock)
    assert any("midnight UTC" in warning for warning in usage.warnings)


def test_a_skipped_spring_hour_shows_a_local_clock_despite_a_stated_zone(handed_over):
    first = midnight("2025-03-09", UTC)
    [series], _job = handed_over(feed((hours([5, 3], first) + hours([4] * 21, first + 3 * HOUR), {})))
    assert (series.start * 60).tolist() == list(range(midnight("2025-03-09"), midnight("2025-03-10"), HOUR))


def test_sparse_exports_share_the_clock_of_the_usage(handed_over):
    first = midnight("2025-06-02", UTC)
    exports = (hours([7, 8], first + 12 * HOUR), {"flowDirection": 19})
    [received, delivered], _job = handed_over(feed(exports, (hours([5] * 24, first), {}), zone=False))
    assert received.start.tolist() == delivered.start[12:14].tolist()


def test_costs_are_dollars_whatever_the_multiplier(handed_over):
    [_energy, money], _job = handed_over(feed((hours([5, 3], cost=12_500), {"powerOfTenMultiplier": -3})))
    assert (money.channel.kind, money.amount.tolist()) == (Kind.MONEY, [125_000, 125_000])


@pytest.mark.parametrize("name", ["UsageSummary", "ElectricPowerUsageSummary"])
def test_summaries_are_the_stated_totals_of_their_meter(handed_over, name):
    [energy, stated], _job = handed_over(feed((hours([5, 3]), {}), more=summaries([900, 700, 800], name) * 2))
    assert (stated.channel.kind, stated.channel.meter) == (Kind.STATED_TOTAL, energy.channel.meter)
    assert (stated.start * 60).tolist() == READ_DAYS[:-1]
    assert (stated.minutes * 60).tolist() == np.diff(READ_DAYS).tolist()
    assert wh_of(stated) == [900_000, 700_000, 800_000]


def test_summaries_alone_are_bills():
    usage = read(feed(more=summaries([900, 700, 800])))
    assert usage.delivered_ukwh.tolist() == [900e6, 700e6, 800e6]
    assert any("total of each bill" in warning for warning in usage.warnings)


def test_the_released_functions_give_the_energy_alone():
    job = Job(ZONE, {})
    [(root, lifted)] = unpack([feed((hours([5, 3], cost=9), {}), more=summaries(BILLS_WH)).encode()], job)
    [series] = read_green_button(root, lifted, job)
    texts = texts_of(list(root.iter("IntervalBlock")), lifted, job)
    [same] = read_blocks(texts, Channel(Flow.DELIVERED), 0.001, (-300, True), job)
    assert wh_of(series) == wh_of(same) == [5, 3]
    assert series.start.tolist() == same.start.tolist() == [JUNE // 60, JUNE // 60 + 60]
