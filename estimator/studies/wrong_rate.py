"""Who would pay less on another rate, and what it would do to revenue if they all moved."""

from __future__ import annotations

from decimal import Decimal
from itertools import pairwise

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from estimator.accounts.loading import Loaded, LoadedService
from estimator.advice.comparison import Comparison
from estimator.advice.intake import current_tariffs, open_account
from estimator.advice.result import Verdict
from estimator.spreadsheet import Cell
from estimator.studies.basis import Basis
from estimator.studies.figures import class_of, is_estimated, rate_name, request_to_study, revenue, usage_to_study
from estimator.studies.report import Bar, Report, Table, marked, percent_of, share, signed_money, yes_or_no
from estimator.studies.tally import Finding, Sum, Tally, added
from estimator.templatetags.figures import dollars, money
from tariffs.engine.refusal import Refusal

SAVING_BANDS = (50, 100, 250, 500)
"""In dollars a year."""
VERDICTS = {
    "switch": gettext_lazy("Would save by switching"),
    "must_move": gettext_lazy("No longer qualifies"),
    "too_close": gettext_lazy("Too close to call"),
    "stay": gettext_lazy("Already on the best rate"),
}


class RateFinding(Finding):
    """`best` is the rate advised or, where it is too close to call, the one that might be cheaper."""

    account_class: str
    verdict: Verdict
    current: str
    best: str
    cost: Decimal
    saving: Decimal
    revenue: Decimal
    revenue_change: Decimal
    estimated: bool
    must_move: bool = False

    @property
    def group(self) -> str:
        """A move that is forced may cost more, so it is not counted among the savings."""
        return "must_move" if self.must_move else self.verdict

    def groups(self) -> dict[str, str]:
        if self.group != "switch":
            return {"verdict": self.group}
        band = sum(self.saving >= edge for edge in SAVING_BANDS)
        return {"verdict": self.verdict, "band": str(band), "move": f"{self.current} → {self.best}"}

    def amounts(self) -> dict[str, Decimal]:
        return {
            "saving": self.saving,
            "revenue": self.revenue,
            "change": self.revenue_change,
            "estimated": Decimal(self.estimated),
        }

    def ranks(self) -> dict[str, Decimal]:
        return {} if self.verdict == "stay" else {self.group: abs(self.saving)}

    def cells(self) -> list[Cell]:
        words = [self.account_class, str(VERDICTS[self.group]), self.current, self.best]
        return [*words, self.cost, self.saving, self.revenue, self.revenue_change, yes_or_no(self.estimated)]


def headings() -> list[str]:
    return [
        _("Class"),
        _("Finding"),
        _("Current rate"),
        _("Best rate"),
        _("Yearly cost now"),
        _("Yearly saving"),
        _("Revenue now, before tax"),
        _("Change in revenue, before tax"),
        _("Estimate"),
    ]


def examine(basis: Basis, loaded: Loaded | LoadedService) -> list[RateFinding]:
    request = request_to_study(loaded)
    account = open_account(basis.rates, usage_to_study(loaded), request, basis.load_model)
    comparison = Comparison(account, current_tariffs(basis.rates, request))
    if comparison.current_assumed:
        raise Refusal(_("We cannot price its current schedule, %(code)s.") % {"code": request.current_schedule})
    current = comparison.current.priced
    best = ((comparison.verdict == "too_close" and comparison.contender) or comparison.recommended).priced
    finding = RateFinding(
        number=loaded.account.number,
        account_class=class_of(account),
        verdict=comparison.verdict,
        current=rate_name(current),
        best=rate_name(best),
        cost=current.total,
        saving=current.total - best.total,
        revenue=revenue(current),
        revenue_change=revenue(best) - revenue(current),
        estimated=is_estimated(current, best),
        must_move=bool(comparison.closed),
    )
    return [finding]


