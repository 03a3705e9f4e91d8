"""The membership, as the co-op's billing and meter systems describe it."""

from __future__ import annotations

import re
import zlib
from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _

from estimator.advice.request import Request
from estimator.models.packed_readings import PackedReadings
from estimator.models.search_text import SearchText
from estimator.usage.readers.clock import clock_end
from estimator.usage.readers.merging import take
from estimator.usage.recent import Recent, seal_of
from estimator.usage.storage import pack, unpack
from estimator.usage.usage import Usage
from tariffs.engine.load import MINUTES_PER_DAY, day_of, midnight

DAYS_KEPT = 3 * 366 + 31
"""Three years of whole bills, whatever day the meter is read."""
_LEAST_RECENT_DAYS = 10
_DAYS_BETWEEN_FOLDS = 30


def without_leading_zeros(number: str) -> str:
    """Spreadsheets drop them from a number that is all digits, so they cannot tell two such numbers apart."""
    return (number.lstrip("0") or "0") if number.isdecimal() else number


def bare_number(number: str) -> str:
    """What is left of an account number however a member types it."""
    return re.sub(r"[\W_]", "", number).casefold().lstrip("0")


class Account(models.Model):
    coop = models.ForeignKey("tariffs.Coop", on_delete=models.CASCADE, related_name="+", db_index=False)
    number = models.CharField(_("account number"), max_length=40)
    name = models.CharField(_("name"), max_length=200, blank=True)
    address = models.CharField(_("service address"), max_length=300, blank=True)
    phone = models.CharField(_("phone"), max_length=60, blank=True)
    email = models.CharField(_("email"), max_length=254, blank=True)
    meter = models.CharField(_("meter"), max_length=40, blank=True)
    schedule = models.CharField(_("schedule"), max_length=40, blank=True)
    """A code of the rate book, or the billing system's own where the book has none like it."""
    riders = models.JSONField(_("riders"), default=list, blank=True)
    answers = models.JSONField(_("answers"), default=dict, blank=True)
    read_day = models.PositiveSmallIntegerField(_("day the meter is read"), null=True, blank=True)
    is_demo = models.BooleanField(_("made up"), default=False)
    search_text = SearchText(default="", editable=False)

    class Meta:
        verbose_name = _("account")
        verbose_name_plural = _("accounts")
        unique_together = [("coop", "number")]

    def __str__(self) -> str:
        """Nothing personal, since it may reach a log."""
        return f"{self._meta.verbose_name} {self.pk}"

    @property
    def meter_key(self) -> str:
        return without_leading_zeros(self.meter)

    @property
    def request(self) -> Request:
        return Request(
            answers=self.answers,
            current_schedule=self.schedule or None,
            current_riders=self.riders,
            read_day=self.read_day,
        )


class MeterUsage(models.Model):
    """All that is kept of one meter's readings."""

    coop = models.ForeignKey("tariffs.Coop", on_delete=models.CASCADE, related_name="+", db_index=False)
    meter = models.CharField(max_length=40)
    """As `Account.meter_key` gives it."""
    packed = PackedReadings()
    """On a row, all the readings. The column itself lacks what has come into `recent` since the last fold."""
    first = models.DateField()
    last = models.DateField()
    recent = models.BinaryField(default=b"")
    """A `Recent`, or empty."""
    multiplier = models.FloatField(default=1)
    """The factor that has already been applied to the readings."""
    is_multiplier_stated = models.BooleanField(default=False)
    """A file of readings gave it, even if as 1."""

    class Meta:
        unique_together = [("coop", "meter")]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"

    @classmethod
    def holding(cls, coop_id: int, meter: str, usage: Usage) -> MeterUsage:
        """An unsaved row with the latest `DAYS_KEPT` of these readings."""
        row = cls(coop_id=coop_id, meter=without_leading_zeros(meter))
        row.hold(usage)
        return row

    def hold(self, usage: Usage) -> None:
        """Replaces the readings with the latest `DAYS_KEPT` of these, and keeps the multiplier. It does not save."""
        oldest_clock = (int(usage.clock[-1]) // MINUTES_PER_DAY - DAYS_KEPT) * MINUTES_PER_DAY
        if usage.clock[0] < oldest_clock:
            usage = take(usage, usage.clock >= oldest_clock)
        history = pack(usage)
        self.first = day_of(int(usage.clock[0]))
        self.last = last_day_of(usage)
        self.packed = history
        since = midnight(self.first_recent_day(self.last)) - int(usage.offset[-1])
        self.recent = bytes(Recent.of(usage, since, seal_of(history), is_ahead=False))

    def first_recent_day(self, last: date) -> date:
        """It moves on once in `_DAYS_BETWEEN_FOLDS`, on a day that goes by the meter, so that no night has them all."""
        latest = last.toordinal() - _LEAST_RECENT_DAYS
        return date.fromordinal(latest - (latest + zlib.crc32(self.meter.encode())) % _DAYS_BETWEEN_FOLDS)

    @property
    def usage(self) -> Usage:
        """Unpacked anew each time, so keep it in a variable."""
        history = bytes(vars(self).get("packed") or self.packed)
        recent = Recent.beside(seal_of(history), bytes(self.recent))
        return recent.after(unpack(history)) if recent else unpack(history)


def last_day_of(usage: Usage) -> date:
    return day_of(int(clock_end(usage)[-1]) - 1)


class BilledPeriod(models.Model):
    """A bill that the co-op sent. `first` and `last` are both days of service."""

    account = models.ForeignKey(Account, on_delete=models.CASCADE, related_name="billed_periods", db_index=False)
    first = models.DateField()
    last = models.DateField()
    amount = models.DecimalField(max_digits=12, decimal_places=2)
    kwh = models.DecimalField(max_digits=14, decimal_places=3, null=True, blank=True)
    kw = models.DecimalField(max_digits=10, decimal_places=3, null=True, blank=True)
    schedule = models.CharField(max_length=40, blank=True)
    """Blank where the billing system did not say."""

    class Meta:
        ordering = ["first"]
        unique_together = [("account", "first")]

    def __str__(self) -> str:
        return f"{self.first} to {self.last}"

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1
