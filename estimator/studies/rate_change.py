"""What drafts would do to revenue and to each member, with everyone kept on the schedule and riders they have."""

from __future__ import annotations

from decimal import Decimal
from itertools import pairwise

from django.utils.translation import gettext as _

from estimator.accounts.loading import Loaded, LoadedService
from estimator.advice.account import Account
from estimator.advice.intake import current_tariffs, open_account, refuse_a_clash
from estimator.advice.request import Request
from estimator.spreadsheet import Cell
from estimator.studies.basis import Basis
from estimator.studies.figures import class_of, is_estimated, rate_name, request_to_study, revenue, usage_to_study
from estimator.studies.report import (
    Bar,
    Report,
    Table,
    marked,
    percent_of,
    share,
    signed_money,
    signed_percent,
    yes_or_no,
)
from estimator.studies.tally import Finding, Sum, Tally, added
from estimator.templatetags.figures import dollars, money
from tariffs.engine.line import to_cents
from tariffs.engine.option import Option
from tariffs.engine.pricing import Priced
from tariffs.engine.refusal import Refusal

PERCENT_BANDS = (2, 5, 10)


class ChangeFinding(Finding):
    account_class: str
    rate: str
    cost_before: Decimal
    cost_after: Decimal
    revenue_before: Decimal
    revenue_after: Decimal
    estimated: bool

    @property
    def change(self) -> Decimal:
        return self.cost_after - self.cost_before

    @property
    def percent(self) -> Decimal | None:
        return percent_of(self.change, self.cost_before)

    @property
    def band(self) -> int:
        """0 for no change, and negative for a fall. A change to a year that cost nothing is in the outermost."""
        size = 1 + sum(self.percent is None or abs(self.percent) >= edge for edge in PERCENT_BANDS)
        return size * int(self.change.compare(0))

    def groups(self) -> dict[str, str]:
        return {"class": self.account_class, "band": str(self.band)}

    def amounts(self) -> dict[str, Decimal]:
        return {"before": self.revenue_before, "after": self.revenue_after, "estimated": Decimal(self.estimated)}

    def ranks(self) -> dict[str, Decimal]:
        scores = {"dollars": self.change, "percent": self.percent}
        return {ranking: score for ranking, score in scores.items() if score and score > 0}

    def cells(self) -> list[Cell]:
        percent = None if self.percent is None else to_cents(self.percent)
        costs = [self.cost_before, self.cost_after, self.change, percent]
        revenues = [self.revenue_before, self.revenue_after]
        return [self.account_class, self.rate, *costs, *revenues, yes_or_no(self.estimated)]


def headings() -> list[str]:
    return [
        _("Class"),
        _("Rate"),
        _("Yearly cost before"),
        _("Yearly cost after"),
        _("Change"),
        _("Change in percent"),
        _("Revenue before, without tax"),
        _("Revenue after, without tax"),
        _("Estimate"),
    ]


def examine(basis: Basis, loaded: Loaded | LoadedService) -> list[ChangeFinding]:
    usage, request = usage_to_study(loaded), request_to_study(loaded)
    account = open_account(basis.rates, usage, request, basis.load_model)
    before = _as_held(account, request)
    try:
        after = _as_held(open_account(basis.drafted_rates, usage, request, basis.load_model), request)
    except Refusal as refusal:
        raise Refusal(_("Under the draft: %(reason)s") % {"reason": refusal}) from None
    finding = ChangeFinding(
        number=loaded.account.number,
        account_class=class_of(account),
        rate=rate_name(before),
        cost_before=before.total,
        cost_after=after.total,
        revenue_before=revenue(before),
        revenue_after=revenue(after),
        estimated=is_estimated(before, after),
    )
    return [finding]


def _as_held(account: Account, request: Request) -> Priced:
    schedule = account.rates.find(request.current_schedule or "", "schedule")
    riders = [tariff for tariff in current_tariffs(account.rates, request) if tariff.kind == "rider"]
    option = Option(schedule, tuple(riders))
    refuse_a_clash(option)
    return account.pricer.price(option)


def report(tally: Tally) -> Report:
    everyone = added(tally.by("class").values())
    counts = {band: tally.of("band", str(band)).count for band in _band_labels()}
    bars = [Bar(label, counts[band]) for band, label in _band_labels().items()]
    chart_table = Table(
        _("The spread of changes in yearly cost"),
        [_("Change"), _("Accounts"), _("Share")],
        "<>>",
        [[bar.label, f"{bar.number:,}", share(bar.number, everyone.count)] for bar in bars],
        total=[_("All studied"), f"{everyone.count:,}", ""],
    )
    detail = _("Accounts that would pay more: %(more)s. Less: %(less)s. The same: %(same)s.") % {
        "more": f"{sum(count for band, count in counts.items() if band > 0):,}",
        "less": f"{sum(count for band, count in counts.items() if band < 0):,}",
        "same": f"{counts[0]:,}",
    }
    tables = [
        _classes(tally, everyone),
        _leaders(tally, "dollars", _("Hit hardest, in dollars")),
        _leaders(tally, "percent", _("Hit hardest, in percent")),
    ]
    return Report(_headline(everyone), detail, bars, chart_table, tables)


def _band_labels() -> dict[int, str]:
    sizes = [
        _("under %(high)s%%") % {"high": PERCENT_BANDS[0]},
        *(_("%(low)s%% to %(high)s%%") % {"low": low, "high": high} for low, high in pairwise(PERCENT_BANDS)),
        _("%(low)s%% or more") % {"low": PERCENT_BANDS[-1]},
    ]
    labels = {0: _("No change")}
    for band, size in enumerate(sizes, 1):
        labels |= {band: _("Up %(size)s") % {"size": size}, -band: _("Down %(size)s") % {"size": size}}
    return dict(sorted(labels.items(), reverse=True))


def _headline(everyone: Sum) -> str:
    change = everyone["after"] - everyone["before"]
    if not change:
        return _("Revenue before sales tax would not change.")
    if change > 0:
        message = _("Revenue before sales tax would rise by %(dollars)s a year, or %(percent)s.")
    else:
        message = _("Revenue before sales tax would fall by %(dollars)s a year, or %(percent)s.")
    return message % {
        "dollars": marked(dollars(abs(change)), bool(everyone["estimated"])),
        "percent": f"{percent_of(abs(change), abs(everyone['before'])) or 0:.1f}%",
    }


def _classes(tally: Tally, everyone: Sum) -> Table:
    def row(label: str, each: Sum) -> list[str]:
        change = each["after"] - each["before"]
        changes = [signed_money(change), signed_percent(percent_of(change, each["before"]))]
        return [label, f"{each.count:,}", money(each["before"]), money(each["after"]), *changes]

    return Table(
        _("Revenue by class"),
        [_("Class"), _("Accounts"), _("Before"), _("After"), _("Change"), _("Percent")],
        "<>>>>>",
        [row(*group) for group in tally.by("class").items()],
        total=row(_("All"), everyone),
        note=_("A year's revenue before sales tax, with every account on the schedule and riders that it has now."),
    )


def _leaders(tally: Tally, ranking: str, title: str) -> Table:
    def row(each: ChangeFinding) -> list[str]:
        change = marked(signed_money(each.change), each.estimated)
        return [each.number, each.rate, money(each.cost_before), change, signed_percent(each.percent)]

    rows = [row(ChangeFinding.model_validate(each)) for each in tally.listed(ranking)]
    columns = [_("Account"), _("Rate"), _("Yearly cost before"), _("Change"), _("Percent")]
    return Table(title, columns, "<<>>>", rows, lists_accounts=True)
