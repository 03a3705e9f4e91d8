from estimator.studies.results import report_of
from tests.accounts import make_account, make_bill
from tests.studies.membership import night_owl, one_hour_a_month, peak_user, rows_of, studied


def test_members_save_with_tax_and_revenue_falls_without_it(coop):
    night_owl(coop, "1")
    peak_user(coop, "2")
    study = studied(coop, "wrong-rate")
    mover, stayer = rows_of(study)

    # 1,000 kWh on RS is 144.71 in seven winter months and 148.25 in five of summer; off-peak it is 36.00 + 49.90.
    # Riders add 1.76, so with 7% tax the bills are 156.72, 160.51 and 93.80.
    assert (mover["Finding"], mover["Best rate"]) == ("Would save by switching", "R/SGS-TOD-E")
    assert (mover["Yearly cost now"], mover["Yearly saving"]) == ("1899.59", "773.99")
    assert (mover["Revenue now, before tax"], mover["Change in revenue, before tax"]) == ("1775.34", "-723.42")
    assert (stayer["Finding"], stayer["Yearly saving"]) == ("Already on the best rate", "0.00")
    report = report_of(study)
    assert report.headline == "1 account of 2 would save $774 a year by switching."
    assert "would fall by $723 a year" in report.detail
    assert [bar.number for bar in report.bars] == [1, 0, 0, 0, 0, 0, 1]


def test_a_saving_below_the_fee_for_leaving_is_kept_apart_from_sure_switches(coop):
    # 30 kWh on-peak cost about $6 more than on RS in summer and $2 less in winter: under the $50 fee in a year.
    make_account(coop, "1", usage=one_hour_a_month(30, 15), schedule="R/SGS-TOD-E")
    study = studied(coop, "wrong-rate")

    assert [(row["Finding"], row["Best rate"]) for row in rows_of(study)] == [("Too close to call", "RS")]
    report = report_of(study)
    assert report.headline == "No account is sure to save by switching."
    assert report.detail.startswith("Not counted: 1 account that might save")


def test_an_account_whose_rate_is_unknown_is_left_out_and_not_assumed(coop):
    night_owl(coop, "1", schedule="")
    night_owl(coop, "2", schedule="OLD-9")
    make_bill(make_account(coop, "3", usage=None, schedule="RS"), "2025-01-01", "2025-01-31", "10")
    study = studied(coop, "wrong-rate")

    blank, unknown, unread = (row["Why not studied"] for row in rows_of(study))
    assert blank == "The account has no schedule."
    assert 'has no "OLD-9"' in unknown
    assert "no readings" in unread
    assert report_of(study).headline == "No account could be studied."


def test_an_account_that_must_move_is_not_counted_among_the_savings(coop):
    night_owl(coop, "1", schedule="RS-ES", answers={"energy_star": "no"})
    study = studied(coop, "wrong-rate")

    assert [(row["Finding"], row["Best rate"]) for row in rows_of(study)] == [("No longer qualifies", "R/SGS-TOD-E")]
    report = report_of(study)
    assert report.headline == "No account is sure to save by switching."
    assert report.detail == "Not counted: 1 account that no longer qualifies for its rate or a rider."
