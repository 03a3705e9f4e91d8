"""Rules that no bundled book uses, against bills worked out on paper. There is no tax."""

from datetime import date

import pytest

from tariffs.engine.carried import true_ups
from tariffs.engine.load import Period
from tariffs.formats.yaml_book import read_book
from tests.loads import advised, amounts, metered, priced, year

BOOK = """format: 1
slug: paper
name: Paper
time_zone: America/New_York
tariffs:
  - {code: A, name: A, offer: standard, starts: 2020-01-01, %s}
"""
SEASONS = "seasons: [{name: Winter, months: [1, 2, 12]}, {name: Rest, months: [3, 4, 5, 6, 7, 8, 9, 10, 11]}]"
TEN_CENTS = "per: kwh, blocks: [{price: 10}]"
BOUGHT = "per: received_kwh, effect: payment"


def book(*charges, fields="summary: A"):
    listed = ", ".join(f"{{label: L{number}, source: S, {charge}}}" for number, charge in enumerate(charges))
    return read_book((BOOK % f"{fields}, charges: [{listed}]").encode())


def totals(option):
    return [str(bill.total) for bill in option.bills]


def flags(option):
    return " ".join(flag.text for flag in option.flags)


def in_months(**kw):
    """A steady load that differs by month: in_months(m1=2, m3=1)."""
    return lambda clock: sum(power * (clock.month == int(month[1:])) for month, power in kw.items())


def test_daily_charges_blocks_and_minimums_follow_the_days_of_each_bill():
    rate = book(
        "per: day, blocks: [{price: 0.615}]",
        "per: kwh, blocks: [{up_to_per_day: 20, price: 10}, {price: 15}]",
        "per: day, effect: minimum, blocks: [{price: 1}]",
    )
    february, march = priced(rate, "A", metered("2024-02-01", "2024-04-01", in_months(m2=1))).bills
    # 29 x $0.615; 580 of the 696 kWh at 10¢, and 116 at 15¢. March is empty: 31 x $0.615, topped up to $31.
    assert (amounts(february), amounts(march)) == (["17.84", "58.00", "17.40"], ["19.07", "11.93"])


def test_periods_share_blocks_by_their_kwh():
    rate = book(
        "per: kwh, period: Peak, shares_blocks: true, blocks: [{up_to: 400, price: 20}, {price: 30}]",
        "per: kwh, period: Rest, shares_blocks: true, blocks: [{up_to: 400, price: 5}, {price: 10}]",
        fields='hours: {windows: [{period: Peak, start: "12:00", end: "18:00"}], other_hours: Rest}',
    )
    # A quarter of April's 720 kWh are on peak: 100 + 80 kWh, and 300 + 240.
    (bill,) = priced(rate, "A", metered("2026-04-01", "2026-05-01", 1)).bills
    assert amounts(bill) == ["20.00", "24.00", "15.00", "24.00"]


def test_demand_has_hours_of_its_own():
    rate = book(
        "per: kwh, period: Peak, blocks: [{price: 20}]",
        "per: kwh, period: Rest, blocks: [{price: 5}]",
        "per: kw, period: Morning, blocks: [{price: 10}]",
        "per: kw, period: Rest, blocks: [{price: 1}]",
        fields="""hours: {other_hours: Rest, windows: [{period: Peak, start: "08:00", end: "14:00", used_for: energy},
            {period: Morning, start: "06:00", end: "09:00", used_for: demand}]}""",
    )
    usage = metered("2026-04-01", "2026-05-01", 1, kw_at={"2026-04-07 08:45": 5, "2026-04-07 09:00": 9})
    # 180 + 1 + 2 kWh on peak and 540 off; 5 kW in the morning and 9 kW outside it.
    assert amounts(priced(rate, "A", usage).bills[0]) == ["36.60", "27.00", "50.00", "9.00"]


@pytest.mark.parametrize(
    ("ratchet", "expected"),
    [
        ("ratchet_months: 2", ["100.00", "50.00", "200.00", "100.00", "100.00", "10.00"]),
        ("ratchet_season: Winter", ["100.00", "50.00", "200.00", "50.00", "50.00", "50.00"]),
    ],
)
def test_a_ratchet_holds_demand_to_half_of_earlier_peaks(ratchet, expected):
    fields = f"hours: {{{SEASONS}}}, demand: {{ratchet_percent: 50, {ratchet}}}"
    usage = metered("2026-01-01", "2026-07-01", 1, kw_at={"2026-01-09 12:00": 10, "2026-03-09 12:00": 20})
    assert totals(priced(book("per: kw, blocks: [{price: 10}]", fields=fields), "A", usage)) == expected


