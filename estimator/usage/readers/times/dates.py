"""From a column's years, months and days to calendar days, settling whether the day or the month comes first."""

from __future__ import annotations

import numpy as np

from estimator.usage.readers.job import Job
from estimator.usage.readers.questions import SAMPLE_ROWS
from estimator.usage.readers.series import FIRST_YEAR, LAST_YEAR
from estimator.usage.readers.times.stamps import ABSENT, MONTHS, Stamps
from estimator.usage.readers.unpacking.amounts import read_amounts
from estimator.usage.readers.unpacking.grid import Grid
from estimator.usage.readers.vocabulary import TIME, says, words_of
from tariffs.engine.language import gettext as _
from tariffs.engine.load import MINUTES_PER_DAY, Floats, Integers

_MONTH_STARTS = (
    np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="datetime64[M]").astype("datetime64[D]").astype(np.int64)
)
_SPREADSHEET_EPOCH = 25569
_HEADER_WITHIN = 40
_KWH_OF_A_DAY = (0, 150)
_KWH_OF_A_MONTH = (300, 5000)


def _days(year: Integers, month: Integers, day: Integers) -> Integers:
    """Days since 1970, ABSENT for a date that does not exist."""
    index = (year - FIRST_YEAR) * 12 + month - 1
    days = _MONTH_STARTS.take(index, mode="clip") + day - 1
    real = (month >= 1) & (month <= 12) & (day >= 1) & (index >= 0) & (year <= LAST_YEAR)
    return np.where(real & (days < _MONTH_STARTS.take(index + 1, mode="clip")), days, ABSENT)


def days_in_order(stamps: Stamps, order: str) -> Integers:
    """A month alone stands for its first day."""
    year, month, day = stamps["year"], stamps["month"], np.where(stamps.has("day"), stamps["day"], 1)
    loose = stamps.has("loose")
    if order == "dmy":
        month, day = np.where(loose, day, month), np.where(loose, month, day)
    elif order == "ymd":
        return np.where(loose, _days(month + 2000, day, year - 2000), _days(year, month, day))
    return _days(year, month, day)


