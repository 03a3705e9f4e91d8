from dataclasses import replace

import pytest
from django.contrib.auth import authenticate

from estimator.accounts.demo import REP, add_demo_accounts, add_demo_rep, demo_coop
from estimator.accounts.fitting import account_meters
from estimator.accounts.loading import load_many, services_of
from estimator.advice.past import PastBills
from estimator.load_fits import fit_load_model
from estimator.models import Account, LoadFit, Status
from estimator.usage.sample import sample_home
from tariffs.engine.refusal import Refusal
from tariffs.roles import Role, has_role
from tariffs.store import book_of
from tests.accounts import TODAY, make_account


def test_the_demo_is_made_up_varied_and_safe_to_add_twice(books):
    coop = demo_coop()
    for _again in range(2):
        add_demo_accounts(demo_coop(), 40)
    accounts = list(Account.objects.all())
    assert len(accounts) == 40
    for each in accounts:
        assert each.is_demo and each.name.startswith("Made-up") and each.email.endswith("@example.com")
        assert "-555-01" in each.phone
    assert len({each.schedule for each in accounts}) >= 4
    matches = []
    for account, usage, bills in load_many(accounts):
        past = PastBills(book_of(coop), usage, account.request, [(bill.first, bill.last) for bill in bills])
        matches += [past.price((bill.first, bill.last)).bill.total == bill.amount for bill in bills]
    assert len(matches) == 39 * 12  # Two accounts share a year, on either side of a move.
    assert 0.8 < sum(matches) / len(matches) < 1

    farm, left, came, exchanged = (
        services_of(Account.objects.get(name__endswith=name)) for name in ("Farm", "Moved Out", "Moved In", "New Meter")
    )
    assert [(len(loaded.periods), loaded.contradiction) for loaded in farm] == [(12, "")] * 2
    assert left[0].is_closed and left[0].metered.start[-1] + 60 == came[0].metered.start[0]
    assert (len(exchanged[0].service.meters), len(exchanged[0].metered.start)) == (2, 365 * 24)


def test_the_reps_password_is_given_once(books, rf):
    rep = authenticate(rf.post("/"), username=REP, password=add_demo_rep(books["piedmont"]))
    assert has_role(rep, books["piedmont"], Role.REP) and not has_role(rep, books["piedmont"], Role.ADMINISTRATOR)
    assert add_demo_rep(books["piedmont"]) is None


def test_made_up_accounts_never_join_real_ones(books):
    for coop in books.values():
        make_account(coop, usage=None)
    with pytest.raises(Refusal, match="no real ones"):
        demo_coop()


def test_the_load_model_is_fitted_to_real_accounts_of_its_kind(books):
    coop = books["piedmont"]
    home = sample_home(coop.time_zone, TODAY)
    for size in range(1, 6):
        make_account(coop, f"{size}", usage=replace(home, delivered_ukwh=home.delivered_ukwh * size), schedule="RS")
    make_account(coop, "6", schedule="RS", is_demo=True)
    make_account(coop, "7", answers={"class": "commercial", "business_type": "shop"})
    make_account(books["randolph"], "8", answers={"class": "residential"})
    job = LoadFit.objects.create(coop=coop, kind="home", source="accounts")
    assert [len(account_meters(each)) for each in (job, LoadFit(coop=coop, kind="shop"))] == [5, 1]
    fit_load_model(job_id=job.pk)
    job.refresh_from_db()
    assert (job.status, job.error) == (Status.DONE, "")
