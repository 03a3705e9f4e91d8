"""What a version charges: charges with their blocks, and lighting items."""

from __future__ import annotations

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.models.fields import NumberField, PicksField
from tariffs.models.hours import THROUGH_VERSION, Period, Season
from tariffs.models.row import OrderedRow
from tariffs.models.tariff import Version


class Charge(OrderedRow):
    PER = {
        "month": _("Each month"),
        "day": _("Each day"),
        "kwh": _("Each kWh billed"),
        "received_kwh": _("Each kWh received from the member"),
        "generated_kwh": _("Each kWh that the member generates"),
        "kw": _("Each kW of demand"),
        "excess_kw": _("Each kW above another period's demand"),
        "kva": _("Each kVA of demand"),
        "kvar": _("Each kVAR of reactive demand"),
        "event_kwh": _("Events: each kWh used, at a critical peak price"),
        "event_saved_kwh": _("Events: each kWh saved against like days"),
        "event_kw": _("Events: each kW in that month's peak hours"),
        "yearly_event_kw": _("Events: each kW in the year's peak hours, every month"),
        "answer": _("Each unit of an answer, such as transformer kVA"),
        "fixed_charges": _("The fixed charges"),
        "energy_charges": _("The energy charges"),
        "demand_charges": _("The demand charges"),
        "energy_and_demand_charges": _("The energy and demand charges"),
    }
    EFFECTS = {
        "charge": _("Charge"),
        "credit": _("Credit: lowers the bill, but not below the minimum"),
        "payment": _("Payment to the member: outside the minimum and the tax"),
        "minimum": _("Minimum bill"),
    }
    SECOND_METERS = {
        "none": _("No"),
        "inside": _("Inside the first: the main meter counts its kWh too"),
        "beside": _("Beside the first: its kWh are on top of the main meter's"),
    }
    STAND_INS = {
        "nothing": _("Nothing"),
        "peak_demand": _("The highest demand"),
        "average_demand": _("The average demand"),
    }

    coop_path = THROUGH_VERSION

    version = models.ForeignKey(Version, models.CASCADE, related_name="charges")
    label = models.CharField(_("name on the bill"), max_length=200)
    source = models.CharField(_("heading in the book"), max_length=200, help_text=_("Like Monthly Rate."))
    per = models.CharField(_("charged on"), max_length=30, choices=PER)
    effect = models.CharField(_("effect"), max_length=10, choices=EFFECTS, default="charge")
    taxed = models.BooleanField(_("taxed"), default=True)
    season = models.ForeignKey(
        Season, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("season")
    )
    period = models.ForeignKey(
        Period, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("time of day")
    )
    above_period = models.ForeignKey(
        Period, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("above the demand in")
    )
    shares_blocks = models.BooleanField(
        _("blocks count the kWh of all hours"),
        default=False,
        help_text=_("This time of day then has its share of each block, by its share of the bill's kWh."),
    )
    alternative = models.CharField(
        _("alternative"),
        max_length=200,
        blank=True,
        help_text=_("For “the lower of” rates. Charges with one name here are added up, and the lowest sum is billed."),
    )
    answer = models.CharField(_("the answer that is charged"), max_length=40, blank=True)
    second_meter = models.CharField(
        _("the answer is a second meter's kWh"), max_length=10, choices=SECOND_METERS, default="none", blank=True
    )
    event_program = models.CharField(
        _("event program"), max_length=200, blank=True, help_text=_("Add it under Peak event programs first.")
    )
    stand_in = models.CharField(_("with no answer, estimate from"), max_length=20, choices=STAND_INS, default="nothing")
    stand_in_season = models.ForeignKey(
        Season, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("in the season")
    )
    at_least = NumberField(_("quantity is at least"), null=True, blank=True)
    at_most_answer = models.CharField(_("quantity is at most the answer to"), max_length=40, blank=True)
    at_most_demand = models.BooleanField(_("quantity is at most the demand"), default=False)
    step = NumberField(
        _("counted in steps of"), null=True, blank=True, help_text=_("The price is for each step, or part of one.")
    )
    times_answer = models.CharField(
        _("price is multiplied by"), max_length=40, blank=True, help_text=_("An index, such as a fuel price.")
    )
    hours_use = NumberField(
        _("full from, kWh per kW"), null=True, blank=True, help_text=_("Below this, the charge shrinks in proportion.")
    )
    least_amount = NumberField(_("amount is at least, dollars"), null=True, blank=True)

    class Meta(OrderedRow.Meta):
        verbose_name = _("charge")
        verbose_name_plural = _("charges")

    def __str__(self) -> str:
        return self.label


class Block(OrderedRow):
    coop_path = f"charge__{THROUGH_VERSION}"

    charge = models.ForeignKey(Charge, models.CASCADE, related_name="blocks")
    price = NumberField(_("price"), null=True, blank=True, help_text=_("Leave it empty if the book gives none."))
    up_to = NumberField(
        _("up to"), null=True, blank=True, help_text=_("Counted from zero, not from the end of the block before.")
    )
    up_to_per_kw = NumberField(_("up to, for each kW"), null=True, blank=True)
    up_to_per_day = NumberField(_("up to, for each day"), null=True, blank=True)

    class Meta(OrderedRow.Meta):
        verbose_name = _("block")
        verbose_name_plural = _("blocks")

    def __str__(self) -> str:
        return gettext("No price") if self.price is None else str(self.price)


class Item(OrderedRow):
    coop_path = THROUGH_VERSION

    version = models.ForeignKey(Version, models.CASCADE, related_name="items")
    code = models.CharField(_("code"), max_length=40)
    label = models.CharField(_("name on the bill"), max_length=200)
    source = models.CharField(_("heading in the book"), max_length=200)
    price = NumberField(
        _("dollars each"), null=True, blank=True, help_text=_("Leave it empty if the book gives no price.")
    )
    kwh = NumberField(_("kWh a month"), null=True, blank=True)
    one_time = models.BooleanField(_("paid once, not each month"), default=False)
    closed = models.BooleanField(_("no longer installed"), default=False)
    goes_with = PicksField(
        _("goes with"), blank=True, help_text=_("An account can have no more of it than of these together.")
    )

    class Meta(OrderedRow.Meta):
        verbose_name = _("lighting item")
        verbose_name_plural = _("lighting items")

    def __str__(self) -> str:
        return self.label
