"""Picking the co-op, the bill box, and the three ways to bring usage."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_POST, require_safe

from estimator.estimates import model_of, rates_of
from estimator.guards.limits import check, limited
from estimator.member.forms.files import FilesForm
from estimator.member.forms.one_bill import OneBillForm
from estimator.member.theme import stylesheet
from estimator.models.upload import Source, Upload
from estimator.pages.forms.months import MonthsForm
from estimator.uploads import accept_files, accept_usage
from estimator.usage.sample import sample_home, sample_shop
from tariffs.engine.readiness import is_for_homes_only, offered_schedules
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop
from tariffs.store.drafts import today_at


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    coops = list(Coop.objects.filter(is_open=True))
    if len(coops) == 1:
        return redirect("member:start", coops[0].slug)
    return render(request, "member/home.html", {"coops": coops})


@limited("upload")
def start(request: HttpRequest, slug: str) -> HttpResponse:
    coop = get_object_or_404(Coop, slug=slug)
    if no_rates := _no_rates_page(request, coop):
        return no_rates
    if request.method != "POST":
        return start_page(request, coop, box=_bill_box(request, coop))
    try:
        upload = accept_files(coop, request.FILES.getlist("usage"))
    except Refusal as refusal:
        return start_page(request, coop, str(refusal))
    return redirect("member:usage", upload.token)


def _no_rates_page(request: HttpRequest, coop: Coop) -> HttpResponse | None:
    """In place of any form whose estimate would be sure to fail."""
    rates = rates_of(coop)
    if offered_schedules(rates):
        return None
    return render(request, "member/no_rates.html", {"coop": coop, "has_other_prices": bool(rates.tariffs)})


def _bill_box(request: HttpRequest, coop: Coop) -> OneBillForm:
    rates = rates_of(coop)
    if "kwh" not in request.GET:
        return OneBillForm(None, rates)
    check(request, "estimate")
    box = OneBillForm(request.GET, rates, model_of(coop))
    box.full_clean()
    return box


@require_safe
def start_again(request: HttpRequest, token: str) -> HttpResponse:
    """The ways to bring usage, with the bills that were typed still at hand."""
    upload = _typed_upload(token)
    return start_page(request, upload.coop, typed=upload)


def start_page(
    request: HttpRequest,
    coop: Coop,
    file_error: str = "",
    *,
    box: OneBillForm | None = None,
    typed: Upload | None = None,
) -> HttpResponse:
    form = FilesForm({} if file_error else None)
    if file_error:
        form.add_error("usage", file_error)
    steps = [step for step in coop.download_steps.splitlines() if step.strip()]
    rates = rates_of(coop)
    kinds = {tariff.kind for tariff in rates.tariffs.values()}
    context = {"coop": coop, "form": form, "download_steps": steps, "kinds": kinds, "box": box, "typed": typed}
    return render(request, "member/start.html", {**context, "homes_only": is_for_homes_only(rates)})


@limited("upload")
def months(request: HttpRequest, slug: str) -> HttpResponse:
    coop = get_object_or_404(Coop, slug=slug)
    return _no_rates_page(request, coop) or _months_page(request, coop)


@limited("upload")
def bills(request: HttpRequest, token: str) -> HttpResponse:
    """Typed bills again, to be corrected."""
    upload = _typed_upload(token)
    return _months_page(request, upload.coop, upload)


@limited("upload")
def demand(request: HttpRequest, token: str) -> HttpResponse:
    """A business's typed bills again, with room for their kW."""
    upload = _typed_upload(token)
    return _months_page(request, upload.coop, upload, adding_kw=True)


def _typed_upload(token: str) -> Upload:
    return get_object_or_404(Upload, token=token, source=Source.TYPED)


def _months_page(
    request: HttpRequest, coop: Coop, earlier: Upload | None = None, *, adding_kw: bool = False
) -> HttpResponse:
    form = MonthsForm(request.POST or None, coop.time_zone, today_at(coop))
    if earlier:
        form.start_from(earlier.usage)
        form.initial["more"] |= adding_kw
    if form.is_valid() and form.usage:
        return _to_questions(accept_usage(coop, form.usage, copy_of=earlier), is_business=adding_kw)
    return render(request, "member/months.html", {"coop": coop, "form": form, "adding_kw": adding_kw, "typed": earlier})


@require_POST
@limited("upload")
def sample(request: HttpRequest, slug: str) -> HttpResponse:
    coop = get_object_or_404(Coop, slug=slug)
    if no_rates := _no_rates_page(request, coop):
        return no_rates
    is_business = "business" in request.POST
    usage = (sample_shop if is_business else sample_home)(coop.time_zone, today_at(coop))
    return _to_questions(accept_usage(coop, usage, Source.SAMPLE), is_business=is_business)


def _to_questions(upload: Upload, *, is_business: bool) -> HttpResponse:
    address = reverse("member:usage", args=[upload.token])
    return redirect(f"{address}?business" if is_business else address)


@require_safe
@cache_control(public=True, max_age=24 * 60 * 60)  # Pages put the colour in the address, so a new one shows at once.
def theme(request: HttpRequest, slug: str) -> HttpResponse:
    return HttpResponse(stylesheet(get_object_or_404(Coop, slug=slug).colour), content_type="text/css")
