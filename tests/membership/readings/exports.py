"""Made-up exports of a meter system, and what was stored of them."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from estimator.models import MeterUsage

EASTERN = ZoneInfo("America/New_York")


def table(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def hours(day, count=24, minutes=60):
    """Local times from that day's midnight on, evenly spaced in real time."""
    first = datetime.fromisoformat(str(day)).replace(tzinfo=EASTERN).astimezone(UTC)
    return [(first + timedelta(minutes=minutes * n)).astimezone(EASTERN) for n in range(count)]


def starts(day, count=24, minutes=60):
    return [int(moment.timestamp()) // 60 for moment in hours(day, count, minutes)]


def hourly(day, cells, meter="M1", count=24):
    return "".join(f"{meter},{moment:%Y-%m-%d %H:%M},{cells}\n" for moment in hours(day, count))


def usage(meter="M1"):
    return MeterUsage.objects.get(meter=meter).usage


def kwh(meter="M1"):
    return (usage(meter).delivered_ukwh / 1e6).tolist()


def totals(meter="M1"):
    stored = usage(meter)
    return stored.delivered_ukwh.sum() / 1e6, stored.received_ukwh.sum() / 1e6


def rows_with(words, problems):
    return sorted(row for cause, problem in problems.items() if words in cause for row in problem["rows"])


def is_clean(report):
    return (report["skipped"], report["doubts"], report["unused_columns"]) == ({}, {}, [])
