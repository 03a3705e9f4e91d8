"""Gathers a result's doubts, and picks those that its lead names."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from estimator.advice.caveats import blank_notes
from estimator.advice.comparison import Comparison
from estimator.advice.doubts.of_answers import answer_doubts
from estimator.advice.doubts.of_rates import rate_doubts
from estimator.advice.doubts.of_usage import reading_doubts, usage_doubts
from estimator.advice.doubts.weight import DECISIVE, SLIGHT, SOME, Weighed
from estimator.usage.summary import UsageSummary
from tariffs.engine.language import gettext as _


def find_doubts(comparison: Comparison, summary: UsageSummary | None = None) -> list[Weighed]:
    """The largest first."""
    current, best = comparison.current, comparison.recommended
    others = (each for each in comparison.like_for_like if each.option.schedule is not current.option.schedule)
    rival = best if best is not current else comparison.contender or next(others, current)
    compared = list(dict.fromkeys([best, current, rival]))
    doubts = [
        *usage_doubts(comparison, rival),
        *rate_doubts(comparison, compared),
        *answer_doubts(comparison, compared),
        *(reading_doubts(summary) if summary else ()),
    ]
    if not any(doubt.kind in ("usage", "readings") for doubt in doubts):
        doubts += _other_estimates(comparison)
    by_text: dict[str, Weighed] = {}
    for doubt in sorted(doubts, key=lambda doubt: -doubt.share):
        by_text.setdefault(doubt.text, doubt)
    return list(by_text.values())


def _other_estimates(comparison: Comparison) -> Iterator[Weighed]:
    """An estimate among the options that no range accounts for."""
    for costed in comparison.like_for_like:
        yield from (Weighed(SLIGHT, "blank_answer", text) for text in blank_notes(comparison.account, costed))
        if costed.is_estimated and not (costed.priced.blanks or costed.priced.at_most):
            text = _("Some figures are estimates, since your usage does not show all that these rates charge for.")
            yield Weighed(SLIGHT, "usage", text)


def lead_doubts(doubts: Sequence[Weighed]) -> list[Weighed]:
    """Any that could turn the verdict, the range, and the largest of the rest. The next fits where that is all."""
    rest = [doubt for doubt in doubts if doubt.share < DECISIVE and doubt.kind != "usage"]
    room = 1 if len(rest) < len(doubts) else 2
    chosen = [doubt for doubt in rest[:room] if doubt.share >= SOME or doubt is doubts[0]]
    return [doubt for doubt in doubts if doubt in chosen or doubt not in rest]
