"""How many past bills we match to the cent, and the likely cause of the rest."""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Self

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from estimator.accounts.loading import Loaded, LoadedService
from estimator.spreadsheet import Cell
from estimator.studies.basis import Basis
from estimator.studies.bill_check import check_bills
from estimator.studies.causes import Cause
from estimator.studies.report import Bar, Report, Table, share, signed_money
from estimator.studies.tally import Finding, Sum, Tally, added
from estimator.templatetags.figures import money, quantity
from tariffs.engine.line import NO_DOLLARS

CAUSES = {
    "match": gettext_lazy("Matches to the cent"),
    "kwh": gettext_lazy("Billed kWh differ from the meter's"),
    "adjustment": gettext_lazy("An adjustment is missing"),
    "tax": gettext_lazy("Tax exemption"),
    "fixed": gettext_lazy("A fixed monthly amount"),
    "schedule": gettext_lazy("Billed on another schedule"),
    "demand": gettext_lazy("Demand is estimated"),
    "no_readings": gettext_lazy("No readings"),
    "no_rates": gettext_lazy("No rates for that date"),
    "unexplained": gettext_lazy("Not explained"),
}
SAME_FACTOR_CENTS = Decimal("0.01")


class BillFinding(Finding):
    first: date
    last: date
    billed: Decimal
    ours: Decimal | None
    cause: Cause
    detail: str
    implied_cents: Decimal | None
    needs_no_factor: bool

    @property
    def difference(self) -> Decimal | None:
        return None if self.ours is None else self.billed - self.ours

    @property
    def month(self) -> str:
        return str(self.last.replace(day=1))

    def groups(self) -> dict[str, str]:
        if self.implied_cents is not None:
            return {"needs_factor": self.month, "factor": f"{self.month} {self.implied_cents:.2f}"}
        return {"cause": self.cause} | ({"needs_no_factor": self.month} if self.needs_no_factor else {})

    def in_view_of(self, tally: Tally) -> Self:
        if self.cause != "adjustment" or _lacks_a_factor(tally, self.month):
            return self
        detail = _("Most bills of that month match, so it may hold a one-off charge or credit.")
        return self.model_copy(update={"cause": "unexplained", "detail": detail, "implied_cents": None})

    def amounts(self) -> dict[str, Decimal]:
        return {"difference": self.difference or NO_DOLLARS, "cents": self.implied_cents or NO_DOLLARS}

    def ranks(self) -> dict[str, Decimal]:
        return {"difference": abs(self.difference)} if self.difference else {}

    def cells(self) -> list[Cell]:
        figures = [self.billed, self.ours, self.difference]
        return [self.first, self.last, *figures, str(CAUSES[self.cause]), self.detail, self.implied_cents]


def headings() -> list[str]:
    return [
        _("First day"),
        _("Last day"),
        _("Billed"),
        _("Our figure"),
        _("Billed less ours"),
        _("Likely cause"),
        _("Detail"),
        _("Implied factor, cents a kWh"),
    ]


def examine(basis: Basis, loaded: Loaded | LoadedService) -> list[BillFinding]:
    return [
        BillFinding(
            number=loaded.account.number,
            first=billed.first,
            last=billed.last,
            billed=billed.amount,
            ours=ours,
            cause=explanation.cause,
            detail=explanation.detail,
            implied_cents=explanation.cents,
            needs_no_factor=explanation.needs_no_factor,
        )
        for billed, ours, explanation in check_bills(basis, loaded)
    ]


def report(tally: Tally) -> Report:
    by_cause = _by_cause(tally)
    bills, matched = added(by_cause.values()), by_cause.pop("match", Sum())
    others = sorted(by_cause.items(), key=lambda cause: -cause[1].count)
    causes = [(str(CAUSES[cause]), each) for cause, each in [("match", matched), *others]]
    chart_table = Table(
        _("Bills by likely cause"),
        [_("Likely cause"), _("Bills"), _("Share"), _("Billed less ours")],
        "<>>>",
        [
            [label, f"{each.count:,}", share(each.count, bills.count), signed_money(each["difference"])]
            for label, each in causes
        ],
        total=[_("All"), f"{bills.count:,}", "", signed_money(bills["difference"])],
    )
    headline = _("We match %(matched)s of %(bills)s past bills to the cent, or %(share)s.") % {
        "matched": f"{matched.count:,}",
        "bills": f"{bills.count:,}",
        "share": share(matched.count, bills.count),
    }
    detail = _("The commonest cause among the rest: %(cause)s.") % {"cause": causes[1][0]} if others else ""
    bars = [Bar(label, each.count) for label, each in causes]
    return Report(headline, detail, bars, chart_table, [_factors(tally), _largest(tally)])


def _lacks_a_factor(tally: Tally, month: str) -> bool:
    """Any small difference implies some factor, but one that is really missing is missing from most bills."""
    return tally.of("needs_factor", month).count > tally.of("needs_no_factor", month).count


def _by_cause(tally: Tally) -> dict[str, Sum]:
    by_cause = tally.by("cause")
    for month, bills in tally.by("needs_factor").items():
        cause = "adjustment" if _lacks_a_factor(tally, month) else "unexplained"
        by_cause[cause] = added([by_cause.get(cause, Sum()), bills])
    return by_cause


def _factors(tally: Tally) -> Table:
    months: dict[str, dict[Decimal, Sum]] = defaultdict(dict)
    for group, each in tally.by("factor").items():
        month, cents = group.split()
        if _lacks_a_factor(tally, month):
            months[month][Decimal(cents)] = each
    return Table(
        _("Factors that the bills imply"),
        [_("Bills ending in"), _("Cents a kWh"), _("Bills that agree"), _("Bills that do not")],
        "<>>>",
        [[date_format(date.fromisoformat(month), "F Y"), *_agreed(factors)] for month, factors in months.items()],
        note=_(
            "Where many bills agree, that month's factor has not been entered. Enter it from your own records, and run "
            "the study again."
        ),
    )


def _agreed(factors: dict[Decimal, Sum]) -> list[str]:
    commonest = max(factors, key=lambda cents: factors[cents].count)
    near = added(each for cents, each in factors.items() if abs(cents - commonest) <= SAME_FACTOR_CENTS)
    return [quantity(near["cents"] / near.count), f"{near.count:,}", f"{added(factors.values()).count - near.count:,}"]


def _largest(tally: Tally) -> Table:
    def row(each: BillFinding) -> list[str]:
        figures = [money(each.billed), signed_money(each.difference or NO_DOLLARS)]
        return [each.number, date_format(each.last, "M j, Y"), *figures, f"{CAUSES[each.cause]}. {each.detail}".strip()]

    rows = [row(BillFinding.model_validate(each).in_view_of(tally)) for each in tally.listed("difference")]
    columns = [_("Account"), _("Last day"), _("Billed"), _("Billed less ours"), _("Likely cause")]
    return Table(_("The largest differences"), columns, "<>>><", rows, lists_accounts=True)
