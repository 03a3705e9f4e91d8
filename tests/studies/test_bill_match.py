"""January's 1,000 kWh on RS: 144.71 for the schedule and 1.76 for riders make 146.47, and 156.72 with tax."""

from decimal import Decimal

import pytest

from estimator.studies.results import report_of
from tariffs.engine.line import to_cents
from tests.accounts import make_account, make_bill
from tests.loads import metered, rates, year
from tests.studies.membership import rows_of, studied

JANUARY = ("2025-01-01", "2025-01-31")


def night_owl(coop, number, **fields):
    usage = year(lambda clock: 40 * ((clock.day <= 25) & (clock.hour == 3)), minutes=60)
    return make_account(coop, number, usage=usage, **{"schedule": "RS", **fields})


def only_row(coop):
    (row,) = rows_of(studied(coop, "bill-match"))
    return row


@pytest.mark.parametrize(
    ("amount", "billed", "cause", "detail"),
    [
        ("156.72", {}, "Matches to the cent", ""),
        # 100 kWh more: 7.97, and 0.12 of riders.
        ("165.38", {"kwh": 1100}, "Billed kWh differ from the meter's", "Billed for 1,100 kWh; the meter shows 1,000."),
        ("146.47", {}, "Tax exemption", "It matches without sales tax."),
        ("93.80", {}, "Billed on another schedule", "It matches on R/SGS-TOD-E."),
        ("93.80", {"schedule": "R/SGS-TOD-E"}, "Matches to the cent", ""),
        # 4.12 more before tax, on the meter's kWh; then 4.53 more on 1,100 kWh.
        ("161.13", {}, "An adjustment is missing", "It implies a factor of 0.412¢ a kWh for WPCA."),
        ("170.23", {"kwh": 1100}, "An adjustment is missing", "It implies a factor of 0.412¢ a kWh for WPCA."),
        ("900.00", {}, "Not explained", ""),
    ],
)
def test_the_cause_is_found_by_trying_it(coop, amount, billed, cause, detail):
    make_bill(night_owl(coop, "1"), *JANUARY, amount, **billed)
    row = only_row(coop)
    assert (row["Likely cause"], row["Detail"]) == (cause, detail)


def test_an_exempt_account_that_was_taxed_is_found(coop):
    make_bill(night_owl(coop, "1", answers={"tax_exempt": "yes"}), *JANUARY, "156.72")
    row = only_row(coop)
    assert (row["Likely cause"], row["Billed less ours"]) == ("Tax exemption", "10.25")


def test_the_same_amount_on_bills_of_different_kwh_is_a_fixed_charge(coop):
    account = night_owl(coop, "1")
    # 7.77 more before tax on each.
    make_bill(account, *JANUARY, "165.04")
    make_bill(account, "2025-02-01", "2025-02-28", "173.69", kwh=1100)
    make_bill(account, "2025-03-01", "2025-03-31", "165.04")

    found = {(row["Likely cause"], row["Detail"]) for row in rows_of(studied(coop, "bill-match"))}
    assert found == {("A fixed monthly amount", "$7.77 a month before tax, on 3 of this account's bills.")}


def test_a_demand_that_hourly_readings_do_not_show_is_named(coop):
    usage = metered("2025-01-01", "2025-02-01", 40, minutes=60)
    account = make_account(coop, usage=usage, schedule="GS", answers={"class": "commercial"})
    make_bill(account, *JANUARY, "2500.00")
    assert only_row(coop)["Likely cause"] == "Demand is estimated"


def test_bills_that_cannot_be_priced_count_against_the_match(coop):
    account = night_owl(coop, "1")
    make_bill(account, "2019-01-01", "2019-01-31", "150.00", kwh=1000)
    make_bill(account, "2024-01-01", "2024-01-31", "150.00")
    make_bill(account, *JANUARY, "156.72")
    make_bill(make_account(coop, "2", usage=None, schedule="RS"), *JANUARY, "156.72")
    study = studied(coop, "bill-match")

    causes = [row["Likely cause"] for row in rows_of(study)]
    assert causes == ["No rates for that date", "No readings", "Matches to the cent", "No readings"]
    assert report_of(study).headline == "We match 1 of 4 past bills to the cent, or 25.0%."


def test_a_month_s_factor_is_the_one_that_most_bills_agree_on(coop):
    for number, amount in enumerate(["161.13", "161.13", "178.00"]):
        make_bill(night_owl(coop, str(number)), *JANUARY, amount)
    factors = report_of(studied(coop, "bill-match")).tables[0]
    assert factors.rows == [["January 2025", "0.412", "2", "1"]]


def test_one_odd_bill_is_no_missing_adjustment_in_a_month_when_most_match(coop, settings):
    settings.STUDY_CHUNK_ACCOUNTS = 1
    for number, amount in enumerate(["161.72", "156.72", "156.72"]):
        make_bill(night_owl(coop, str(number)), *JANUARY, amount)
    study = studied(coop, "bill-match")

    assert rows_of(study)[0]["Likely cause"] == "Not explained"
    report = report_of(study)
    assert report.bars == [("Matches to the cent", 2), ("Not explained", 1)]
    assert "one-off charge" in report.tables[0].rows[0][-1]


def test_an_amount_that_is_a_light_s_price_names_the_light(coop):
    light = next(item for item in rates("piedmont").of_kind("lighting")[0].items if item.price and not item.one_time)
    amount = to_cents((Decimal("146.47") + light.price) * Decimal("1.07"))
    make_bill(night_owl(coop, "1"), *JANUARY, amount)
    row = only_row(coop)
    assert row["Likely cause"] == "A fixed monthly amount"
    assert light.label in row["Detail"]
