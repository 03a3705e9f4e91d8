import os
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from estimator.usage.usage import Usage
from tariffs.engine.sheet import NotPriced
from tests.loads import TODAY, priced
from tests.paper import paper
from tests.tariffs.engine.plain_calculator import Calculator, NoPrice
from tests.tariffs.engine.random_books import RandomBook, hours_of

BOOKS = int(os.environ.get("RANDOM_BOOKS", "150"))
ARIZONA_MINUTES = -420


@cache
def usage_of(load):
    hours = hours_of(load)
    delivered = np.array([hour.quarters_wh for hour in hours]).ravel() * 1000
    received = np.repeat([hour.received_wh * 250 for hour in hours], 4)
    first = (hours[0].start - datetime(1970, 1, 1)) // timedelta(minutes=1) - ARIZONA_MINUTES
    count = len(delivered)
    return Usage(
        first + 15 * np.arange(count), np.full(count, 15), np.full(count, ARIZONA_MINUTES), delivered, received
    )


@pytest.mark.parametrize("seed", range(BOOKS))
def test_the_engine_bills_a_random_book_as_the_plain_calculator_does(seed):
    made = RandomBook(seed)
    parts = dict(made.book)
    schedule, *riders = parts.pop("tariffs")
    book = paper(schedule, *riders, time_zone="America/Phoenix", **parts)
    usage = usage_of(made.load)
    if not made.special.startswith("net"):
        usage = replace(usage, received_ukwh=np.zeros_like(usage.received_ukwh))

    def engine():
        option = priced(book, "S", usage, *(rider["code"] for rider in riders), **made.answers)
        return [Fraction(bill.total) for bill in option.bills]

    try:
        expected = Calculator(made.book, hours_of(made.load), made.answers, TODAY).totals()
    except NoPrice:
        with pytest.raises(NotPriced):
            engine()
    else:
        assert [float(total) for total in engine()] == [float(total) for total in expected]
