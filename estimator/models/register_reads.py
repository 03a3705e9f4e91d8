"""What a meter's dials last showed, so that a file with one read of each meter can be turned into usage."""

from __future__ import annotations

from django.db import models


class RegisterReads(models.Model):
    """Apart from `MeterUsage`, since a meter's first read says nothing yet of its usage."""

    coop = models.ForeignKey("tariffs.Coop", on_delete=models.CASCADE, related_name="+", db_index=False)
    meter = models.CharField(max_length=40)
    """As `MeterUsage.meter` has it."""
    packed = models.BinaryField()
    """Laid out in `estimator.accounts.importing.readings.registers`."""

    class Meta:
        verbose_name_plural = "register reads"
        unique_together = [("coop", "meter")]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"
