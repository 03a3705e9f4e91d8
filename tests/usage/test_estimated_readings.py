from dataclasses import replace

import numpy as np

from tests.loads import advised, metered, priced, year
from tests.paper import flat, paper, price, schedule
from tests.usage.histories import bills_of, minute, months

BOOK = paper(flat(), schedule("PEAK", price("kw", 10)))


def flagged(usage, first, until):
    return replace(usage, estimated=(usage.clock >= minute(first)) & (usage.clock < minute(until)))


def test_only_the_bills_that_they_touch_are_estimates():
    bill = priced(BOOK, "FLAT", flagged(months([500, 600, 700]), "2025-02-01", "2025-03-01"))
    assert [(each.total, each.estimated) for each in bill.bills] == [(50, False), (60, True), (70, False)]
    assert bill.low < 180 < bill.high


def test_an_estimated_peak_is_only_the_top_of_the_range():
    usage = metered("2025-04-01", "2025-05-01", 2, kw_at={"2025-04-15T09:00": 9})
    bill = priced(BOOK, "PEAK", flagged(usage, "2025-04-15T09:00", "2025-04-15T09:15"))
    assert bill.estimated
    assert bill.low == bill.total == 20  # 2 kW at $10
    assert bill.high >= 90


def test_a_month_that_was_filled_in_flat_does_not_show_its_peak():
    usage = flagged(metered("2025-04-01", "2025-05-01", 2), "2025-04-01", "2025-05-01")
    assert priced(BOOK, "PEAK", usage).total > 40  # No home peaks at under twice its mean.


def test_the_kw_on_an_estimated_bill_is_not_measured():
    usage = replace(months([500, 600], kw=5), estimated=np.array([True, False]))
    assert [bills_of(usage).meters[0].demand_is_exact(bill) for bill in (0, 1)] == [False, True]


def test_the_lead_names_them():
    advice = advised(paper(flat()), flagged(year(1), "2025-04-15", "2025-04-16"), "FLAT")
    assert "The utility estimated some of your readings." in advice.certainty
