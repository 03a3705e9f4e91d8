"""What keeps an erased account erased. Numbers are held only as keyed hashes."""

from __future__ import annotations

import hmac
import secrets

from django.db import models


def new_key() -> str:
    return secrets.token_hex(32)


class ErasureKey(models.Model):
    """It is in the database so that no restore, and no change of SECRET_KEY, can part it from its hashes."""

    coop = models.OneToOneField("tariffs.Coop", models.CASCADE, related_name="+")
    secret = models.CharField(max_length=64, default=new_key)

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"

    def hash_of(self, kind: str, number: str) -> str:
        return hmac.new(self.secret.encode(), f"{kind}:{number}".encode(), "sha256").hexdigest()


class ErasedAccount(models.Model):
    key = models.ForeignKey(ErasureKey, models.CASCADE, related_name="accounts")
    number_hash = models.CharField(max_length=64)

    class Meta:
        unique_together = [("key", "number_hash")]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"


class ErasedMeter(models.Model):
    """The days that an erased account had a meter, which are neither stored again nor shown to its next holder."""

    account = models.ForeignKey(ErasedAccount, models.CASCADE, related_name="meters")
    meter_hash = models.CharField(max_length=64, db_index=True)
    claim = models.JSONField()
    """An `estimator.accounts.tenancy.Claim`."""

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"
