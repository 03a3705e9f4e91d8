"""The membership, as the co-op's billing and meter systems describe it."""

from __future__ import annotations

import re
import zlib
from copy import copy
from datetime import date

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from estimator.advice.request import Request
from estimator.models.packed_readings import PackedReadings
from estimator.models.search_text import SearchText
from estimator.models.service import InstalledMeter, Service, has_closed
from estimator.models.service import without_leading_zeros as without_leading_zeros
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


_MIRRORED = ("meter", "address", "schedule", "riders", "answers", "read_day")


class Unpadded(models.Func):
    """A number without its leading zeros, in a form that both databases can index."""

    template = "LTRIM(%(expressions)s, '0')"


def bare_number(number: str) -> str:
    """What is left of an account number however a member types it."""
    return re.sub(r"[\W_]", "", number).casefold().lstrip("0")


class Account(models.Model):
    """`meter`, `address`, `schedule`, `riders`, `answers` and `read_day` are those of its main service."""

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
    is_marked_closed = models.BooleanField(default=False, editable=False)
    last_day = models.DateField(null=True, editable=False)
    """Of its last service to close, once all have a date."""
    stored_services = models.JSONField(default=list, editable=False)
    """Empty until an import has listed it. Read `services`."""
    mirrored = models.JSONField(default=dict, editable=False)
    """The main service's number, and its fields as they were copied here, so that a later edit of one shows."""

    class Meta:
        verbose_name = _("account")
        verbose_name_plural = _("accounts")
        unique_together = [("coop", "number")]
        indexes = [models.Index("coop", Unpadded("meter"), name="accounts_by_meter")]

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

    @property
    def is_closed(self) -> bool:
        """Today, on the clock in use."""
        return self.is_closed_on(timezone.localdate())

    def is_closed_on(self, day: date) -> bool:
        return has_closed(self.is_marked_closed, self.last_day, day)

    @property
    def services(self) -> list[Service]:
        """The main one first. A field that a program has set on the account corrects it. Built anew each time."""
        stored = [Service.model_validate(service) for service in self.stored_services] or [Service()]
        main, *others = sorted(stored, key=lambda service: service.number != self.mirrored.get("service"))
        edited = {name for name in _MIRRORED if getattr(self, name) != self.mirrored.get(name)}
        enrollment = main.enrollments[self.mirrored.get("enrollment", -1)]
        for name in edited - {"meter"}:
            setattr(main if name in ("address", "read_day") else enrollment, name, getattr(self, name))
        if "meter" in edited:
            earlier = main.earlier_meters
            main.meters = [*earlier, InstalledMeter(number=self.meter)] if self.meter else earlier
        return [main, *others]

    def mirror(self, service: int, enrollment: int) -> None:
        """Notes that the account's own fields have just been copied from these."""
        fields = {name: copy(getattr(self, name)) for name in _MIRRORED}
        self.mirrored = {"service": service, "enrollment": enrollment, **fields}


class AccountMeter(models.Model):
    """Finds every account that has had a meter. Where files give no dates, its times tell who had it when."""

    coop = models.ForeignKey("tariffs.Coop", on_delete=models.CASCADE, related_name="+", db_index=False)
    account = models.ForeignKey(Account, on_delete=models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=40)
    first_seen = models.DateTimeField(null=True)
    listed_at = models.DateTimeField(null=True)
    """When a file last gave it as the meter of an open service of this account."""
    is_newcomer = models.BooleanField(default=False)
    """The account did not have it before `first_seen`."""
    read_to = models.DateField(null=True)
    """The meter's last day of readings at `first_seen`."""

    class Meta:
        unique_together = [("account", "key")]
        indexes = [models.Index(fields=["coop", "key"], name="holders_by_meter")]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"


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
        indexes = [models.Index(fields=["coop", "last"], name="meters_by_last_day")]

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


class BillFigures(models.Model):
    """`first` and `last` are both days of service."""

    service = models.PositiveSmallIntegerField(default=1)
    first = models.DateField()
    last = models.DateField()
    amount = models.DecimalField(max_digits=12, decimal_places=2)
    kwh = models.DecimalField(max_digits=14, decimal_places=3, null=True, blank=True)
    kw = models.DecimalField(max_digits=10, decimal_places=3, null=True, blank=True)
    schedule = models.CharField(max_length=40, blank=True)
    """Blank where the billing system did not say."""

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.first} to {self.last}"

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1


class BilledPeriod(BillFigures):
    """A bill that the co-op sent, and that stands."""

    account = models.ForeignKey(Account, on_delete=models.CASCADE, related_name="billed_periods", db_index=False)

    class Meta:
        ordering = ["first"]
        unique_together = [("account", "service", "first")]


class BillEntry(BillFigures):
    """A bill or a reversal for days that were billed more than once. Later files are read against these."""

    account = models.ForeignKey(Account, on_delete=models.CASCADE, related_name="bill_entries")
    is_cancelled = models.BooleanField(default=False)
    """As its status said. Most reversals are known only by their signs."""
    copies = models.PositiveIntegerField(default=1)
    """The most times that one file has listed it, as when a bill is cancelled and reissued unchanged."""

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "bill entries"
