"""What a call to the desk leaves behind. Each row goes with its account when that is erased."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import ClassVar, Self

from django.db import models
from django.utils import timezone

from estimator.advice.request import Request
from estimator.advice.result import Advice
from estimator.models.account import Account
from estimator.models.lifetime import Unexpired
from estimator.models.tokens import new_reference, new_token
from estimator.usage.storage import unpack
from estimator.usage.usage import Usage

LINK_LASTS = timedelta(days=30)


def link_expiry() -> datetime:
    return timezone.now() + LINK_LASTS


class AccountNote(models.Model):
    coop_path = "account__coop"

    account = models.ForeignKey(Account, models.CASCADE, related_name="notes")
    author = models.CharField(max_length=150)
    written_at = models.DateTimeField(default=timezone.now)
    text = models.TextField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"


class TypedUsage(models.Model):
    """Bills that a caller read out to a rep."""

    coop = models.ForeignKey("tariffs.Coop", models.CASCADE, related_name="+")
    account = models.ForeignKey(Account, models.CASCADE, null=True, blank=True, related_name="+")
    service = models.PositiveSmallIntegerField(default=1)
    packed = models.BinaryField()
    typed_at = models.DateTimeField(default=timezone.now)

    objects: ClassVar[Unexpired[Self]] = Unexpired()

    class Meta:
        unique_together = [("account", "service")]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"

    @staticmethod
    def expired() -> models.Q:
        return models.Q(account=None, typed_at__lte=timezone.now() - LINK_LASTS)

    @property
    def usage(self) -> Usage:
        return unpack(bytes(self.packed))


class MemberLink(models.Model):
    """Advice as a rep gave it. It is a copy with no usage behind it, so nothing else can be made from it."""

    token = models.CharField(max_length=32, unique=True, default=new_token, editable=False)
    reference = models.CharField(max_length=9, db_index=True, default=new_reference, editable=False)
    coop = models.ForeignKey("tariffs.Coop", models.CASCADE, related_name="+")
    account = models.ForeignKey(Account, models.CASCADE, null=True, blank=True, related_name="links")
    service = models.PositiveSmallIntegerField(default=1)
    made_by = models.CharField(max_length=150)
    made_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(default=link_expiry, db_index=True)
    is_demo = models.BooleanField(default=False)
    inputs = models.JSONField()
    result = models.JSONField()

    objects: ClassVar[Unexpired[Self]] = Unexpired()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.reference

    @staticmethod
    def expired() -> models.Q:
        return models.Q(expires_at__lte=timezone.now())

    @property
    def request(self) -> Request:
        return Request.model_validate(self.inputs)

    @property
    def advice(self) -> Advice:
        """Parsed anew each time, so keep it in a variable."""
        return Advice.model_validate(self.result)