def put_days(stamps: Stamps, rows: Integers, days: Integers) -> None:
    """`days` count from 1970."""
    index = np.searchsorted(_MONTH_STARTS, days, side="right") - 1
    stamps.put("year", rows, FIRST_YEAR + index // 12)
    stamps.put("month", rows, index % 12 + 1)
    stamps.put("day", rows, days - _MONTH_STARTS[index] + 1)


def date_order(
    columns: list[Stamps],
    monthly: bool,
    job: Job,
    period: tuple[Stamps, Stamps] | None = None,
    *,
    by_day: bool = False,
    kwh: float | None = None,
) -> str:
    """The order under which the dates exist, no period ends before it starts, and the rows follow each other evenly.

    `monthly`: the heading speaks of bills. `period`: the start and the end of each row, where it has both.
    `by_day`: each row has a column for each interval. `kwh`: a row's usual use.
    """
    loose = [stamps for stamps in columns if stamps.has("loose").any()]
    if not loose:
        return "mdy"
    orders = ["mdy", "dmy", *(["ymd"] if not (loose[0]["loose"] == 4).any() else [])]
    days = {order: [days_in_order(stamps, order) for stamps in loose] for order in orders}
    real = {order: sum(np.count_nonzero(column != ABSENT) for column in days[order]) for order in orders}
    orders = [order for order in orders if real[order] == max(real.values())]
    if period and len(orders) > 1:
        backward = {order: _count_backward(*period, order) for order in orders}
        orders = [order for order in orders if backward[order] == min(backward.values())]
    if len(orders) == 1:
        job.proven_date_orders.add(orders[0])
    if len(orders) == 1 or all(map(np.array_equal, days["mdy"], days["dmy"])):
        return orders[0]
    steps = {order: np.diff(np.unique(days[order][0][days[order][0] != ABSENT])) for order in orders}
    daily = [order for order in orders if len(steps[order]) and np.median(steps[order]) == 1]
    even = [o for o in orders if len(steps[o]) and steps[o].max() <= min(2.5 * steps[o].min(), 70)]
    many_a_day = loose[0].height > 2 * (len(steps[orders[0]]) + 1)
    if many_a_day or by_day:
        likely = daily
    elif monthly:
        likely = [order for order in even if order not in daily] or even
    else:
        likely = even or daily
    # Year first is rare enough that it has to be borne out.
    orders = likely or [order for order in orders if order != "ymd"]
    if len(orders) == 1:
        job.proven_date_orders.update(likely)
        return orders[0]
    if "date_order" not in job.choices:
        if len(job.proven_date_orders) == 1 and job.proven_date_orders <= set(orders):
            job.warn(_("Some dates can be read more than one way. We read them like the other dates that you gave."))
            return next(iter(job.proven_date_orders))
        # The amounts only bear out the usual order. Against it, they may as well be a cabin's months or a farm's days.
        if kwh and "mdy" in even and len(daily) == 1 and len(steps["mdy"]) > 1:
            least, most = _KWH_OF_A_DAY if "mdy" in daily else _KWH_OF_A_MONTH
            if least <= kwh <= most:
                job.warn(
                    _("The dates in this file can be read two ways. The amounts fit month first, so we used that.")
                )
                return "mdy"
    return _ask_order(orders, {order: days[order][0] for order in orders}, job)


def _count_backward(start: Stamps, end: Stamps, order: str) -> int:
    first, last = days_in_order(start, order), days_in_order(end, order)
    return int(np.count_nonzero((last != ABSENT) & (last < first)))


def _ask_order(orders: list[str], days: dict[str, Integers], job: Job) -> str:
    names = {"mdy": _("Month first"), "dmy": _("Day first"), "ymd": _("Year first")}
    rows = np.sort(np.unique(days[orders[0]], return_index=True)[1])[:SAMPLE_ROWS]
    shown = [[str(np.datetime64(int(days[order][row]), "D")) for order in orders] for row in rows]
    question = _("The dates in this file can be read more than one way. Does the day or the month come first?")
    return job.ask("date_order", question, [(o, names[o]) for o in orders], [[names[o] for o in orders], *shown])


def dates_from_numbers(grid: Grid) -> dict[int, list[Stamps]]:
    """For a table with no written dates: columns of year, month and day, or of epochs or spreadsheet serials."""
    top = [grid.row(row) for row in range(min(grid.height, _HEADER_WITHIN))]
    for cells in top:
        named = {words_of(cell).rpartition(" ")[2]: column for column, cell in enumerate(cells)}
        if "fy" in named:
            named.setdefault("year", named["fy"])
        if "year" in named and "month" in named:
            stamps = _from_parts(grid, named)
            if says(cells[named["year"]], "fiscal|financial|fy"):
                _to_calendar_years(stamps)
            return {named["month"]: [stamps]}
    found = {}
    for column in range(grid.width):
        above = [cells[column] for cells in top if column < len(cells)]
        if column == 0 or any(says(cell, TIME) for cell in above):
            numbers = read_amounts(grid, column)
            packed = _from_six_digits(numbers) if any(says(cell, "date") for cell in above) else None
            if dates := packed or _from_serials(numbers):
                found[column] = [dates]
    return found


def _from_parts(grid: Grid, named: dict[str, int]) -> Stamps:
    numbers = {part: read_amounts(grid, named[part]) for part in ("year", "month", "day") if part in named}
    for shape in grid.shapes(named["month"]):
        if shape.text[:3] in MONTHS:
            numbers["month"][shape.rows] = MONTHS.index(shape.text[:3]) + 1
    # People write the year only beside its first month.
    given = np.where(np.isnan(numbers["year"]), 0, np.arange(grid.height))
    numbers["year"] = numbers["year"][np.maximum.accumulate(given)]
    rows = np.flatnonzero(np.all([(values >= 1) & (values <= LAST_YEAR) for values in numbers.values()], axis=0))
    stamps = Stamps(grid.height)
    for part, values in numbers.items():
        stamps.put(part, rows, values[rows].astype(np.int64))
    return stamps


def _to_calendar_years(stamps: Stamps) -> None:
    """A fiscal year is named for the year in which it ends. The order of the rows shows the month that begins it."""
    rows = np.flatnonzero(stamps.has("year"))
    if not len(rows):
        return
    years, months = stamps["year"][rows], stamps["month"][rows]
    steps = np.diff(months) % 12
    forward = slice(None, None, -1 if np.count_nonzero(steps == 11) > np.count_nonzero(steps == 1) else 1)
    turns = np.flatnonzero(np.diff(years[forward])) + 1
    first_month = months[forward][turns[0] if len(turns) else 0]
    stamps.put("year", rows, years - ((months >= first_month) & (first_month > 1)))
    stamps.put("fiscal", rows, 1)


def _from_six_digits(numbers: Floats) -> Stamps | None:
    """Meter systems write 2 June 2025 as 060225, and a spreadsheet then drops the zero."""
    rows = np.flatnonzero((numbers > 10_100) & (numbers < 320_000))
    if not len(rows) or len(rows) < 0.9 * np.count_nonzero(np.isfinite(numbers)) or (numbers[rows] % 1).any():
        return None
    packed = numbers[rows].astype(np.int64)
    are_months = (_days(packed // 100, packed % 100, np.ones_like(packed)) != ABSENT).all()
    steps = np.diff(np.unique(packed)).astype(np.int64)
    are_serials = 36_000 < np.median(packed) < 60_000 and (not len(steps) or np.median(steps % 100) > 0)
    stamps = Stamps(len(numbers))
    stamps.put("month", rows, packed // 10_000)
    stamps.put("day", rows, packed // 100 % 100)
    stamps.put("year", rows, packed % 100 + 2000)
    stamps.put("loose", rows, 2)
    exist = any((days_in_order(stamps, order)[rows] != ABSENT).all() for order in ("mdy", "dmy", "ymd"))
    return stamps if exist and not are_months and not are_serials else None


def _from_serials(numbers: Floats) -> Stamps | None:
    rows = np.flatnonzero(np.isfinite(numbers))
    if len(rows) < 2 or np.ptp(numbers[rows]) == 0:
        return None
    values, middle = numbers[rows], np.median(numbers[rows])
    stamps = Stamps(len(numbers))
    alike = (values > middle / 2) & (values < middle * 2)
    rows, values = rows[alike], values[alike]
    # Digits run together, from 202506 to 202506131415.
    digits = len(str(int(middle)))
    if digits in (6, 8, 12) and FIRST_YEAR < middle / 10 ** (digits - 4) < LAST_YEAR:
        packed = values.astype(np.int64)
        if digits == 12:
            stamps.put("time", rows, packed // 100 % 100 * 60 + packed % 100)
            packed //= 10_000
        if digits >= 8:
            stamps.put("day", rows, packed % 100)
            packed //= 100
        stamps.put("year", rows, packed // 100)
        stamps.put("month", rows, packed % 100)
        return stamps
    if 36_000 < middle < 60_000:
        minutes = (values - _SPREADSHEET_EPOCH) * MINUTES_PER_DAY
    elif 9e8 < middle < 3e9 or 9e11 < middle < 3e12:
        minutes = values / (60 if middle < 3e9 else 60_000)
        stamps.put("offset", rows, 0)
        stamps.put("epoch", rows, 1)
    else:
        return None
    whole_days, time = np.divmod(np.rint(minutes).astype(np.int64), MINUTES_PER_DAY)
    put_days(stamps, rows, whole_days)
    stamps.put("time", rows, time)
    return stamps
