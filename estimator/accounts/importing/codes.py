"""Rate codes. Each row says what one of the billing system's own codes means in the rate book."""

from __future__ import annotations

from collections.abc import Sequence

from django.utils.translation import gettext as _

from estimator.accounts.codes import Codes, code_key
from estimator.accounts.importing.cells import LONGEST_CODE, Cells, code_of, plain
from estimator.accounts.importing.rate_cells import RateCells
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.storing import BATCH_ROWS, Progress, one_writer
from estimator.accounts.services import save_accounts, set_services
from estimator.accounts.switching import OpenRequests, held_by
from estimator.models import Account, RateCode
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop
from tariffs.store import book_of
from tariffs.store.drafts import today_at

MOST_CODES = 5_000
_MEANING = ("schedule", "riders", "lights")


def import_codes(coop: Coop, cells: Cells, report: Report, progress: Progress) -> None:
    rates, listed = RateCells(book_of(coop)), dict[str, RateCode]()
    for block in cells.table.blocks(report):
        if report.rows > MOST_CODES:
            raise Refusal(_("The file has over %(most)s rate codes.") % {"most": f"{MOST_CODES:,}"})
        columns = (map(plain, cells.texts(block, key)) for key in ("code", *_MEANING))
        for row, *texts in zip(block.rows.tolist(), *columns, strict=True):
            try:
                mapped = read_mapping(rates, *texts)
            except Refusal as refusal:
                report.skip(str(refusal), [row])
                continue
            if _meaning(listed.get(mapped.key, mapped)) != _meaning(mapped):
                report.doubt(_("An earlier row gives the same code another meaning. We used the later row."), [row])
            listed[mapped.key] = mapped
    stored = {mapped.key: _meaning(mapped) for mapped in RateCode.objects.filter(coop=coop)}
    for key, mapped in listed.items():
        report.count(is_new=key not in stored, differs=stored.get(key) != _meaning(mapped))
    map_codes(coop, list(listed.values()))
    progress(cells.table.size_bytes, cells.table.size_bytes)


def read_mapping(rates: RateCells, code: str, schedule: str, riders: str, lights: str) -> RateCode:
    """Unsaved. "none" among the riders, and nothing else, marks a code that adds nothing to a bill."""
    code = code_of(code)
    if not 0 < len(code) <= LONGEST_CODE:
        raise Refusal(_("The code is missing, or is over %(most)s characters.") % {"most": LONGEST_CODE})
    if not (schedule or riders or lights):
        raise Refusal(_("The code is given no schedule, rider or light."))
    if schedule.casefold() in rates.riders.keys() - rates.schedules.keys():
        schedule, riders = "", f"{schedule};{riders}"
    if schedule and schedule.casefold() not in rates.schedules.keys() | rates.lighting.keys():
        raise Refusal(_("The rate book has no such schedule."))
    rider_codes = rates.rider_list(riders)
    if any(rider.casefold() not in rates.riders for rider in rider_codes):
        raise Refusal(_("The rate book has no such rider."))
    schedule = rates.schedule(schedule)
    counts = rates.lights(lights, schedule)
    return RateCode(code=code, key=code_key(code), schedule=schedule, riders=rider_codes, lights=counts)


def map_codes(coop: Coop, mappings: Sequence[RateCode], forgotten: Sequence[str] = ()) -> None:
    """Stores them, drops the `forgotten` codes, and brings every account's own schedule and riders into line."""
    with one_writer(coop):
        before = Codes.of(coop)
        keys = [*(mapped.key for mapped in mappings), *map(code_key, forgotten)]
        RateCode.objects.filter(coop=coop, key__in=keys).delete()
        for mapped in mappings:
            mapped.coop = coop
        RateCode.objects.bulk_create(mappings)
        codes, today, requests, changed = Codes.of(coop), today_at(coop), OpenRequests(coop), []
        for account in Account.objects.filter(coop=coop).defer("search_text").iterator():
            services = account.services
            held = (account.schedule, account.riders)
            set_services(account, services, codes, today)
            requests.close_fulfilled(account, held_by(services, before), held_by(services, codes))
            if (account.schedule, account.riders) != held:
                changed.append(account)
            if len(changed) == BATCH_ROWS:
                save_accounts(changed)
                changed.clear()
        save_accounts(changed)


def _meaning(mapped: RateCode) -> list[object]:
    return [getattr(mapped, name) for name in _MEANING]
