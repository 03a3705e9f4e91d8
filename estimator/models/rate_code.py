from __future__ import annotations

from django.db import models


class RateCode(models.Model):
    """What one of the billing system's own codes means in the rate book. With no schedule, it is a rider's code."""

    coop = models.ForeignKey("tariffs.Coop", models.CASCADE, related_name="+", db_index=False)
    code = models.CharField(max_length=40)
    key = models.CharField(max_length=120)
    """The code without case or leading zeros."""
    schedule = models.CharField(max_length=40, blank=True)
    riders = models.JSONField(default=list, blank=True)
    lights = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["key"]
        unique_together = [("coop", "key")]

    def __str__(self) -> str:
        return self.code

    @property
    def lights_text(self) -> str:
        return "; ".join(f"{light}={count}" for light, count in self.lights.items())

    @property
    def meaning(self) -> str:
        return " + ".join(filter(None, [self.schedule, *self.riders, self.lights_text]))
