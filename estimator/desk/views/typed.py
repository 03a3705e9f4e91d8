"""Typing in the bills of a caller whose usage we do not hold."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from estimator.desk.access import at_desk
from estimator.desk.caller import caller_at
from estimator.models import TypedUsage
from estimator.pages.forms.months import MonthsForm
from estimator.usage.storage import pack
from tariffs.models import Coop
from tariffs.roles import Role


@at_desk(Role.REP)
def type_bills(request: HttpRequest, coop: Coop, **address: str) -> HttpResponse:
    """For a new caller, or for the one at `address`. An account keeps the last bills that were typed for it."""
    caller = caller_at(request, coop, _("Typed in bills"), **address) if address else None
    account, typed = (caller.account, caller.typed) if caller else (None, None)
    service = caller.service_number if caller else 1
    if account and not typed:
        typed = TypedUsage.objects.filter(account=account, service=service).first()
    form = MonthsForm(request.POST or None, coop.time_zone, timezone.localdate())
    if typed:
        form.start_from(typed.usage)
    if not (form.is_valid() and form.usage):
        return render(request, "desk/type_bills.html", {"coop": coop, "caller": caller, "form": form})
    typed = typed or TypedUsage(coop=coop, account=account, service=service)
    typed.packed, typed.typed_at = pack(form.usage), timezone.now()
    typed.save()
    return redirect(reverse("desk:screen", kwargs={**address, "kind": "typed", "key": typed.pk}))
