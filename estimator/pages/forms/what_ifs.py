"""Adding or changing what-ifs, on top of those already chosen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, QueryDict
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from estimator.pages.what_ifs import APPLIANCES, CHARGING, DIRECTIONS, TITLES, chosen_names, written
from estimator.usage.what_ifs.plans import WhatIfs
from estimator.usage.what_ifs.typed import BadWhatIf, read_what_ifs


class WhatIfForm(forms.Form):
    """Has the fields of the what-ifs in `names`, filled from `chosen` or else `starts`.

    Once it is valid, `what_ifs` is `chosen` with those put in.
    """

    use_required_attribute = False

    def __init__(self, names: Sequence[str], chosen: WhatIfs, starts: WhatIfs, posted: QueryDict | None = None) -> None:
        super().__init__(posted)
        self.names, self.what_ifs = names, chosen
        self.fields = {key: field for key, field in _fields().items() if _name_of(key) in names}
        for name in names:
            self.initial.update(_as_typed(name, getattr(chosen, name) or getattr(starts, name)))

    @property
    def groups(self) -> dict[str, list[forms.BoundField]]:
        return {str(TITLES[name]): [field for field in self if _name_of(field.name) == name] for name in self.names}

    def refuse(self, message: str) -> None:
        """Shows why pricing was refused, above the figures that were given."""
        self.data, self.is_bound = self.initial, True
        self.full_clean()
        self.add_error(None, message)

    def clean(self) -> None:
        for name in self.names:
            if not any(_name_of(key) == name for key in self.errors):
                self._read(name)

    def _read(self, name: str) -> None:
        values = {key: value for key, value in self.cleaned_data.items() if _name_of(key) == name}
        typed = {key: ",".join(value) if isinstance(value, list) else value for key, value in values.items()}
        try:
            plan = getattr(read_what_ifs(typed), name)
        except BadWhatIf as fault:
            self.add_error(fault.key, fault.message)
            return
        if not plan:
            self.add_error(next(iter(typed)), _("That would change nothing. Give a figure other than 0."))
        self.what_ifs = self.what_ifs.model_copy(update={name: plan})


def what_ifs_asked(request: HttpRequest, chosen: WhatIfs, starts: WhatIfs) -> WhatIfs | WhatIfForm:
    """The what-ifs to price next, or the form to fill in first.

    Takes `try` or `remove` with a what-if's name, `clear`, or `edit` with the names whose form is wanted.
    """
    if "clear" in request.POST:
        return WhatIfs()
    if (name := request.POST.get("remove", "")) in TITLES:
        return chosen.without(name)
    if (name := request.POST.get("try", "")) in TITLES:
        return chosen.model_copy(update={name: getattr(starts, name)})
    names = [name for name in TITLES if name in (request.POST or request.GET).getlist("edit")]
    if not names:
        raise Http404
    form = WhatIfForm(names, chosen, starts, request.POST or None)
    return form.what_ifs if form.is_valid() else form


def refused_form(chosen: WhatIfs, reason: str) -> WhatIfForm:
    form = WhatIfForm(chosen_names(chosen), chosen, chosen)
    form.refuse(reason)
    return form


def _name_of(key: str) -> str:
    return key.partition(".")[0]


def _as_typed(name: str, plan: Any) -> dict[str, Any]:
    values = {name: plan} if isinstance(plan, int | float) else {f"{name}.{key}": value for key, value in plan}
    return {key: written(value) if isinstance(value, int | float) else value for key, value in values.items()}


def _fields() -> dict[str, forms.Field]:
    return {
        "vehicle.miles": _number(_("Miles a year"), _("Count only the miles that you would charge here.")),
        "vehicle.miles_per_kwh": _number(_("Miles per kWh"), _("About 3.5 for a car, and 2 for a pickup.")),
        "vehicle.charger_kw": _number(_("Charger (kW)"), _("A wall outlet gives about 1.4, and a home charger 7.2.")),
        "vehicle.charging": forms.ChoiceField(
            label=_("When would you charge?"), choices=_choices(CHARGING), widget=forms.RadioSelect
        ),
        "solar.kw": _number(_("Size (kW)"), _("The panels' rating in kW DC, as on an installer's quote.")),
        "solar.direction": forms.ChoiceField(label=_("Which way would they face?"), choices=_choices(DIRECTIONS)),
        "solar.tilt": _number(_("Tilt (degrees)"), _("Flat is 0. Most roofs are 20 to 35.")),
        "solar.price": _number(
            _("Price ($)"),
            _("After incentives, for the payback. Ours is only a guess: change it if you change the size."),
            required=False,
        ),
        "battery.kwh": _number(_("Capacity (kWh)"), _("How much it holds that you can use.")),
        "battery.kw": _number(_("Power (kW)"), _("How fast it can charge and run your load.")),
        "shift.percent": _number(
            _("Share of peak-hour use to move (%)"), _("Give a share, pick appliances, or both."), required=False
        ),
        "shift.appliances": forms.MultipleChoiceField(
            label=_("Appliances to run off-peak"),
            choices=_choices(APPLIANCES),
            widget=forms.CheckboxSelectMultiple,
            required=False,
        ),
        # A phone's number pad has no minus sign.
        "change_percent": _number(_("Change (%)"), _("Type 10 for a tenth more, or -10 for a tenth less."), "text"),
    }


def _number(label: str, help_text: str, keyboard: str = "decimal", *, required: bool = True) -> forms.Field:
    return forms.CharField(
        label=label,
        help_text=help_text,
        required=required,
        max_length=40,
        error_messages={"required": _("Give a number.")},
        widget=forms.TextInput({"inputmode": keyboard, "autocomplete": "off"}),
    )


def _choices(labels: Mapping[str, object]) -> list[tuple[str, str]]:
    return [(value, capfirst(str(label)) or "") for value, label in labels.items()]
