"""A co-op, and the parts of its rate book that belong to no one schedule."""

from __future__ import annotations

from decimal import Decimal
from uuid import uuid4

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.models.fields import NumberField, PicksField
from tariffs.models.origin import validate_origin
from tariffs.models.row import OrderedRow, Row


class Coop(Row):
    coop_path = "pk"

    name = models.CharField(_("name"), max_length=200)
    slug = models.SlugField(
        _("short name"),
        unique=True,
        validators=[RegexValidator(r"^[a-z0-9]+(-[a-z0-9]+)*\Z", _("Use small letters, digits and single hyphens."))],
        help_text=_("It appears in web addresses, so changing it breaks links that members have."),
    )
    source = models.TextField(
        _("published rate book"), max_length=4000, blank=True, help_text=_("The title and date of the printed book.")
    )
    time_zone = models.CharField(_("time zone"), max_length=200, default="America/New_York")
    tax_percent = NumberField(
        _("sales tax, percent"), default=0, validators=[MinValueValidator(0), MaxValueValidator(100)]
    )
    tax_source = models.CharField(
        _("where the tax comes from"), max_length=200, blank=True, help_text=_("Shown beside the tax on each bill.")
    )
    prorate_days = models.PositiveSmallIntegerField(
        _("prorate first and last bills on a month of"),
        null=True,
        blank=True,
        validators=[MinValueValidator(28), MaxValueValidator(31)],
        help_text=_("In days, usually 30. Leave it empty if a short first or last bill pays the whole monthly charge."),
    )
    splits_bills = models.BooleanField(
        _("split a bill by days when prices change during it"),
        default=False,
        help_text=_("Otherwise the whole bill takes the rates and factors of its last day."),
    )
    phone = models.CharField(_("phone"), max_length=200, blank=True)
    colour = models.CharField(
        _("colour"),
        max_length=7,
        blank=True,
        validators=[RegexValidator(r"^#[0-9a-fA-F]{6}\Z", _("Write it like #1a5c38."))],
        help_text=_("The colour of members' pages, written like #1a5c38."),
    )
    logo_digest = models.CharField(_("logo"), max_length=64, blank=True)
    portal_url = models.URLField(
        _("member portal link"), blank=True, help_text=_("Where members sign in to download their usage.")
    )
    download_steps = models.TextField(
        _("download steps"),
        max_length=4000,
        blank=True,
        help_text=_("How a member gets their usage file. Put each step on its own line, with no number."),
    )
    how_to_switch = models.TextField(
        _("how to switch"), max_length=4000, blank=True, help_text=_("Shown to a member who is advised to switch.")
    )
    framing_origin = models.CharField(
        _("site that may frame members' pages"),
        max_length=200,
        blank=True,
        validators=[validate_origin],
        help_text=_("To show them inside your own website, give its address, like https://www.example.coop."),
    )
    requires_two_factor = models.BooleanField(
        _("require two-factor login"),
        default=False,
        help_text=_("Everyone, you included, must then set up an authenticator app before their next page."),
    )
    is_open = models.BooleanField(_("open to members"), default=True)
    has_no_adjustment = models.BooleanField(_("has no power cost adjustment"), default=False)
    rates_confirmed_on = models.DateField(_("rates confirmed on"), null=True, blank=True)
    revision = models.UUIDField(default=uuid4, editable=False)

    class Meta(Row.Meta):
        ordering = ["name"]
        verbose_name = _("co-op")
        verbose_name_plural = _("co-ops")

    def __str__(self) -> str:
        return self.name

    @property
    def owning_coop(self) -> Coop:
        return self


class BundledBook(models.Model):
    """A bundled book that has been loaded once, and so stays deleted or renamed if staff delete or rename it."""

    slug = models.SlugField(unique=True)

    def __str__(self) -> str:
        return self.slug


class Adjustment(Row):
    FORMULAS = {
        "none": _("None: the factor is typed in"),
        "cost_recovery": _("Power cost above the base cost, plus the balance carried, for each kWh sold"),
    }
    PERS = {"kwh": _("Cents on each kWh"), "bill": _("A percentage of the whole bill, such as a franchise fee")}

    coop = models.ForeignKey(Coop, models.CASCADE, related_name="adjustments", verbose_name=_("co-op"))
    code = models.CharField(_("code"), max_length=40)
    name = models.CharField(_("name"), max_length=200)
    source = models.CharField(_("place in the book"), max_length=200)
    only_schedules = PicksField(_("only on"), blank=True, help_text=_("Tick none to put it on every schedule."))
    except_schedules = PicksField(_("never on"), blank=True)
    formula = models.CharField(_("formula"), max_length=20, choices=FORMULAS, default="none")
    base_cents = NumberField(_("base cost, cents per kWh"), null=True, blank=True)
    cents_places = models.PositiveSmallIntegerField(
        _("decimal places of a cent"), default=4, validators=[MaxValueValidator(8)]
    )
    per = models.CharField(_("charged as"), max_length=10, choices=PERS, default="kwh")
    compounds = models.BooleanField(
        _("also taken on the percentages before it"),
        default=False,
        help_text=_("Percentages are taken in the order in which they were added."),
    )
    taxed = models.BooleanField(_("sales tax is charged on it"), default=True)
    steady = models.BooleanField(
        _("seldom changes"), default=False, help_text=_("Nobody is then reminded to enter it each month.")
    )
    seasonal = models.BooleanField(
        _("moves with the seasons"),
        default=False,
        help_text=_("Advice then takes each month's own factor from the last twelve, and not the latest for all."),
    )

    class Meta(Row.Meta):
        verbose_name = _("power cost adjustment")
        verbose_name_plural = _("power cost adjustments")

    def __str__(self) -> str:
        return self.name

    @property
    def sign(self) -> str:
        return "%" if self.per == "bill" else "¢"


class Factor(Row):
    coop_path = "adjustment__coop"

    adjustment = models.ForeignKey(Adjustment, models.CASCADE, related_name="factors")
    starts = models.DateField(_("starts on"))
    cents = NumberField(_("cents per kWh"), null=True, blank=True, help_text=_("Put a minus sign before a credit."))
    percent = NumberField(_("percent of the bill"), null=True, blank=True)

    class Meta(Row.Meta):
        verbose_name = _("factor")
        verbose_name_plural = _("factors")
        unique_together = [("adjustment", "starts")]

    def __str__(self) -> str:
        return f"{self.starts}: {self.figure:f}{'¢' if self.percent is None else '%'}"

    @property
    def figure(self) -> Decimal:
        return Decimal(self.cents or self.percent or 0)


class Entry(OrderedRow):
    coop = models.ForeignKey(Coop, models.CASCADE, related_name="contents", verbose_name=_("co-op"))
    title = models.CharField(_("title in the printed book"), max_length=200)
    codes = PicksField(_("stands here as"), blank=True)
    remark = models.TextField(_("remark"), max_length=4000, blank=True)

    class Meta(OrderedRow.Meta):
        verbose_name = _("contents entry")
        verbose_name_plural = _("contents entries")

    def __str__(self) -> str:
        return self.title
