"""Fitting the load model to a co-op's meters, and setting its short-peak factors."""

from __future__ import annotations

from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.formats import date_format
from django.utils.html import format_html_join
from django.utils.timezone import localdate
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from estimator.estimates import model_of
from estimator.load_fits import outcome_lines, submit_files
from estimator.models import LoadFit, PeakFactor, Status
from estimator.usage.model.figures import bundled_model
from estimator.usage.model.meter_files import MAX_UPLOAD_MEGABYTES
from estimator.usage.readers.limits import MEGABYTE
from tariffs.admin.base import BY_COOP, CoopFieldAdmin
from tariffs.admin.scope import coops_for


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        files = [forms.FileField.clean(self, each) for each in data or [None]]
        if sum(file.size for file in files) > MAX_UPLOAD_MEGABYTES * MEGABYTE:
            message = gettext("These files are over the limit of %(most)s MB.")
            raise forms.ValidationError(message % {"most": f"{MAX_UPLOAD_MEGABYTES:,}"})
        return files


class NewFitForm(forms.ModelForm):
    meters = FilesField(
        label=_("Meters' files"),
        allow_empty_file=True,
        help_text=_(
            "A year of hourly or 15-minute readings for each meter, with none split between files. Give at least 5"
            " meters, and 50 or more if you can. Put more than 100 files in a ZIP. They are deleted after the fit."
        ),
    )


@admin.register(LoadFit)
class LoadFitAdmin(CoopFieldAdmin):
    in_history = False
    list_filter = [BY_COOP]
    list_select_related = ["coop"]
    list_display = ["kind", "coop", "made", "standing", "kwh_error", "demand_error"]
    ordering = ["-pk"]
    actions = ["set_aside", "use_again"]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        return super().get_form(request, obj, change, **options, **({} if obj else {"form": NewFitForm}))

    def get_fields(self, request: HttpRequest, obj: LoadFit | None = None) -> list[Any]:
        return [*self.get_readonly_fields(request, obj), "set_aside"] if obj else ["coop", "kind", "meters"]

    def get_readonly_fields(self, request: HttpRequest, obj: LoadFit | None = None) -> list[str]:
        return ["made", "standing", "outcome"] if obj else []

    def save_model(self, request: HttpRequest, obj: LoadFit, form: Any, change: bool) -> None:
        if change:
            obj.save(update_fields=["set_aside"])  # A worker may be writing the other fields.
        else:
            submit_files(obj, form.cleaned_data["meters"])

    @admin.action(description=_("Set aside"), permissions=["change"])
    def set_aside(self, request: HttpRequest, fits: QuerySet) -> None:
        self.message_user(request, gettext("Fits set aside: %(count)s.") % {"count": fits.update(set_aside=True)})

    @admin.action(description=_("Use again"), permissions=["change"])
    def use_again(self, request: HttpRequest, fits: QuerySet) -> None:
        self.message_user(request, gettext("Fits brought back: %(count)s.") % {"count": fits.update(set_aside=False)})

    @admin.display(description=_("made"), ordering="created_at")
    def made(self, job: LoadFit) -> str:
        return date_format(localdate(job.created_at, ZoneInfo(job.coop.time_zone)))

    @admin.display(description=_("status"))
    def standing(self, job: LoadFit) -> str:
        if job.pending:
            return gettext("Fitting, %(percent)s%% done. Reload to see more.") % {"percent": job.progress}
        if job.status == Status.FAILED:
            return gettext("Failed")
        if job.set_aside:
            return gettext("Set aside")
        later = LoadFit.objects.filter(coop=job.coop, kind=job.kind, status=Status.DONE, set_aside=False, pk__gt=job.pk)
        return gettext("Replaced by a later fit") if later.exists() else gettext("In use")

    @admin.display(description=_("result"))
    def outcome(self, job: LoadFit) -> str:
        lines = outcome_lines(job) if job.status == Status.DONE else [job.error]
        return format_html_join("", "<p>{}</p>", ([line] for line in lines))

    @admin.display(description=_("kWh error"))
    def kwh_error(self, job: LoadFit) -> str | None:
        return f"{job.report['kwh']['median']:.1%}" if job.report else None

    @admin.display(description=_("demand error"))
    def demand_error(self, job: LoadFit) -> str | None:
        return f"{job.report['demand']['median']:.1%}" if job.report else None


@admin.register(PeakFactor)
class PeakFactorAdmin(CoopFieldAdmin):
    list_filter = [BY_COOP]
    list_display = ["accounts", "run", "coop", "low", "best", "high"]
    fieldsets = [
        (
            None,
            {
                "fields": ["coop", "accounts", "run", "low", "best", "high"],
                "description": _(
                    "Hourly readings hide shorter peaks, so estimates raise the highest hour by a step that depends on"
                    " its size. A factor set here multiplies the highest hour instead, at any size, until you delete"
                    " it."
                ),
            },
        )
    ]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """The homes' usual 15-minute factor, which is the one that the new form opens on."""
        coops = coops_for(request)
        model = model_of(coops[0]) if len(coops) == 1 else None
        return (model or bundled_model()).home_factors.fifteen.model_dump(exclude={"step"})
