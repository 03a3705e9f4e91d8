"""Where a co-op's administrators say what the billing system's own rate codes mean."""

from __future__ import annotations

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from estimator.accounts.codes import unmapped_codes
from estimator.accounts.importing.cells import LONGEST_CODE
from estimator.accounts.importing.codes import map_codes, read_mapping
from estimator.accounts.importing.rate_cells import RateCells
from estimator.desk.access import at_desk
from estimator.models import RateCode
from tariffs.engine.book import Book
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop
from tariffs.roles import Role
from tariffs.store import book_of

_MOST_LISTED = 200
_NO_SCHEDULE = "-"


class CodeForm(forms.Form):
    code = forms.CharField(label=gettext_lazy("The billing system's code"), max_length=LONGEST_CODE)
    schedule = forms.ChoiceField(label=gettext_lazy("Schedule"))
    riders = forms.MultipleChoiceField(
        label=gettext_lazy("Riders"), required=False, widget=forms.CheckboxSelectMultiple
    )
    lights = forms.CharField(
        label=gettext_lazy("Lights (optional)"),
        help_text=gettext_lazy("As schedule:item=number, with a semicolon between kinds."),
        max_length=500,
        required=False,
    )

    def __init__(self, data: Any, book: Book, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self._rates = RateCells(book)
        self.mapping: RateCode | None = None
        schedules = [("", _("Choose one")), *_choices(book, "schedule", "lighting")]
        self.fields["schedule"].choices = [*schedules, (_NO_SCHEDULE, _("None: it stands for riders or lights"))]  # type: ignore[attr-defined]
        self.fields["riders"].choices = _choices(book, "rider")  # type: ignore[attr-defined]

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        schedule = "" if given["schedule"] == _NO_SCHEDULE else given["schedule"]
        riders = ";".join(given["riders"]) or "none"
        try:
            self.mapping = read_mapping(self._rates, given["code"], schedule, riders, given["lights"])
        except Refusal as refusal:
            self.add_error(None, str(refusal))


@at_desk(Role.ADMINISTRATOR)
def codes(request: HttpRequest, coop: Coop) -> HttpResponse:
    if forgotten := request.POST.get("forget", "").replace("\0", ""):
        map_codes(coop, [], [forgotten])
        messages.success(request, _("The code is no longer mapped."))
        return redirect("desk:codes")
    mapped, unmapped = list(RateCode.objects.filter(coop=coop)), unmapped_codes(coop)
    chosen = request.GET.get("code") or (unmapped[0].code if unmapped else "")
    form = CodeForm(request.POST or None, book_of(coop), _initial(chosen, mapped))
    if form.is_valid() and form.mapping:
        map_codes(coop, [form.mapping])
        messages.success(request, _("%(code)s is mapped, for past bills too.") % {"code": form.mapping.code})
        return redirect("desk:codes")
    context = {"coop": coop, "form": form, "mapped": mapped, "unmapped": unmapped[:_MOST_LISTED]}
    return render(request, "desk/imports/codes.html", {**context, "more": len(unmapped[_MOST_LISTED:])})


def _initial(code: str, mapped: list[RateCode]) -> dict[str, Any]:
    row = next((row for row in mapped if row.code == code), None)
    if row is None:
        return {"code": code}
    return {"code": code, "schedule": row.schedule or _NO_SCHEDULE, "riders": row.riders, "lights": row.lights_text}


def _choices(book: Book, *kinds: str) -> list[tuple[str, str]]:
    offered = (tariff for tariff in book.tariffs if tariff.kind in kinds and tariff.offer != "always")
    return list({tariff.code: f"{tariff.name} ({tariff.code})" for tariff in offered}.items())
