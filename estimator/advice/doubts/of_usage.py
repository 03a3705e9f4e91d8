"""Doubts that better usage would settle."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from estimator.advice.account import Costed
from estimator.advice.comparison import Comparison
from estimator.advice.doubts.weight import DECISIVE, SLIGHT, SOME, Weighed, share_of_bills
from estimator.advice.naming import title
from estimator.advice.rounding import whole_dollars
from estimator.usage.summary import UsageSummary
from tariffs.engine.charge import Charge
from tariffs.engine.language import gettext as _
from tariffs.engine.language import ngettext
from tariffs.engine.load import HOUR
from tariffs.engine.question import GENERATOR_KW


def reading_doubts(summary: UsageSummary) -> Iterator[Weighed]:
    if summary.spike:
        message = _("One reading, of %(kwh)s kWh, looks too high to be real, and it is counted here.")
        yield Weighed(DECISIVE, "readings", message % {"kwh": f"{summary.spike.kwh:,.0f}"})
    yield from (Weighed(SLIGHT, "readings", warning) for warning in summary.warnings)


def usage_doubts(comparison: Comparison, rival: Costed) -> Iterator[Weighed]:
    """`rival` is the option that the lead holds against the current one."""
    current, best = comparison.current, comparison.recommended
    savings = [comparison.saving(rival), *rival.savings_over(current)]
    is_a_saving = comparison.has_baseline and rival is not current
    moves = savings if is_a_saving else [best.total, *best.variant_totals]
    if max(moves) - min(moves) < 1:
        moves = [best.total, *best.variant_totals]
        is_a_saving = False
    causes = list(_unsettled_readings(comparison, rival))
    sentences = []
    if max(moves) - min(moves) >= 1:
        sentences.append(_saving_range(comparison, rival, moves) if is_a_saving else _cost_range(moves))
    elif not comparison.account.what_ifs.is_empty:
        sentences.append(_("This is an estimate, since the change has not been metered."))
    elif any(period.filled for period in comparison.account.span.periods):
        sentences.append(_("This is an estimate, since some of your usage is missing."))
    elif causes:
        sentences.append(_("This is an estimate."))
    hopeful = _could_be_cheaper(comparison, rival if is_a_saving else best)
    if hopeful:
        is_close = hopeful.total < best.total
        message = _("%(other)s might be cheaper still, but that is too close to call.")
        message = message if is_close else _("%(other)s likely costs more, but its cost is only an estimate.")
        sentences.append(message % {"other": title(hopeful)})
    if sentences:
        width = max(moves) - min(moves)
        share = DECISIVE if comparison.has_few_bills else max(share_of_bills(width, comparison), SOME)
        yield Weighed(share, "usage", " ".join(filter(None, [*sentences, *causes, _what_would_settle_it(comparison)])))


def _unsettled_readings(comparison: Comparison, rival: Costed) -> Iterator[str]:
    """What is wrong with readings that look complete, where it makes a compared bill an estimate."""
    compared = (comparison.current, comparison.recommended, rival)
    periods = [bill.period for costed in compared for bill in costed.priced.bills if bill.estimated]
    if any(period.net_only for period in periods):
        yield _("Your usage shows only the net, not what you took and what you sent back.")
    if any(period.caught_up for period in periods):
        yield _("The meter reported some use late, all at once, which hides its hours and its peak.")
    if any(period.utility_estimated for period in periods):
        yield _("The utility estimated some of your readings.")


def _could_be_cheaper(comparison: Comparison, spoken_of: Costed) -> Costed | None:
    """Another schedule that beats the advised one somewhere in its range."""
    best = comparison.recommended
    named = {costed.option.schedule.code for costed in (best, spoken_of)}
    for other in comparison.like_for_like:
        savings = [best.total - other.total, *other.savings_over(best)]
        if other.option.schedule.code not in named and max(savings) > 0 and max(savings) - min(savings) >= 1:
            return other
    return None


def _cost_range(totals: list[Decimal]) -> str:
    message = _("This is an estimate: your bills would likely come to between %(low)s and %(high)s a year.")
    return message % {"low": whole_dollars(min(totals)), "high": whole_dollars(max(totals))}


def _saving_range(comparison: Comparison, rival: Costed, savings: list[Decimal]) -> str:
    with_the_headlines = [*savings, comparison.whole_saving(rival)]
    low, high = min(with_the_headlines), max(with_the_headlines)
    if low >= 0 and not comparison.account.what_ifs.is_empty:
        message = _("This is an estimate: after the change, a switch to %(other)s likely saves %(low)s to %(high)s.")
    elif low >= 0:
        message = _("This is an estimate: the saving on %(other)s is likely between %(low)s and %(high)s a year.")
    elif high <= 0:
        message = _("This is an estimate: %(other)s would likely cost between %(high)s and %(low)s more a year.")
    elif rival is comparison.recommended and comparison.verdict == "switch" and not comparison.closed:
        message = _(
            "This is an estimate. The switch very likely pays, though at the extremes it could save %(high)s or "
            "cost %(low)s more a year."
        )
    else:
        message = _("This is an estimate: %(other)s could be anywhere from %(high)s lower to %(low)s higher a year.")
    return message % {"other": title(rival), "low": whole_dollars(abs(low)), "high": whole_dollars(abs(high))}


def _charges_that_range(comparison: Comparison) -> Iterator[Charge]:
    for costed in comparison.like_for_like:
        if any(total != costed.total for total in costed.variant_totals):
            yield from (charge for tariff in costed.option.tariffs for charge in tariff.charges)


def _what_would_settle_it(comparison: Comparison) -> str:
    account = comparison.account
    if comparison.has_few_bills:
        count = account.span.whole_bills_of_year or 0
        message = ngettext(
            "It rests on only %(count)d bill. Add more bills, a full year if you can.",
            "It rests on only %(count)d bills. Add more bills, a full year if you can.",
            count,
        )
        return message % {"count": count}
    if all(total == each.total for each in comparison.like_for_like for total in each.variant_totals):
        return ""
    if any(period.net_only for period in account.span.periods):
        if account.longest_reading_minutes > HOUR and account.answers.is_blank(GENERATOR_KW):
            return _("Your generator's size would narrow it, and 15-minute usage in both directions would settle it.")
        return _("Uploading a year of 15-minute usage in both directions would settle it.")
    if account.longest_reading_minutes > HOUR:
        if any(charge.has_unknown_hours for charge in _charges_that_range(comparison)):
            return _("Uploading a year of hourly or 15-minute usage would narrow it.")
        return _("Uploading a year of hourly or 15-minute usage would settle it.")
    if any(period.filled for period in account.span.periods):
        return _("Uploading a full year with no gaps would narrow it.")
    if any(costed.option.has_events and costed.is_estimated for costed in comparison.like_for_like):
        return _("It turns on the days that the co-op calls its peak events.")
    if any(charge.second_meter == "inside" for charge in _charges_that_range(comparison)):
        return _("It turns on the hours in which the second meter runs, which this usage does not show.")
    return _("Uploading a year of 15-minute usage would settle it.") if account.longest_reading_minutes > 15 else ""