def test_advice_takes_a_ratchets_history_from_a_year_like_this_one():
    rate = book("per: kw, blocks: [{price: 10}]", fields="demand: {ratchet_percent: 50}")
    (option,) = advised(rate, year(1, kw_at={"2025-07-09 12:00": 20})).options
    # A July like this one would have held January to June at 10 kW, not 1.
    assert totals(option) == ["100.00"] * 6 + ["200.00"] + ["100.00"] * 5
    assert "adds up to 9 kW to 6 of the bills" in flags(option)
    assert [bill.estimated for bill in option.bills] == [True] * 6 + [False] * 6
    assert flags(advised(rate, year(1)).options[0]) == ""


def test_past_bills_say_what_a_ratchet_with_no_history_leaves_out():
    rate = book("per: kw, blocks: [{price: 10}]", fields="demand: {ratchet_percent: 50}")
    option = priced(rate, "A", year(1, kw_at={"2025-07-09 12:00": 20}))
    assert totals(option)[:6] == ["10.00"] * 6
    assert "up to 9 kW more would be billed on 6 of the bills" in flags(option)


def carrying(what, true_up_month, *charges, hours=f"hours: {{{SEASONS}}}"):
    kind = "net_metering" if what == "kwh" else "net_billing"
    fields = f"generation: {kind}, carry_forward: {what}, true_up_month: {true_up_month}, {hours}"
    return book(*charges, fields=fields)


# April exports 1,440 kWh, May takes 744, June exports 720, July takes 744.
SPRING = metered("2026-04-01", "2026-08-01", in_months(m5=1, m7=1), export_kw=in_months(m4=2, m6=1))


def test_surplus_kwh_are_carried_and_bought_at_true_up():
    option = priced(carrying("kwh", 6, TEN_CENTS, f"{BOUGHT}, blocks: [{{price: 3}}]"), "A", SPRING)
    # 1,440 - 744 + 720 = 1,416 kWh at 3¢, and July starts again from nothing.
    assert (totals(option), flags(option)) == (["0.00", "0.00", "-42.48", "74.40"], "")


def test_dollars_are_carried_against_energy_only_and_paid_at_true_up():
    rate = carrying("dollars", 6, "per: month, blocks: [{price: 20}]", TEN_CENTS, f"{BOUGHT}, blocks: [{{price: 6}}]")
    # $86.40 is banked, May draws $74.40, and June is paid the other $12.00 with its own $43.20.
    assert totals(priced(rate, "A", SPRING)) == ["20.00", "20.00", "-35.20", "94.40"]


@pytest.mark.parametrize(("what", "credit"), [("kwh", "672 kWh"), ("dollars", "$67")])
def test_a_credit_still_banked_at_the_last_bill_is_stated(what, credit):
    option = priced(carrying(what, 12, TEN_CENTS, f"{BOUGHT}, blocks: [{{price: 10}}]"), "A", SPRING)
    assert option.total == 0
    assert f"A credit of {credit} is still banked" in flags(option)


@pytest.mark.parametrize(("what", "expected"), [("nothing", ["-26.88", "-14.86"]), ("kwh", ["0.00", "-28.30"])])
def test_a_surplus_is_bought_at_the_price_of_its_bills_season(what, expected):
    rate = book(
        TEN_CENTS,
        f"{BOUGHT}, season: Winter, blocks: [{{price: 4}}]",
        f"{BOUGHT}, season: Rest, blocks: [{{price: 2}}]",
        fields=f"generation: net_metering, carry_forward: {what}, true_up_month: 3, hours: {{{SEASONS}}}",
    )
    # February exports 672 kWh and March 743.
    assert totals(priced(rate, "A", metered("2026-02-01", "2026-04-01", export_kw=1))) == expected


def test_banks_are_by_period_and_pass_to_other_hours_when_their_period_ends():
    rate = carrying(
        "kwh",
        12,
        "per: kwh, period: Peak, blocks: [{price: 20}]",
        "per: kwh, period: Other, blocks: [{price: 10}]",
        hours=f"""hours: {{{SEASONS}, other_hours: Other,
            windows: [{{period: Peak, start: "12:00", end: "18:00", season: Winter}}]}}""",
    )

    def exporting(clock):
        return (clock.month == 2) & (clock.hour >= 12) & (clock.hour < 18)

    usage = metered("2026-02-01", "2026-04-01", lambda clock: 1 * ~exporting(clock), export_kw=exporting)
    # February banks 168 on-peak kWh and pays for 504 others. March has no peak, and pays for 743 - 168.
    assert totals(priced(rate, "A", usage)) == ["50.40", "57.50"]


def test_a_true_up_month_with_no_bill_is_settled_on_the_next():
    ends = [date(2026, 1, 31), date(2026, 3, 2), date(2026, 3, 31)]
    assert true_ups([Period(end, end) for end in ends], 2) == [False, True, False]
