"""What was read, and the questions that go with it."""

from __future__ import annotations

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from estimator.advice.generation import shows_exports
from estimator.advice.request import Request
from estimator.estimates import rates_of, submit_estimate
from estimator.guards.limits import limited
from estimator.member.forms.files import ReaderQuestionForm
from estimator.member.views.start import start_page
from estimator.member.views.waiting import waiting_page
from estimator.models import Estimate, Status, Upload
from estimator.models.upload import Source
from estimator.pages.charts import usage_chart
from estimator.pages.forms.questions import QuestionsForm
from estimator.uploads import accept_usage, answer_question
from estimator.usage.spikes import without_spikes
from estimator.usage.summary import UsageSummary, summarise
from tariffs.engine.question import CLASS, GENERATOR_KW, RESIDENTIAL
from tariffs.engine.refusal import Refusal


@limited("estimate")
def usage(request: HttpRequest, token: str) -> HttpResponse:
    upload = get_object_or_404(Upload.objects.select_related("coop"), token=token)
    if waiting := waiting_page(request, upload):
        return waiting
    if upload.status == Status.FAILED:
        return start_page(request, upload.coop, upload.error)
    if upload.status == Status.ASKING:
        return _ask_about_file(request, upload)
    if "choice" in request.POST:  # The reader's question, answered a second time.
        return redirect(request.path)
    earlier = _answers_before_editing(upload)
    if "business" in request.GET and CLASS not in earlier.answers:
        earlier = _as_business(upload)
    return questions_page(request, upload, earlier, unfolded=False)


def _answers_before_editing(upload: Upload) -> Request:
    """Correcting typed bills keeps what was answered for them."""
    if upload.source != Source.TYPED:
        return Request()
    latest = Estimate.objects.filter(upload__family=upload.family).only("inputs").order_by("pk").last()
    if latest is None:
        return Request()
    earlier, readings = latest.request, upload.usage
    if readings.net_only or shows_exports(readings):
        return earlier
    answers = {key: text for key, text in earlier.answers.items() if key != GENERATOR_KW}
    return earlier.model_copy(update={"answers": answers})


def _as_business(upload: Upload) -> Request:
    question = rates_of(upload.coop).questions.get(CLASS)
    classes = [value for value in question.values if value != RESIDENTIAL] if question else []
    return Request(answers={CLASS: classes[0]} if classes else {})


def questions_page(request: HttpRequest, upload: Upload, earlier: Request, *, unfolded: bool = True) -> HttpResponse:
    """A member who comes from a result may be after any question, so by default none is folded away."""
    readings = upload.usage
    summary = summarise(readings)
    try:
        form = QuestionsForm(rates_of(upload.coop), readings, summary, request.POST or None, earlier)
    except Refusal as too_little:
        return _usage_page(request, upload, summary, too_little=str(too_little))
    form.starts_unfolded = unfolded
    form.has_solar = upload.source == Source.TYPED and readings.net_only
    if upload.source == Source.TYPED and readings.stated_kw is None and form.is_business:
        form.demand_url = reverse("member:demand", args=[upload.token])
    if form.is_refresh:
        if not form.has_other_fields:
            return HttpResponse(status=HTTPStatus.NO_CONTENT)
        return render(request, "member/questions.html", {"form": form})
    if not form.is_valid() or form.has_unseen_fields:
        return _usage_page(request, upload, summary, form=form)
    if form.cleaned_data.get("leave_out_spike"):
        upload = accept_usage(upload.coop, without_spikes(readings), upload.source, copy_of=upload)
    return redirect("member:result", submit_estimate(upload, form.request()).token)


def _usage_page(request: HttpRequest, upload: Upload, summary: UsageSummary, **context: object) -> HttpResponse:
    net_bills = summary.interval_minutes is None and upload.usage.net_only
    context |= {
        "coop": upload.coop,
        "summary": summary,
        "net_bills": net_bills,
        "chart": usage_chart(summary, net_bills=net_bills),
        "typed": upload if upload.source == Source.TYPED else None,
        "is_sample": upload.is_sample,
        "warnings": summary.warnings,
    }
    return render(request, "member/usage.html", context)


def _ask_about_file(request: HttpRequest, upload: Upload) -> HttpResponse:
    question = upload.question or {}
    form = ReaderQuestionForm(request.POST or None, question)
    if form.is_valid():
        answer_question(upload, form.cleaned_data["choice"])
        return redirect(request.path)
    return render(request, "member/file_question.html", {"coop": upload.coop, "form": form, "rows": question["rows"]})
