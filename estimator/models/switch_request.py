from __future__ import annotations

import re
from typing import ClassVar, Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from estimator.models.account import Account
from estimator.models.lifetime import Unexpired, oldest_record


class Outcome(models.TextChoices):
    WAITING = "waiting", _("Waiting")
    CONFIRMED = "confirmed", _("Confirmed")
    DECLINED = "declined", _("Declined")
    DONE = "done", _("Changed in the billing system")


class SwitchRequest(models.Model):
    """Someone asked for another rate. Who they are is only their word until a rep has confirmed it."""

    coop = models.ForeignKey("tariffs.Coop", models.CASCADE, related_name="+")
    reference = models.CharField(max_length=9, db_index=True)
    """Of the estimate or the link that they were reading."""
    wanted = models.TextField()
    """The schedule and riders, by name and code."""
    account_number = models.CharField(max_length=40)
    contact = models.CharField(max_length=254)
    asked_at = models.DateTimeField(default=timezone.now)
    outcome = models.CharField(max_length=10, choices=Outcome, default=Outcome.WAITING)
    account = models.ForeignKey(Account, models.CASCADE, null=True, blank=True, related_name="+")
    """Set when a rep takes or decides it, or an import closes it."""
    service = models.PositiveSmallIntegerField(null=True, blank=True)
    taken_by = models.CharField(max_length=150, blank=True)
    """The rep who recorded it on a call."""
    done_at = models.DateTimeField(null=True, blank=True)
    """When an import brought the rate that it asks for."""
    decided_by = models.CharField(max_length=150, blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)
    remark = models.CharField(max_length=500, blank=True)
    """How the rep confirmed who asked, or why they declined."""

    objects: ClassVar[Unexpired[Self]] = Unexpired()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"

    @staticmethod
    def expired() -> models.Q:
        """Counted from the decision, or from the asking if nobody ever decided."""
        oldest = oldest_record()
        return models.Q(decided_at__lte=oldest) | models.Q(decided_at=None, asked_at__lte=oldest)

    @property
    def codes(self) -> list[str]:
        """The schedule's, then the riders'."""
        return re.findall(r"\(([^()]+)\)(?= \+ |$)", self.wanted)

    @property
    def is_waiting(self) -> bool:
        return self.outcome == Outcome.WAITING
