"""Exporting or erasing an account at its member's request, for a co-op's administrators."""

from __future__ import annotations

import io
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from estimator.accounts.search import account_numbered
from estimator.desk.access import at_desk, log_look, owned
from estimator.desk.forms import ErasureForm, NumberForm
from estimator.models import Account
from estimator.models.call import LINK_LASTS
from estimator.privacy.erasure import erase
from estimator.privacy.export import export
from estimator.privacy.holdings import Holdings
from tariffs.models import Coop
from tariffs.roles import Role


@at_desk(Role.ADMINISTRATOR)
@require_safe
def find(request: HttpRequest, coop: Coop) -> HttpResponse:
    form = NumberForm(request.GET or None)
    if form.is_valid():
        if account := account_numbered(coop, form.cleaned_data["number"]):
            return redirect("desk:holdings", account.pk)
        form.add_error("number", _("No account has that number."))
    days = {"usage": settings.KEEP_USAGE_DAYS, "records": settings.KEEP_RECORDS_DAYS, "links": LINK_LASTS.days}
    return render(request, "desk/privacy/find.html", {"coop": coop, "form": form, "days": days})


@at_desk(Role.ADMINISTRATOR)
def holdings(request: HttpRequest, coop: Coop, pk: int) -> HttpResponse:
    account = owned(coop, Account, pk=pk)
    form = ErasureForm(request.POST or None, account.number)
    if form.is_valid():
        erase(account, request.user.get_username())
        messages.success(request, _("The account is erased, and later imports will leave it out."))
        return redirect("desk:privacy")
    log_look(request, account, _("Opened what we hold on the account"))
    context = {"coop": coop, "account": account, "held": Holdings(account), "form": form}
    return render(request, "desk/privacy/holdings.html", context)


@at_desk(Role.ADMINISTRATOR)
@require_POST
def download(request: HttpRequest, coop: Coop, pk: int) -> Any:
    archive = export(owned(coop, Account, pk=pk), request.user.get_username())
    return FileResponse(io.BytesIO(archive), as_attachment=True, filename=f"account-export-{pk}.zip")
