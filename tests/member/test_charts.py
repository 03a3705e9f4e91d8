from datetime import date
from decimal import Decimal

import pytest

from estimator.pages.charts import Reading, bar_chart
from estimator.templatetags.figures import dollars, money, price, quantity


def chart_of(*values):
    readings = [Reading(date(2026, month, 1), Decimal(value), False) for month, value in enumerate(values, 1)]
    return bar_chart("Bills", {"Now": readings}, dollars, "Estimate")


def test_bars_are_to_scale_and_a_credit_hangs_below_zero():
    chart = chart_of(100, 50, -25)
    zero = next(tick.at for tick in chart.ticks if tick.text == "$0")
    high, half, credit = chart.bars
    assert (high.y_px + high.height_px, credit.y_px) == pytest.approx((zero, zero))
    assert (half.height_px, credit.height_px) == pytest.approx((high.height_px / 2, high.height_px / 4))


def test_a_year_of_nothing_still_has_an_axis():
    assert [tick.text for tick in chart_of(0, 0).ticks] == ["$0", "$1"]


@pytest.mark.parametrize(
    ("each", "unit", "written"),
    [
        ("0.1275", "kWh", "12.75¢"),
        ("0.000477", "kWh", "0.0477¢"),
        ("-0.05", "kWh", "−5.00¢"),
        ("0.07", "$", "7%"),
        ("1500", "month", "$1,500.00"),
        ("4.125", "kW", "$4.125"),
    ],
)
def test_prices_are_written_for_people_and_lose_no_digit(each, unit, written):
    assert price(Decimal(each), unit) == written


def test_amounts_and_quantities_are_written_for_people():
    assert [dollars(Decimal(text)) for text in ("1234.50", "-0.4")] == ["$1,235", "$0"]
    assert money(Decimal("-1234.5")) == "−$1,234.50"
    assert [quantity(Decimal(text)) for text in ("12000.000", "1E+3", "0.12345")] == ["12,000", "1,000", "0.123"]
