"""Usage, bills, advice and studies as text for a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal

from django.utils.translation import gettext as _

from estimator.accounts.loading import STATUSES
from estimator.advice.result import Advice, LeftOut, Pick, PricedBill, PricedLine, PricedOption
from estimator.advice.unmetered import Quote
from estimator.pages.account import ShownAccount, ShownService
from estimator.studies.report import Report
from estimator.usage.ledger import LedgerEntry
from estimator.usage.summary import Gap, UsageSummary

WIDTH = 100


def usage_text(usage: UsageSummary) -> str:
    minutes = usage.interval_minutes
    resolution = _("Readings every %(minutes)s minutes") % {"minutes": minutes} if minutes else _("One reading a bill")
    span = _span(_minute(usage.start), _minute(usage.end))
    rows = [
        [_span(m.first, m.last), f"{m.delivered_kwh:,}", f"{m.received_kwh:,}", "" if m.complete else _("incomplete")]
        for m in usage.months
    ]
    head = [_("Period"), _("Delivered kWh"), _("Received kWh"), ""]
    total = [_("Total"), f"{usage.delivered_kwh:,}", f"{usage.received_kwh:,}", ""]
    gaps = _("Gaps: %(count)s, %(hours)s hours in all. The longest") % dict(usage.gaps)
    return _paragraphs(
        f"{resolution}, {span}",
        table_text("<>><", [head, *rows, total]),
        _list(_("Used"), (_ledger_text(entry) for entry in usage.ledger if entry.used), with_repeats=True),
        _list(_("Not used"), (_ledger_text(entry) for entry in usage.ledger if not entry.used), with_repeats=True),
        _list(gaps, map(_gap_text, usage.gaps.longest)),
        _list(_("Notes"), [*usage.warnings, *_spike_notes(usage)]),
    )


def option_text(option: PricedOption) -> str:
    return _paragraphs(
        f"{_codes(option)}: {', '.join([option.name, *option.rider_names])}",
        *map(_bill_text, option.bills),
        " ".join([_("Total of these bills:"), _dollars(option.total), _doubt(option)]).strip(),
        _list(_("Terms"), (term.text for term in option.terms)),
        _list(_("Notes"), [*option.notes, *(flag.text for flag in option.flags)]),
    )


def advice_text(advice: Advice) -> str:
    recommended = advice.recommended_option
    rows = [
        [_codes(option), _dollars(option.total), _dollars(option.saving), _remarks(option, recommended)]
        for option in advice.options
    ]
    extras = (f"{extra.rider} ({extra.name}): +{_dollars(extra.added)}" for extra in advice.extras)
    return _paragraphs(
        textwrap.fill(advice.what_if.headline, WIDTH) if advice.what_if else "",
        textwrap.fill(f"{advice.headline} {advice.certainty}", WIDTH),
        table_text("<>><", [[_("Schedule and riders"), _("A year"), _("Saving"), ""], *rows]),
        _list(_("Why"), (f"{option.schedule}: {option.why.text}" for option in advice.rows if option.why)),
        _list(_("What if"), (f"{each.text} {each.method}" for each in advice.what_if.findings))
        if advice.what_if
        else "",
        _list(_("Terms of %(option)s") % {"option": _codes(recommended)}, (term.text for term in recommended.terms)),
        _list(_("Extras, a year"), extras),
        _list(_("Questions that were skipped"), (offer.text for offer in advice.if_eligible)),
        _list(_("Doubts, the largest first"), (doubt.text for doubt in advice.doubts)),
        _left_out(_("Not open to this account"), [*advice.not_eligible, *advice.riders_left_out]),
        _left_out(_("Not priced"), advice.not_priced),
        _list(_("Notes"), [*advice.notes, *advice.usage.warnings, *_spike_notes(advice.usage)]),
    )


def account_text(account: ShownAccount) -> str:
    heading = f"{account.number}  {account.name}  ({STATUSES[account.status]})"
    return _paragraphs(heading, *map(_service_text, account.services))


def _service_text(service: ShownService) -> str:
    lights = (f"{light}={count}" for light, count in service.lights.items())
    facts = {
        _("Service %(number)s") % {"number": service.number}: str(STATUSES[service.status]),
        _("Address"): service.address,
        _("Meter"): service.meter,
        _("Multiplier"): str(service.multiplier or ""),
        _("Earlier meters"): ", ".join(service.earlier_meters),
        _("Rate"): " + ".join(filter(None, [service.schedule, *service.riders, *lights])),
    }
    bills = [
        [_span(bill.start, bill.end), _dollars(bill.billed), _dollars(bill.priced), bill.not_priced]
        for bill in service.bills
    ]
    return _paragraphs(
        table_text("<<", [[label, text] for label, text in facts.items() if text]),
        _list(_("Warnings"), service.warnings),
        textwrap.fill(f"{service.advice.headline} {service.advice.certainty}", WIDTH) if service.advice else "",
        usage_text(service.usage) if service.usage else "",
        table_text("<>><", [[_("Bill"), _("Billed"), _("We price"), ""], *bills]) if bills else "",
    )


def quote_text(quote: Quote) -> str:
    return _paragraphs(
        _lines_text("", quote.lines, quote.total),
        _list(_("Terms"), (term.text for term in quote.terms)),
        _list(_("Notes"), [*quote.notes, *(flag.text for flag in quote.flags)]),
    )


def report_text(report: Report) -> str:
    tables = [
        f"{table.title}\n{table_text(table.alignments, [table.headings, *table.rows, *filter(None, [table.total])])}"
        for table in (report.chart_table, *report.tables)
    ]
    return _paragraphs(report.headline, report.detail, report.caution, *tables)


def _bill_text(bill: PricedBill) -> str:
    return _lines_text(_span(bill.start, bill.end), bill.lines, bill.total, _("estimated") if bill.estimated else "")


def _lines_text(title: str, lines: Sequence[PricedLine], total: Decimal, remark: str = "") -> str:
    rows = [
        [line.label, f"{line.quantity:,f}", line.unit, f"{line.price:,f}", _dollars(line.amount), line.source]
        for line in lines
    ]
    head = [title, _("Quantity"), "", _("Price"), _("Amount"), _("Source")]
    return table_text("<><>><", [head, *rows, [_("Total"), "", "", "", _dollars(total), remark]])


def _ledger_text(entry: LedgerEntry) -> str:
    total = "" if entry.kwh is None else ", " + _("%(kwh)s kWh") % {"kwh": f"{entry.kwh:,}"}
    return f"{entry.label}: {entry.role_in_words}{total}. {entry.note}".strip()


def _gap_text(gap: Gap) -> str:
    return _("%(hours)s hours from %(start)s") % {"hours": gap.hours, "start": _minute(gap.start)}


def _minute(when: datetime) -> str:
    return f"{when:%Y-%m-%d %H:%M}"


def _spike_notes(usage: UsageSummary) -> list[str]:
    if usage.spike is None:
        return []
    message = _("The reading of %(kwh)s kWh at %(when)s looks too high to be real. --without-spikes leaves it out.")
    return [message % {"kwh": f"{usage.spike.kwh:,}", "when": _minute(usage.spike.when)}]


def _remarks(option: PricedOption, recommended: PricedOption) -> str:
    remarks = [_("recommended") if option is recommended else "", _("current") if option.current else ""]
    return ", ".join(filter(None, [*remarks, _doubt(option)]))


def _doubt(option: PricedOption) -> str:
    if option.low != option.high:
        return _("(estimated: %(range)s)") % {"range": _span(_dollars(option.low), _dollars(option.high))}
    if option.estimated:
        return _("(estimated)")
    return _("(or less)") if option.at_most else ""


def _codes(pick: Pick) -> str:
    return " + ".join([pick.schedule, *pick.riders])


def _span(start: object, end: object) -> str:
    return _("%(start)s to %(end)s") % {"start": start, "end": end}


def _dollars(amount: Decimal | None) -> str:
    return "" if amount is None else f"{'-' if amount < 0 else ''}${abs(amount):,.2f}"


def _left_out(title: str, entries: Iterable[LeftOut]) -> str:
    return _list(title, (f"{entry.schedule}: {entry.reason}" for entry in entries))


def _list(title: str, items: Iterable[str], *, with_repeats: bool = False) -> str:
    shown = items if with_repeats else dict.fromkeys(items)
    bullets = [textwrap.fill(item, WIDTH, initial_indent="- ", subsequent_indent="  ") for item in shown]
    return "\n".join([f"{title}:", *bullets]) if bullets else ""


def table_text(alignments: str, rows: Sequence[Sequence[str]]) -> str:
    """`alignments` has a "<" or ">" for each column. The first row is the head."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "  ".join(f"{{:{alignment}{width}}}" for alignment, width in zip(alignments, widths, strict=True))
    head, *body = (layout.format(*row).rstrip() for row in rows)
    return "\n".join([head, "-" * len(head), *body])


def _paragraphs(*paragraphs: str) -> str:
    return "\n\n".join(filter(None, paragraphs))
