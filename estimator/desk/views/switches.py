"""The queue of members' requests to switch."""

from __future__ import annotations

import re

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from estimator.accounts.search import account_numbered
from estimator.accounts.switching import record_switch
from estimator.desk.access import at_desk, log_look, owned
from estimator.desk.caller import caller_at, screen_of
from estimator.desk.forms import DecisionForm
from estimator.desk.views.search import by_reference
from estimator.models import Account, AccountNote, Estimate, MemberLink, SwitchRequest
from estimator.models.switch_request import Outcome
from estimator.models.upload import Source
from estimator.pages.results import ShownAdvice
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop
from tariffs.roles import Role

PAGE_ROWS = 50
PHONE_DIGITS = 10


@at_desk(Role.REP)
@require_safe
def queue(request: HttpRequest, coop: Coop) -> HttpResponse:
    waiting = "decided" not in request.GET
    asked = SwitchRequest.objects.filter(coop=coop)
    rows = (
        asked.filter(outcome=Outcome.WAITING)
        if waiting
        else asked.filter(decided_at__isnull=False).order_by("-decided_at")
    )
    page = Paginator(rows, PAGE_ROWS).get_page(request.GET.get("page"))
    return render(request, "desk/switches.html", {"coop": coop, "page": page, "waiting": waiting})


@at_desk(Role.REP)
@require_POST
def record(request: HttpRequest, coop: Coop, **address: str) -> HttpResponse:
    """The rate is named as it stood on the screen, and must still be open to the caller."""
    caller = caller_at(request, coop, _("Recorded a request to switch"), **address)
    if not caller.account:
        raise Http404
    wanted = request.POST.get("wanted", "")
    try:
        shown = ShownAdvice(caller.advise(), caller.asked.what_ifs, caller.url(), is_sample=False, query=request.GET)
        if not (caller.can_switch and any(row.full_name == wanted and shown.can_ask_for(row) for row in shown.options)):
            raise Refusal(_("That rate is not open to this service now, so nothing was recorded."))
    except Refusal as refusal:
        messages.warning(request, str(refusal))
        return redirect(caller.url())
    record_switch(caller.account, caller.service_number, wanted, request.user.get_username())
    messages.success(request, _("The switch is recorded. Now make the change in the billing system."))
    return redirect(caller.url() + shown.query)


@at_desk(Role.REP)
def switch(request: HttpRequest, coop: Coop, pk: int) -> HttpResponse:
    """`number` in the address stands in for an account number that the member got wrong."""
    asked = owned(coop, SwitchRequest, pk=pk)
    number = request.GET.get("number", "").replace("\0", "")[:40] or asked.account_number
    account = account_numbered(coop, number) if asked.is_waiting and not asked.taken_by else asked.account
    form = DecisionForm(request.POST or None)
    outcome = Outcome.CONFIRMED if "confirm" in request.POST else Outcome.DECLINED
    if form.is_valid() and outcome == Outcome.CONFIRMED and not account:
        form.add_error(None, _("Find the account before you confirm."))
    if form.is_valid():
        _decide(request, asked, account, outcome, form.cleaned_data["remark"])
        return redirect("desk:switches")
    if account:
        log_look(request, account, _("Read a request to switch"))
    link = MemberLink.objects.filter(coop=coop, reference=asked.reference).exclude(account=None).first()
    estimates = Estimate.objects.filter(coop=coop, reference=asked.reference)
    services = account.services if account else []
    wanted_for = asked.service or (link.service if account and link and link.account_id == account.pk else None)
    service = next((service for service in services if service.number == wanted_for), None)
    context = {
        "service": service if len(services) > 1 else None,
        "names_no_service": len(services) > 1 and not service,
        "screen": account and screen_of(account, wanted_for),
        "coop": coop,
        "asked": asked,
        "number": number,
        "account": account,
        "form": form,
        "results": by_reference(coop, asked.reference),
        "contact_on_file": account and _is_on_file(asked.contact, account),
        "for_another_account": account and link and link.account_id != account.pk,
        "on_a_sample": estimates.filter(upload__source=Source.SAMPLE).exists(),
    }
    return render(request, "desk/switch.html", context)


@transaction.atomic
def _decide(request: HttpRequest, asked: SwitchRequest, account: Account | None, outcome: Outcome, remark: str) -> None:
    who = request.user.get_username()
    still_waiting = SwitchRequest.objects.filter(pk=asked.pk, outcome=Outcome.WAITING)
    if not still_waiting.update(
        outcome=outcome, account=account, remark=remark, decided_by=who, decided_at=timezone.now()
    ):
        messages.warning(request, _("That request had been decided already, so nothing was changed."))
        return
    if outcome == Outcome.CONFIRMED:
        what, next_step = _("Confirmed a request to switch"), _("Confirmed. Now make the change in the billing system.")
    else:
        what, next_step = _("Declined a request to switch"), _("The request was declined.")
    messages.success(request, next_step)
    if account:
        AccountNote.objects.create(account=account, author=who, text=f"{what}: {asked.wanted}\n{remark}")
        log_look(request, account, what)


def _is_on_file(contact: str, account: Account) -> bool:
    if "@" in contact:
        return contact.casefold() == account.email.casefold()
    given, held = (re.sub(r"\D", "", phone)[-PHONE_DIGITS:] for phone in (contact, account.phone))
    return bool(held) and given == held
