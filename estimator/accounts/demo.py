"""A made-up membership for trying the desk and the studies. No real person or meter is behind any of it."""

from __future__ import annotations

import secrets
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count
from django.utils.translation import gettext as _

from estimator.accounts.codes import Codes
from estimator.accounts.demo_loads import Persona, personas, usage_like
from estimator.accounts.services import set_services
from estimator.advice.intake import open_account
from estimator.advice.menu import Menu
from estimator.advice.past import PastBills
from estimator.advice.request import Request
from estimator.models import Account, BilledPeriod, MeterUsage
from estimator.models.service import Enrollment, InstalledMeter, Service, Spell
from estimator.usage.readers.merging import merge, take
from estimator.usage.typed import add_months
from estimator.usage.usage import Usage
from tariffs.engine.book import Book, Rates
from tariffs.engine.load import UKWH_PER_KWH, midnight
from tariffs.engine.option import Option
from tariffs.engine.question import CLASS, RESIDENTIAL
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop, StaffMember
from tariffs.store import book_of
from tariffs.store.drafts import today_at

ACCOUNTS = 300
REP = "demo-rep"
SEED = 1936
SHARE_ON_FIRST_SCHEDULE = 0.7
SHARE_WITHOUT_READINGS = 0.05
SHARE_WITH_EACH_FAULT = 0.03
LATE_FEE = Decimal("5.00")
GUESSED_READ_TIMES = 1.15
HOMES_WITH_HISTORIES = 4
MONTHS_SINCE_THE_CHANGE = 5
BARN_MULTIPLIER = 40


def demo_coop() -> Coop:
    """The one that has the made-up accounts, or else the fullest rate book among those with no real accounts."""
    if made_up := Account.objects.filter(is_demo=True).first():
        return made_up.coop
    unused = Coop.objects.exclude(pk__in=Account.objects.values("coop"))
    if coop := unused.annotate(size=Count("tariffs")).order_by("-size", "slug").first():
        return coop
    raise Refusal(_("Made-up accounts are added only to a co-op that has no real ones, and there is no such co-op."))


def add_demo_rep(coop: Coop) -> str | None:
    """The new login's password, or None if it was there already."""
    if User.objects.filter(username=REP).exists():
        return None
    password = secrets.token_urlsafe(15)
    with transaction.atomic():
        user = User.objects.create_user(REP, password=password, is_staff=True)
        StaffMember.objects.create(user=user, coop=coop, is_rep=True)
    return password


@transaction.atomic
def add_demo_accounts(coop: Coop, count: int = ACCOUNTS) -> None:
    """Does nothing if the co-op has some."""
    if Account.objects.filter(coop=coop, is_demo=True).exists():
        return
    book, today, random = book_of(coop), today_at(coop), Random(SEED)
    options = {each: found for each in personas(coop.time_zone, today) if (found := _options(book.on(today), each))}
    if not options:
        raise Refusal(_("%(coop)s has no schedule that a made-up account could be on.") % {"coop": coop.name})
    kinds = [*options, *random.choices(list(options), [each.share for each in options], k=count)]
    accounts = []
    for serial, persona in enumerate(kinds[:count], 1):
        is_usual = random.random() < SHARE_ON_FIRST_SCHEDULE
        account = _account(coop, serial, persona, options[persona][0] if is_usual else random.choice(options[persona]))
        account.save()
        accounts.append(account)
        usage = usage_like(persona, random)
        BilledPeriod.objects.bulk_create(_bills(book, account, usage, today, random))
        if persona.generates or random.random() >= SHARE_WITHOUT_READINGS:
            MeterUsage.holding(coop.pk, account.meter, usage).save()
    _add_histories(coop, accounts, options, random)


def _add_histories(coop: Coop, accounts: list[Account], options: dict[Persona, list[Option]], random: Random) -> None:
    """Gives the last few homes a barn, an earlier tenant and a meter exchange."""
    metered = set(MeterUsage.objects.filter(coop=coop).values_list("meter", flat=True))
    homes = [account for account in accounts if account.answers[CLASS] == RESIDENTIAL and account.meter in metered]
    if len(homes) < HOMES_WITH_HISTORIES:
        return
    *_others, farm, leaver, newcomer, exchanged = homes
    today = today_at(coop)
    changed_on = add_months(today.replace(day=1), -MONTHS_SINCE_THE_CHANGE)
    barn = next((persona for persona in options if not persona.is_home), next(iter(options)))
    histories = {
        farm: _with_a_barn(farm, barn, options[barn][0], random),
        exchanged: _with_a_new_meter(exchanged, changed_on),
        **_moved(leaver, newcomer, changed_on),
    }
    for account, services in histories.items():
        set_services(account, services, Codes(), today)
        account.save()


def _with_a_barn(farm: Account, barn: Persona, option: Option, random: Random) -> list[Service]:
    [house], usage = farm.services, usage_like(barn, random)
    farm.name = _("Made-up Farm")
    enrollment = Enrollment(schedule=option.schedule.code, riders=list(option.codes[1:]), answers=barn.answers)
    meter = InstalledMeter(number=f"{farm.meter}-B", multiplier=Decimal(BARN_MULTIPLIER))
    address = _("%(address)s, barn") % {"address": house.address}
    on_the_dial = usage.delivered_ukwh // BARN_MULTIPLIER
    MeterUsage.holding(farm.coop_id, meter.number, replace(usage, delivered_ukwh=on_the_dial)).save()
    billed_as = Account(pk=farm.pk, schedule=enrollment.schedule, riders=enrollment.riders, answers=barn.answers)
    for bill in _bills(book_of(farm.coop), billed_as, usage, today_at(farm.coop), random):
        bill.service = 2
        bill.save()
    return [house, Service(number=2, address=address, meters=[meter], enrollments=[enrollment])]


