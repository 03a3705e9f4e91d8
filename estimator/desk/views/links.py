"""The link that a rep gives a member."""

from __future__ import annotations

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from estimator.desk.access import at_desk, log_look, owned
from estimator.desk.caller import caller_at, screen_of
from estimator.desk.forms import EmailForm
from estimator.desk.mail import send_link
from estimator.mail import can_send
from estimator.models import MemberLink
from estimator.pages.addresses import public_url
from estimator.pages.programs import Programs, left_out_in
from estimator.pages.results import ShownAdvice
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop
from tariffs.roles import Role


@at_desk(Role.REP)
@require_POST
def make_link(request: HttpRequest, coop: Coop, **address: str) -> HttpResponse:
    caller = caller_at(request, coop, _("Made a link for the member"), **address)
    try:
        advice = caller.advise()
    except Refusal:
        return redirect(caller.url())
    advice.programs_left_out = Programs(advice, left_out_in(request.GET)).left_out
    made = MemberLink.objects.create(
        coop=coop,
        account=caller.account,
        service=caller.service_number,
        made_by=request.user.get_username(),
        is_demo=caller.is_demo,
        inputs=caller.asked.model_dump(mode="json"),
        result=advice.model_dump(mode="json"),
    )
    return redirect("desk:link", made.pk)


@at_desk(Role.REP)
def link(request: HttpRequest, coop: Coop, pk: int) -> HttpResponse:
    made = owned(coop, MemberLink, pk=pk)
    account = made.account
    back = screen_of(account, made.service) if account else "desk:home"
    if "withdraw" in request.POST:
        _log(request, made, _("Withdrew the member's link"))
        made.delete()
        messages.success(request, _("The link no longer works."))
        return redirect(back)
    url = public_url(request, reverse("member:link", args=[made.token]))
    form = EmailForm(request.POST or None, initial={"to": account.email if account else ""})
    if form.is_valid():
        try:
            send_link(made, url, form.cleaned_data["to"])
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        else:
            _log(request, made, _("Emailed the member's link"))
            messages.success(request, _("The link was emailed to %(to)s.") % form.cleaned_data)
            return redirect(request.path)
    _log(request, made, _("Opened the member's link"))
    context = {"coop": coop, "link": made, "account": account, "url": url, "form": form, "can_send": can_send()}
    return render(request, "desk/link.html", {**context, "back": back, "shown": ShownAdvice.of(made)})


def _log(request: HttpRequest, made: MemberLink, what: str) -> None:
    if made.account:
        log_look(request, made.account, what)
