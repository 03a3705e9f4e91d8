"""The usual home rates, each whole on one form."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from typing import Any, ClassVar, NamedTuple

import pydantic
from django import forms
from django.db import transaction
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.forms.fields import ClockInput, DayInput, FigureField, Ticks
from tariffs.admin.forms.typed_prices import FixedPriceField, KwhPriceField
from tariffs.engine import checks
from tariffs.engine.days import check_holiday
from tariffs.engine.parts import Code
from tariffs.engine.question import CLASS, RESIDENTIAL
from tariffs.engine.readiness import standards_for
from tariffs.engine.tariff import Tariff
from tariffs.models import Coop, Status, Version, Window
from tariffs.store import book_of
from tariffs.store.drafts import today_at
from tariffs.store.faults import as_sentence, sentences
from tariffs.store.writing import Batch

Fields = dict[str, Any]
_MOST_BLOCKS = 4
_MOST_PEAKS = 2
_MOST_DOLLARS_A_DAY = 10
_MOST_MINIMUM_DOLLARS = 500
_EARLIEST_YEAR = 1935
_EARLIEST_PEAK = time(4)
_MIDNIGHT = time(0)
_NOON = time(12)
_HOLIDAYS = (
    "New Year's Day",
    "Good Friday",
    "Memorial Day",
    "Independence Day",
    "Labor Day",
    "Thanksgiving Day",
    "Christmas Day",
)


class _Season(NamedTuple):
    prefix: str
    """Of the names of its boxes."""
    name: str
    """Empty for the whole year."""
    months: tuple[int, ...]


def _text_box() -> forms.TextInput:
    return forms.TextInput({"class": "vTextField"})


class GuidedForm(forms.Form):
    """What every home rate has. A subclass adds its energy prices, once for the year and once for summer."""

    is_usually_standard: ClassVar[bool]

    code = forms.CharField(label=_("Code"), max_length=40, help_text=_("As the rate book prints it, with no spaces."))
    name = forms.CharField(label=_("Name"), max_length=200, widget=_text_box())
    starts = forms.DateField(label=_("In force since"), widget=DayInput, help_text=_("The date in the rate book."))
    homes_only = forms.BooleanField(label=_("Only homes can have it"), required=False, initial=True)
    is_standard = forms.BooleanField(label=_("Standard: an account is on it unless it chooses another"), required=False)
    fixed = FixedPriceField(label=_("Fixed charge"), help_text=_("In dollars. Type 0 if there is none."))
    fixed_per = forms.ChoiceField(label=_("Charged"), choices=[("month", _("Each month")), ("day", _("Each day"))])
    minimum = FixedPriceField(
        label=_("Minimum monthly bill"), required=False, help_text=_("Only if it is more than the fixed charge.")
    )
    summer_months = forms.TypedMultipleChoiceField(
        label=_("Billing months of summer"), choices=MONTHS.items(), coerce=int, required=False, widget=Ticks()
    )

    def __init__(self, coop: Coop, data: Any = None) -> None:
        super().__init__(data, label_suffix="")
        self.coop = coop
        self.rates = book_of(coop).on(today_at(coop))
        drafted = Version.objects.filter(tariff__coop=coop, status=Status.DRAFT, offer="standard")
        has_standard = drafted.exists() or standards_for(RESIDENTIAL, self.rates)
        self.initial["is_standard"] = self.is_usually_standard and not has_standard
        for prefix in ("", "summer_"):
            self.fields.update({prefix + name: field for name, field in self.season_fields()})

    def season_fields(self) -> Iterator[tuple[str, forms.Field]]:
        raise NotImplementedError

    def energy_charges(self, season: _Season) -> list[Fields]:
        """It adds an error for each box that is at fault."""
        raise NotImplementedError

    def hours(self, seasons: list[_Season]) -> Fields:
        return {"seasons": [{"name": season.name, "months": season.months} for season in seasons if season.name]}

    def boxes(self, prefix: str) -> dict[str, forms.BoundField]:
        return {name: self[prefix + name] for name, _field in self.season_fields()}

    @property
    def year_boxes(self) -> dict[str, forms.BoundField]:
        return self.boxes("")

    @property
    def summer_boxes(self) -> dict[str, forms.BoundField]:
        return self.boxes("summer_")

    @property
    def has_summer(self) -> bool:
        return any(self.data.get(name) for name in self.fields if name.startswith("summer_"))

    def clean_code(self) -> str:
        code = self.cleaned_data["code"]
        try:
            pydantic.TypeAdapter(Code).validate_python(code)
        except pydantic.ValidationError as error:
            raise forms.ValidationError(list(sentences(error))) from None
        if self.coop.tariffs.filter(code__iexact=code).exists():
            raise forms.ValidationError(gettext("That code is taken. To change that rate, use Change rates."))
        return code

    def clean_starts(self) -> date:
        """A browser takes a year typed as 25 for the year 25."""
        starts = self.cleaned_data["starts"]
        if starts.year < _EARLIEST_YEAR:
            raise forms.ValidationError(gettext("Type all four figures of the year."))
        return starts

    def clean(self) -> Fields:
        if self.errors:
            return self.cleaned_data
        seasons = self._seasons()
        charges = [*self._fixed_charges(), *(charge for season in seasons for charge in self.energy_charges(season))]
        hours = self.hours(seasons)
        if not self.errors:
            self._build(charges, hours)
        return self.cleaned_data

    def _seasons(self) -> list[_Season]:
        if not self.has_summer:
            return [_Season("", "", ())]
        summer = tuple(sorted(set(self.cleaned_data["summer_months"])))
        rest = tuple(month for month in MONTHS if month not in summer)
        if not (summer and rest):
            self.add_error("summer_months", gettext("Tick the months of summer, or empty the summer boxes."))
        return [_Season("summer_", gettext("Summer"), summer), _Season("", gettext("Rest of the year"), rest)]

    def _fixed_charges(self) -> Iterator[Fields]:
        fixed, per, minimum = (self.cleaned_data[name] for name in ("fixed", "fixed_per", "minimum"))
        if fixed.per not in ("", per):
            self.add_error("fixed_per", gettext("This is not what you typed after the fixed charge."))
        elif per == "day" and fixed.figure > _MOST_DOLLARS_A_DAY:
            self.add_error("fixed", gettext("That is a lot for one day. If it is in cents, type ¢ or c after it."))
        if fixed.figure:
            yield self.charge(gettext("Fixed charge"), per, [{"price": fixed.figure}])
        if minimum and minimum.per == "day":
            self.add_error("minimum", gettext("Type the minimum for a month."))
        elif minimum and minimum.figure > _MOST_MINIMUM_DOLLARS:
            self.add_error("minimum", gettext("That is a lot for a home. Check the decimal point."))
        elif minimum and minimum.figure:
            yield self.charge(gettext("Minimum bill"), "month", [{"price": minimum.figure}], effect="minimum")

    def charge(self, label: str, per: str, blocks: list[Fields], **more: str) -> Fields:
        return {"label": label, "source": gettext("Monthly Rate"), "per": per, "blocks": blocks, **more}

    def _build(self, charges: list[Fields], hours: Fields) -> None:
        cleaned = self.cleaned_data
        is_for_homes = cleaned["homes_only"] and CLASS in self.rates.questions
        fields = {
            **{name: cleaned[name] for name in ("code", "name", "starts")},
            "offer": "standard" if cleaned["is_standard"] else "optional",
            "rules": [f"{CLASS} is {RESIDENTIAL}"] if is_for_homes else [],
            "hours": hours,
            "charges": charges,
        }
        try:
            self.schedule = Tariff.model_validate(fields)
        except pydantic.ValidationError as error:
            faults = list(sentences(error))
        else:
            faults = [fault.message for fault in checks.faults(self.schedule, self.rates.book) if fault.blocking]
        for fault in faults:
            self.add_error(None, fault)

    @transaction.atomic
    def save(self) -> Version:
        batch = Batch(self.coop)
        draft = batch.add_version(self.coop.tariffs.create(code=self.schedule.code), self.schedule, Status.DRAFT)
        batch.write()
        return draft


class BlocksForm(GuidedForm):
    is_usually_standard = True

    def season_fields(self) -> Iterator[tuple[str, forms.Field]]:
        for number in range(1, _MOST_BLOCKS + 1):
            label = gettext("Price per kWh") if number == 1 else gettext("Price in block %(n)d") % {"n": number}
            yield f"price_{number}", KwhPriceField(label=label, required=False)
            if number < _MOST_BLOCKS:
                label = gettext("Block %(n)d ends at, kWh") % {"n": number}
                yield f"up_to_{number}", FigureField(label=label, required=False, min_value=1, decimal_places=2)

    def energy_charges(self, season: _Season) -> list[Fields]:
        numbers = range(1, _MOST_BLOCKS + 1)
        prices = {number: self.cleaned_data[f"{season.prefix}price_{number}"] for number in numbers}
        limits = {number: self.cleaned_data.get(f"{season.prefix}up_to_{number}") for number in numbers}
        last = max([1, *(n for n in numbers if prices[n] is not None), *(n + 1 for n in numbers if limits[n])])
        reached = Decimal(0)
        for number in range(1, last + 1):
            if prices[number] is None:
                self.add_error(f"{season.prefix}price_{number}", gettext("Type this price."))
            if number < last and (limits[number] or 0) <= reached:
                rising = gettext("Type the running total. “First 250, next 550” ends at 250 and at 800.")
                self.add_error(f"{season.prefix}up_to_{number}", rising)
            reached = limits[number] or reached
        if prices[last] == 0:
            self.add_error(f"{season.prefix}price_{last}", gettext("That would make power free, with no limit."))
        blocks = [{"price": prices[number], "up_to": limits[number]} for number in range(1, last + 1)]
        return [self.charge(gettext("Energy"), "kwh", blocks, season=season.name)]


class TimeOfDayForm(GuidedForm):
    is_usually_standard = False

    peak_days = forms.ChoiceField(
        label=_("Days with on-peak hours"), choices=Window._meta.get_field("days").get_choices(), initial="weekdays"
    )
    holidays = forms.MultipleChoiceField(
        label=_("Holidays, which count as Sundays"),
        choices=[(name, name) for name in _HOLIDAYS],
        required=False,
        widget=Ticks(),
    )
    other_holidays = forms.CharField(
        label=_("Other holidays"),
        required=False,
        max_length=400,
        widget=_text_box(),
        help_text=_("With commas between, like December 24, day after fourth Thursday of November."),
    )
    holidays_move = forms.BooleanField(label=_("A weekend holiday moves to the nearest weekday"), required=False)
    night_price = KwhPriceField(label=_("Super off-peak price per kWh"), required=False)
    night_start = forms.TimeField(label=_("Super off-peak from"), required=False, widget=ClockInput)
    night_end = forms.TimeField(label=_("Super off-peak until"), required=False, widget=ClockInput)

    def season_fields(self) -> Iterator[tuple[str, forms.Field]]:
        yield "peak_price", KwhPriceField(label=gettext("On-peak price per kWh"), required=False)
        yield "off_peak_price", KwhPriceField(label=gettext("Off-peak price per kWh"), required=False)
        labels = [
            (gettext("On-peak from"), gettext("On-peak until")),
            (gettext("Second peak from"), gettext("Second peak until")),
        ]
        for number, (start, end) in enumerate(labels, 1):
            yield f"start_{number}", forms.TimeField(label=start, required=False, widget=ClockInput)
            yield f"end_{number}", forms.TimeField(label=end, required=False, widget=ClockInput)

    @property
    def has_night(self) -> bool:
        return any(self.data.get(name) for name in self.fields if name.startswith("night_"))

    def clean_other_holidays(self) -> list[str]:
        names = [name.strip() for name in self.cleaned_data["other_holidays"].split(",") if name.strip()]
        try:
            return [check_holiday(name) for name in names]
        except ValueError as error:
            raise forms.ValidationError(as_sentence(str(error))) from None

    def energy_charges(self, season: _Season) -> list[Fields]:
        peak_box, off_peak_box = f"{season.prefix}peak_price", f"{season.prefix}off_peak_price"
        peak, off_peak = self._needed(peak_box), self._needed(off_peak_box)
        if peak is not None and off_peak is not None and peak < off_peak:
            self.add_error(peak_box, gettext("It is below the off-peak price. Are the two the wrong way round?"))
        return [
            self._energy(gettext("On-peak"), peak, season.name),
            self._energy(gettext("Off-peak"), off_peak, season.name),
            *([self._energy(gettext("Super off-peak"), self._night_price, season.name)] if self.has_night else []),
        ]

    @property
    def _night_price(self) -> Decimal | None:
        return self.cleaned_data.get("night_price")

    def _energy(self, period: str, cents: Decimal | None, season: str) -> Fields:
        label = gettext("%(period)s energy") % {"period": period}
        return self.charge(label, "kwh", [{"price": cents}], period=period, season=season)

    def hours(self, seasons: list[_Season]) -> Fields:
        cleaned = self.cleaned_data
        windows = [window for season in seasons for window in self._peaks(season)]
        if self.has_night:
            night = self._needed("night_price")
            off_peak = cleaned.get("off_peak_price")
            if night and off_peak is not None and night > off_peak:
                self.add_error("night_price", gettext("It is above the off-peak price. Check the decimal point."))
            windows.append({"period": gettext("Super off-peak"), **self._span("night_start", "night_end")})
        holidays = list(dict.fromkeys([*cleaned["holidays"], *cleaned["other_holidays"]]))
        if holidays and cleaned["peak_days"] not in ("weekdays", "monday_to_saturday", "saturdays"):
            self.add_error("holidays", gettext("Sundays have on-peak hours too, so these holidays would keep theirs."))
        return {
            **super().hours(seasons),
            "windows": windows,
            "other_hours": gettext("Off-peak"),
            "holidays": holidays,
            "holidays_move": cleaned["holidays_move"],
        }

    def _peaks(self, season: _Season) -> Iterator[Fields]:
        for number in range(1, _MOST_PEAKS + 1):
            start, end = f"{season.prefix}start_{number}", f"{season.prefix}end_{number}"
            if number > 1 and not (self.data.get(start) or self.data.get(end)):
                continue
            span = self._span(start, end)
            if None not in span.values():
                self._check_half_of_day(start, end, span["start"], span["end"])
            days = self.cleaned_data["peak_days"]
            yield {"period": gettext("On-peak"), "days": days, "season": season.name, **span}

    def _check_half_of_day(self, start_box: str, end_box: str, start: time, end: time) -> None:
        """A slip between a.m. and p.m. still makes valid hours, and the preview's bills barely show it."""
        if _MIDNIGHT < end < start:
            self.add_error(end_box, gettext("It ends before it starts. Check a.m. and p.m."))
        elif start < _EARLIEST_PEAK:
            self.add_error(start_box, gettext("That is in the night. Check a.m. and p.m.: noon is 12 p.m."))
        elif end == _MIDNIGHT and start < _NOON:
            self.add_error(end_box, gettext("That is midnight. Noon is 12 p.m."))

    def _span(self, start_box: str, end_box: str) -> Fields:
        start, end = self._needed(start_box), self._needed(end_box)
        if start is not None and start == end:
            self.add_error(end_box, gettext("It ends when it starts."))
        return {"start": start, "end": end}

    def _needed(self, box: str) -> Any:
        value = self.cleaned_data[box]
        if value is None:
            self.add_error(box, self.fields[box].error_messages["required"])
        return value
