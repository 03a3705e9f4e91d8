"""Imports from the co-op's billing and meter systems, and how their columns are read."""

from __future__ import annotations

from datetime import timedelta
from typing import ClassVar, Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from estimator.models.job import Job
from estimator.models.lifetime import Unexpired, oldest_record
from estimator.models.tokens import new_token


class ImportKind(models.TextChoices):
    ACCOUNTS = "accounts", _("Accounts")
    INTERVALS = "intervals", _("Meter readings")
    BILLS = "bills", _("Past bills")
    CODES = "codes", _("Rate codes")


class AccountImport(Job):
    """One file, and what came of it. It never holds the file's name or any of its rows."""

    task = "estimator.accounts.importing.jobs.import_upload"
    queue = "bulk"
    lease = timedelta(minutes=3)
    resend_after = timedelta(minutes=1)

    token = models.CharField(max_length=32, unique=True, default=new_token, editable=False)
    coop = models.ForeignKey("tariffs.Coop", on_delete=models.CASCADE, related_name="+")
    kind = models.CharField(max_length=10, choices=ImportKind)
    author = models.CharField(max_length=150, blank=True)
    """A user name; blank for a command or a dropped file."""
    is_dropped = models.BooleanField(default=False)
    """It came through the co-op's drop folder. `kind` is blank if we could not tell what it holds."""
    layout = models.JSONField(default=dict)
    report = models.JSONField(null=True, blank=True)

    objects: ClassVar[Unexpired[Self]] = Unexpired()

    @staticmethod
    def expired() -> models.Q:
        return models.Q(created_at__lte=oldest_record())

    @property
    def sender(self) -> str:
        return self.author or (gettext("The drop folder") if self.is_dropped else gettext("A command on the server"))

    @property
    def title(self) -> str:
        return self.get_kind_display() or gettext("Unknown file")


class RememberedLayout(models.Model):
    """The layout that a co-op last used for files of one kind with the same headings."""

    coop = models.ForeignKey("tariffs.Coop", on_delete=models.CASCADE, related_name="+")
    kind = models.CharField(max_length=10, choices=ImportKind)
    headings_hash = models.CharField(max_length=64, blank=True, default="")
    """Blank in rows from the first release, which did not keep the headings."""
    layout = models.JSONField()
    used_at = models.DateTimeField(default=timezone.now)

    class Meta:
        unique_together = [("coop", "kind", "headings_hash")]

    def __str__(self) -> str:
        return f"{self.coop}: {self.get_kind_display()}"