def _with_a_new_meter(account: Account, set_on: date) -> list[Service]:
    [service], row = account.services, MeterUsage.objects.get(coop=account.coop, meter=account.meter)
    account.name = _("Made-up Member, New Meter")
    old = InstalledMeter(number=f"{account.meter}-OLD", last=set_on - timedelta(days=1))
    service.meters = [old, InstalledMeter(number=account.meter, first=set_on)]
    usage = row.usage
    is_earlier = usage.clock < midnight(set_on)
    row.delete()
    MeterUsage.holding(account.coop_id, old.number, take(usage, is_earlier)).save()
    MeterUsage.holding(account.coop_id, account.meter, take(usage, ~is_earlier)).save()
    return [service]


def _moved(leaver: Account, newcomer: Account, moved_on: date) -> dict[Account, list[Service]]:
    """The newcomer takes over the leaver's home, so one meter holds the readings of both."""
    [left], [taken] = leaver.services, newcomer.services
    leaver.name, newcomer.name = _("Made-up Member, Moved Out"), _("Made-up Member, Moved In")
    left.spells, left.is_marked_closed = [Spell(last=moved_on - timedelta(days=1))], True
    taken.spells, taken.address, taken.meters = [Spell(first=moved_on)], left.address, left.meters
    rows = [MeterUsage.objects.get(coop=leaver.coop, meter=account.meter) for account in (leaver, newcomer)]
    before, after = (row.usage for row in rows)
    both = merge(take(before, before.clock < midnight(moved_on)), take(after, after.clock >= midnight(moved_on)))
    for row in rows:
        row.delete()
    MeterUsage.holding(leaver.coop_id, leaver.meter, both).save()
    leaver.billed_periods.filter(first__gte=moved_on).delete()
    newcomer.billed_periods.filter(first__lt=moved_on).delete()
    return {leaver: [left], newcomer: [taken]}


def _options(rates: Rates, persona: Persona) -> list[Option]:
    """Each schedule that is open to it, in the book's order, with the fewest riders."""
    menu = Menu(open_account(rates, persona.usage, Request(answers=persona.answers)))
    by_schedule: dict[str, Option] = {}
    for costed in menu.options:
        by_schedule.setdefault(costed.option.schedule.code, costed.option)
    return list(by_schedule.values())


def _account(coop: Coop, serial: int, persona: Persona, option: Option) -> Account:
    """Numbers from 555-0100 to 555-0199, and example.com, are set aside for fiction."""
    name = _("Made-up Member %(serial)03d") if persona.is_home else _("Made-up Business %(serial)03d")
    return Account(
        coop=coop,
        number=f"DEMO-{serial:04}",
        name=name % {"serial": serial},
        address=_("%(serial)s Example Road") % {"serial": serial},
        phone=f"{('919', '336', '252', '910')[serial // 100 % 4]}-555-01{serial % 100:02}",
        email=f"member{serial:03}@example.com",
        meter=f"DEMO-M{serial:04}",
        schedule=option.schedule.code,
        riders=list(option.codes[1:]),
        answers=persona.answers,
        is_demo=True,
    )


def _bills(book: Book, account: Account, usage: Usage, today: date, random: Random) -> Iterator[BilledPeriod]:
    """Priced by the rate book, but for a few accounts: a late fee, a guessed read, or an unknown tax exemption."""
    firsts = [add_months(today.replace(day=1), -back) for back in range(12, 0, -1)]
    months = [(first, add_months(first, 1) - timedelta(days=1)) for first in firsts]
    is_late, is_guessed, is_exempt = (random.random() < SHARE_WITH_EACH_FAULT for _fault in range(3))
    request, odd_month = account.request, random.choice(months)
    if is_exempt:
        book = book.model_copy(update={"tax_percent": Decimal(0)})
    if is_guessed:
        usage = replace(usage, delivered_ukwh=usage.delivered_ukwh.copy())
        usage.delivered_ukwh[_within(usage, *odd_month)] = (
            usage.delivered_ukwh[_within(usage, *odd_month)] * GUESSED_READ_TIMES
        )
    past = PastBills(book, usage, request, months)
    for days in months:
        try:
            amount = past.price(days).bill.total
        except Refusal:  # The schedule was not in force yet.
            continue
        yield BilledPeriod(
            account=account,
            first=days[0],
            last=days[1],
            amount=amount + LATE_FEE * (is_late and days == odd_month),
            kwh=round(Decimal(int(usage.delivered_ukwh[_within(usage, *days)].sum())) / UKWH_PER_KWH, 3),
            schedule=account.schedule,
        )


def _within(usage: Usage, first: date, last: date) -> slice:
    return slice(*usage.clock.searchsorted([midnight(first), midnight(last + timedelta(days=1))]))