def report(tally: Tally) -> Report:
    everyone = added(tally.by("verdict").values())
    bands = [(label, tally.of("band", str(band))) for band, label in enumerate(_band_labels())]
    must_move = tally.of("verdict", "must_move").count
    others = ["must_move", "too_close", "stay"] if must_move else ["too_close", "stay"]
    groups = [*bands[::-1], *((str(VERDICTS[key]), tally.of("verdict", key)) for key in others)]
    chart_table = Table(
        _("Accounts by yearly saving"),
        [_("Finding"), _("Accounts"), _("Share")],
        "<>>",
        [[label, f"{each.count:,}", share(each.count, everyone.count)] for label, each in groups],
        total=[_("All studied"), f"{everyone.count:,}", ""],
    )
    tables = [
        _moves(tally),
        _leaders(tally, "switch", _("Who would save most")),
        _leaders(tally, "too_close", _("Too close to call: the largest possible savings")),
    ]
    if must_move:
        tables.append(_leaders(tally, "must_move", _("No longer qualify for what they have")))
    bars = [Bar(label, each.count) for label, each in groups]
    return Report(_headline(tally, everyone), _detail(tally, everyone), bars, chart_table, tables)


def _band_labels() -> list[str]:
    between = _("Would save $%(low)s to $%(high)s")
    return [
        _("Would save under $%(high)s") % {"high": SAVING_BANDS[0]},
        *(between % {"low": low, "high": high} for low, high in pairwise(SAVING_BANDS)),
        _("Would save $%(low)s or more") % {"low": SAVING_BANDS[-1]},
    ]


def _headline(tally: Tally, everyone: Sum) -> str:
    movers = tally.of("verdict", "switch")
    if not movers.count:
        return _("No account is sure to save by switching.")
    message = ngettext(
        "%(count)s account of %(all)s would save %(saving)s a year by switching.",
        "%(count)s accounts of %(all)s would save %(saving)s a year between them by switching.",
        movers.count,
    )
    saving = marked(dollars(movers["saving"]), bool(movers["estimated"]))
    return message % {"count": f"{movers.count:,}", "all": f"{everyone.count:,}", "saving": saving}


def _detail(tally: Tally, everyone: Sum) -> str:
    movers, close = tally.of("verdict", "switch"), tally.of("verdict", "too_close")
    sentences = []
    if movers.count:
        message = _(
            "If they all moved, revenue before sales tax would fall by %(fall)s a year, or %(percent)s of %(revenue)s."
        )
        figures = {
            "fall": marked(dollars(-movers["change"]), bool(movers["estimated"])),
            "percent": f"{percent_of(-movers['change'], everyone['revenue']) or 0:.1f}%",
            "revenue": dollars(everyone["revenue"]),
        }
        sentences.append(message % figures)
    if close.count:
        message = ngettext(
            "Not counted: %(count)s account that might save %(saving)s, but is too close to call.",
            "Not counted: %(count)s accounts that might save %(saving)s in all, but are too close to call.",
            close.count,
        )
        sentences.append(message % {"count": f"{close.count:,}", "saving": dollars(close["saving"])})
    if count := tally.of("verdict", "must_move").count:
        message = ngettext(
            "Not counted: %(count)s account that no longer qualifies for its rate or a rider.",
            "Not counted: %(count)s accounts that no longer qualify for their rate or a rider.",
            count,
        )
        sentences.append(message % {"count": f"{count:,}"})
    return " ".join(sentences)


def _moves(tally: Tally) -> Table:
    def row(label: str, each: Sum) -> list[str]:
        return [label, f"{each.count:,}", money(each["saving"]), signed_money(each["change"])]

    moves = sorted(tally.by("move").items(), key=lambda move: -move[1]["saving"])
    return Table(
        _("Sure switches, by rate"),
        [_("From and to"), _("Accounts"), _("Members save"), _("Revenue")],
        "<>>>",
        [row(*move) for move in moves],
        total=row(_("All"), tally.of("verdict", "switch")),
        note=_("A year's figures. Members' savings include sales tax, and revenue does not."),
    )


def _leaders(tally: Tally, group: str, title: str) -> Table:
    rows = [
        [each.number, each.current, each.best, money(each.cost), marked(money(each.saving), each.estimated)]
        for each in map(RateFinding.model_validate, tally.listed(group))
    ]
    other = _("Best open rate") if group == "must_move" else _("Cheaper rate")
    columns = [_("Account"), _("Current rate"), other, _("Yearly cost now"), _("Yearly saving")]
    return Table(title, columns, "<<<>>", rows, lists_accounts=True)
