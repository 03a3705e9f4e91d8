from datetime import date

from estimator.models.service import Service, Spell
from tariffs.roles import Role
from tariffs.store import save_book
from tests.accounts import make_account, make_bill
from tests.desk.calls import screen, signed_in
from tests.paper_rates import charge, paper_book, rate


def test_a_first_bill_matches_when_prorated(client, staff):
    coop = save_book(paper_book(rate(charge("month", 30), charge("kwh", 10)), prorate_days=30))
    account = make_account(coop, usage=None, schedule="R")
    account.services = [Service(spells=[Spell(first=date(2026, 4, 19))])]
    account.save()
    make_bill(account, "2026-04-19", "2026-04-30", "42.00", kwh=300)  # 12/30 of $30, and 300 kWh at 10¢
    make_bill(account, "2026-05-01", "2026-05-31", "130.00", kwh=1000)
    rep = signed_in(client, staff(coop, Role.REP))
    assert rep.open(screen(account) + "bills/").text().count("Matches") == 2
