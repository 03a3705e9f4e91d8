"""The one screen for a caller, priced while the page is asked for."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from estimator.accounts.switching import OpenRequests
from estimator.advice.result import Advice
from estimator.desk.access import at_desk
from estimator.desk.answers import AnswersForm
from estimator.desk.caller import Caller, caller_at
from estimator.desk.forms import NoteForm
from estimator.estimates import rates_of
from estimator.models import AccountNote, MemberLink, TypedUsage
from estimator.pages.charts import usage_chart
from estimator.pages.forms.what_ifs import WhatIfForm, refused_form, what_ifs_asked
from estimator.pages.programs import left_out_in, query_for
from estimator.pages.results import ShownAdvice
from estimator.pages.what_ifs import suggested
from estimator.usage.summary import summarise
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop
from tariffs.roles import Role


@at_desk(Role.REP)
def screen(request: HttpRequest, coop: Coop, **address: str) -> HttpResponse:
    is_change = request.method == "POST"
    caller = caller_at(request, coop, _("Changed an answer") if is_change else _("Opened the account"), **address)
    typed_before = TypedUsage.objects.filter(account=caller.account, service=caller.service_number)
    typed = typed_before.first() if caller.kind == "accounts" else None
    if typed and caller.usage is None:
        return redirect("desk:screen", "typed", typed.pk)
    answers = _answers(caller, request if is_change else None)
    if answers and answers.is_valid():
        return redirect(caller.url(asked=answers.request()) + _boxes(request))
    return _screen_page(request, caller, answers, NoteForm(), typed=typed)


@at_desk(Role.REP)
@require_POST
def note(request: HttpRequest, coop: Coop, **address: str) -> HttpResponse:
    caller = caller_at(request, coop, _("Wrote a note"), **address)
    if not caller.account:
        raise Http404
    form = NoteForm(request.POST)
    if not form.is_valid():
        return _screen_page(request, caller, _answers(caller), form)
    AccountNote.objects.create(account=caller.account, author=request.user.get_username(), **form.cleaned_data)
    return redirect(f"{caller.url()}{_boxes(request)}#notes")


@at_desk(Role.REP)
def what_if(request: HttpRequest, coop: Coop, **address: str) -> HttpResponse:
    caller = caller_at(request, coop, _("Tried a what-if"), **address)
    outcome = what_ifs_asked(request, caller.asked.what_ifs, suggested(_advice_if_any(caller)))
    if isinstance(outcome, WhatIfForm):
        return _what_if_page(request, caller, outcome)
    return redirect(caller.url(asked=caller.asked.model_copy(update={"what_ifs": outcome})))


@at_desk(Role.REP)
@require_safe
def option(request: HttpRequest, coop: Coop, number: int, **address: str) -> HttpResponse:
    caller = caller_at(request, coop, _("Read a rate's bills"), **address)
    if not (advice := _advice_if_any(caller)):
        return redirect(caller.url())
    return render(
        request, "desk/option.html", {"coop": coop, "caller": caller, **_shown(request, caller, advice).page_of(number)}
    )


def _screen_page(
    request: HttpRequest, caller: Caller, answers: AnswersForm | None, note_form: NoteForm, **context: Any
) -> HttpResponse:
    context |= {"coop": caller.coop, "caller": caller, "answers": answers, "note_form": note_form}
    try:
        advice = caller.advise()
        context["shown"] = shown = _shown(request, caller, advice)
        context["can_record"] = (
            caller.can_switch and shown.advice.verdict == "switch" and shown.can_ask_for(shown.recommended)
        )
    except Refusal as refusal:
        if not caller.asked.what_ifs.is_empty and "HX-Request" not in request.headers and not note_form.is_bound:
            return _what_if_page(request, caller, refused_form(caller.asked.what_ifs, str(refusal)))
        context["refusal"] = str(refusal)
    if caller.usage is not None:
        context["summary"] = summary = summarise(caller.usage)
        context["net_bills"] = net_bills = summary.interval_minutes is None and caller.usage.net_only
        context["chart"] = usage_chart(summary, net_bills=net_bills)
    if caller.account:
        context["notes"] = list(AccountNote.objects.filter(account=caller.account))
        context["links"] = MemberLink.objects.filter(account=caller.account).defer("result")
        context["requests"] = OpenRequests(caller.coop).of(caller.account, caller.service_number)
    return render(request, "desk/screen.html", context)


def _what_if_page(request: HttpRequest, caller: Caller, form: WhatIfForm) -> HttpResponse:
    return render(request, "desk/what_if.html", {"coop": caller.coop, "caller": caller, "form": form})


def _answers(caller: Caller, posted: HttpRequest | None = None) -> AnswersForm | None:
    """None where there is too little usage to ask anything about."""
    with suppress(Refusal):
        return AnswersForm(rates_of(caller.coop), caller.known_usage(), posted.POST if posted else None, caller.asked)
    return None


def _advice_if_any(caller: Caller) -> Advice | None:
    with suppress(Refusal):
        return caller.advise()
    return None


def _boxes(request: HttpRequest) -> str:
    """The programs that the caller turned down stay out while the rep changes something else."""
    return query_for(left_out) if (left_out := left_out_in(request.GET)) else ""


def _shown(request: HttpRequest, caller: Caller, advice: Advice) -> ShownAdvice:
    return ShownAdvice(advice, caller.asked.what_ifs, caller.url(), is_sample=caller.is_demo, query=request.GET)
