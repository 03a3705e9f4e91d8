"""An account's advice, for a co-op's own portal or phone system."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from ninja import Router
from ninja.security import HttpBearer

from estimator.accounts.loading import LoadedService, services_of, status_of
from estimator.advice.advise import advise
from estimator.api import bodies, replies
from estimator.api.errors import ApiError, or_errors
from estimator.estimates import model_of, rates_of
from estimator.models import Account, ApiKey, Look
from estimator.models.service import without_leading_zeros


class CoopKey(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> ApiKey | None:
        return ApiKey.opened_by(token.strip())


router = Router(tags=["Accounts"], auth=CoopKey())


@router.post("/accounts/lookup", response=or_errors({200: replies.AccountAdvice}, 401))
def look_up_account(request: Any, body: bodies.AccountRequest) -> HttpResponse:
    """The advice for one account of the key's co-op. It is a POST to keep account numbers out of addresses and logs."""
    key: ApiKey = request.auth
    account = Account.objects.filter(coop=key.coop, number=body.number.strip()).first()
    what = _("Looked up the advice") if account else _("Looked up a number that no account has")
    Look.record(_("API key: %(key)s") % {"key": key}, account or key.coop, what)
    if account is None:
        raise ApiError("not_found", _("There is no account with that number."))
    services = services_of(account)
    loaded = _chosen(services, body)
    asked = loaded.request.model_copy(update={"what_ifs": body.what_ifs})
    advice = advise(rates_of(key.coop), loaded.usage_to_advise_on(), asked, model=model_of(key.coop))
    advice.patterns = None  # Use by the hour shows when a member is home, and the advice stands without it.
    listed = [
        replies.AccountService(
            number=other.service.number, status=other.status, schedule=other.request.current_schedule
        )
        for other in services
    ]
    found = replies.AccountAdvice(
        is_demo=account.is_demo,
        advice=advice,
        status=status_of(services),
        service=loaded.service.number,
        services=listed,
        warnings=list(loaded.warnings),
    )
    return replies.reply(found)


def _chosen(services: list[LoadedService], body: bodies.AccountRequest) -> LoadedService:
    meter_key = without_leading_zeros((body.meter or "").strip())
    for loaded in services:
        has_the_meter = not meter_key or any(meter.key == meter_key for meter in loaded.service.meters)
        if has_the_meter and body.service in (None, loaded.service.number):
            return loaded
    raise ApiError("not_found", _("The account has no such service."))
