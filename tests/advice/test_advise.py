"""Which options are offered, which is advised, and what is said about the rest."""

from datetime import date
from decimal import Decimal

import pytest

from estimator.advice.result import Advice
from tariffs.engine.refusal import Refusal
from tariffs.formats.yaml_book import bundled_books
from tests.loads import advised, book, midday, year

STEADY = year(1)
SOLAR = year(1, export_kw=midday(4))
# Only at breakfast and on summer afternoons: on-peak nearly everywhere.
PEAKY = year(lambda clock: 0.1 + 8 * ((clock.hour == 7) | (clock.hour == 16)))


def offered(advice):
    return sorted({option.schedule for option in advice.options})


def reason(left_out, code):
    return next(each.reason for each in left_out if each.schedule == code)


def test_a_steady_home_is_told_to_switch_and_by_how_much():
    advice = advised("albemarle", STEADY, "R")
    # On R: 12 x 30.19 and 8,760 kWh x 12.69¢. On RDE-TOD: 12 x (34.69 + 13.50 + 2.35), 8,760 x 6.10¢, and 1.51¢
    # more on 1,143 on-peak kWh. With tax, and before each line is rounded, they are 337.90 apart.
    assert (advice.verdict, advice.recommended.schedule) == ("switch", "RDE-TOD")
    assert advice.saving == pytest.approx(Decimal("337.90"), abs=Decimal("0.15"))
    assert advice.headline == "Switch to Residential Time-of-Day, Demand and Energy and save about $338 a year."
    assert advice.certainty.startswith("Our rates date from 2024 and leave out the wholesale power cost adjustment")
    assert [option.total for option in advice.options] == sorted(option.total for option in advice.options)


def test_a_home_that_uses_power_on_peak_is_told_to_stay():
    advice = advised("albemarle", PEAKY, "R")
    assert (advice.verdict, advice.recommended.schedule, advice.saving) == ("stay", "R", 0)
    assert advice.headline.startswith("Stay on Residential Service")


def test_a_result_reads_back_from_its_json():
    advice = advised("piedmont", STEADY, central_ac="yes")
    assert Advice.model_validate_json(advice.model_dump_json()) == advice


def test_every_allowed_mix_of_riders_is_listed():
    advice = advised("piedmont", STEADY, electric_water_heater="yes", central_ac="yes")
    mixes = {code: [o.riders for o in advice.options if o.schedule == code] for code in offered(advice)}
    assert {code: len(each) for code, each in mixes.items()} == {"RS": 8, "R/SGS-TOD-E": 8, "R/SGS-TOD-D/E": 1}
    assert [] in mixes["RS"]
    assert [row.riders for row in advice.rows if row.schedule == "RS"] == [["LC-WH", "LC-AC-TOTAL"]]


def test_savings_are_against_the_riders_that_the_member_has():
    # Twelve water heater credits are had already. Four air conditioning credits of $7.50, with their tax, are new.
    advice = advised("piedmont", PEAKY, "RS", "LC-WH", central_ac="yes")
    assert (advice.recommended.schedule, advice.recommended.riders) == ("RS", ["LC-WH", "LC-AC-TOTAL"])
    assert advice.saving == pytest.approx(Decimal("32.10"), abs=Decimal("0.04"))
    assert advice.headline.startswith("Keep your rate, add Total air conditioning control")


@pytest.mark.parametrize(("current", "words"), [(None, "did not name"), ("A27TOU", "cannot price A27TOU")])
def test_the_standard_rate_stands_in_for_an_unknown_or_unpriced_one(current, words):
    advice = advised("randolph", STEADY, current)
    assert (advice.current.schedule, advice.current_assumed) == ("A27", True)
    assert words in advice.notes[0]
    assert "no price" in reason(advice.not_priced, "A27TOU")


def test_being_on_a_rate_implies_qualifying_for_it():
    assert advised("piedmont", STEADY, "rs-ee").current in advised("piedmont", STEADY, "RS-EE").options


def test_a_rate_that_was_outgrown_is_still_the_baseline_and_is_queried():
    advice = advised("carteret-craven", year(80), "SGS")
    assert (advice.current.schedule, offered(advice)) == ("SGS", ["MGS", "MGS-TU"])
    assert any("may no longer qualify" in note and "12 months" in note for note in advice.notes)


def test_a_saving_smaller_than_the_fee_for_leaving_is_not_advised():
    # Only the facilities charges differ on an empty home: $2.50 a month, against a fee of $100.
    advice = advised("randolph", year(0), "A27TOU-PEV")
    assert (advice.verdict, advice.recommended.schedule) == ("too_close", "A27TOU-PEV")
    assert "less than the fees" in advice.headline


def test_no_switch_is_advised_away_from_a_bill_that_is_only_a_ceiling():
    advice = advised("randolph", year(20), "GS27", class_="commercial")
    assert (advice.options[0].schedule, advice.recommended.schedule) == ("GS27TOU", "GS27")
    assert "at most" in advice.headline


def test_green_power_is_priced_when_asked_for_and_never_advised():
    assert not any(option.riders for option in advised("albemarle", PEAKY).options)
    advice = advised("albemarle", PEAKY, green_blocks=2)
    assert advice.recommended.riders == []
    assert [(extra.rider, round(extra.added)) for extra in advice.extras] == [("GP-2", 103)]


def test_dropping_green_power_is_not_called_a_saving():
    advice = advised("albemarle", PEAKY, "R", "GP-2", green_blocks=2)
    assert (advice.verdict, advice.recommended.riders) == ("stay", ["GP-2"])


@pytest.mark.parametrize(("day", "riders"), [(date(2016, 1, 1), {"GP-1"}), (date(2018, 6, 1), set())])
def test_a_rider_that_ended_is_offered_only_as_of_its_dates(day, riders):
    advice = advised("carteret-craven", STEADY, day=day, class_="commercial", green_blocks=2)
    assert {rider for option in advice.options for rider in option.riders} == riders


def test_a_reason_gives_the_members_own_figure():
    advice = advised("carteret-craven", year(10, kw_at={"2025-03-03 12:00": 31}), class_="commercial")
    assert reason(advice.not_eligible, "MGS") == "Needs demand over 50 kW in 3 months or more. Yours peaked at 31 kW."
    assert reason(advice.not_eligible, "R") == "Needs a home."


@pytest.mark.parametrize(
    ("coop", "months", "kw", "answers", "schedules"),
    [
        ("carteret-craven", 2, 51, {}, ["SGS", "SGS-TU"]),
        ("carteret-craven", 3, 50, {}, ["SGS", "SGS-TU"]),
        ("carteret-craven", 3, 51, {}, ["MGS", "MGS-TU"]),
        ("carteret-craven", 3, 501, {}, ["MGS", "MGS-TU"]),
        ("carteret-craven", 3, 501, {"phase": "three"}, ["LP"]),
        ("piedmont", 3, 99, {}, ["GS", "GS-TOD"]),
        ("piedmont", 3, 100, {}, ["LP", "LP-TOD"]),
        ("albemarle", 1, 51, {}, ["SGS-D", "SGS-TOD"]),
        ("albemarle", 1, 100, {"phase": "three"}, ["SGS-D", "SGS-TOD"]),
        ("albemarle", 1, 101, {"phase": "three"}, ["MGS", "MGS-TOD"]),
        ("albemarle", 2, 76, {"phase": "three", "irrigation": "yes"}, ["I-TOD", "MGS", "MGS-TOD"]),
        ("randolph", 12, 501, {"phase": "three"}, ["LP27", "LP27TOU"]),
        ("randolph", 11, 501, {"phase": "three"}, ["GS27", "GS27TOU"]),
        ("randolph", 1, 9, {"served_before_1993": "yes"}, ["A27", "GS27", "GS27TOU"]),
    ],
)
def test_eligibility_by_demand(coop, months, kw, answers, schedules):
    peaks = {f"2025-{month:02}-10 12:00": kw for month in range(1, months + 1)}
    assert offered(advised(coop, year(5, kw_at=peaks), class_="commercial", **answers)) == schedules


def test_demand_that_was_assumed_is_said_to_be():
    advice = advised("piedmont", year(20, minutes=60), class_="commercial")
    assert "an estimated" in reason(advice.not_eligible, "LP")
    assert any("We assumed a peak of" in note for note in advice.notes)


def test_a_generator_is_on_exactly_one_way_of_selling():
    advice = advised("piedmont", SOLAR, has_ev="yes")
    assert {tuple(option.riders) for option in advice.options} == {("SRG-NM",)}
    assert "With a generator" in reason(advice.not_eligible, "R/SGS-TOD-E-PEV")
    assert "whole output" in reason(advice.riders_left_out, "SQF")
    assert any("assumed 4 kW" in note for note in advice.notes)


def test_payments_are_left_out_where_only_selling_all_is_offered_and_the_output_is_unknown():
    advice = advised("carteret-craven", SOLAR, generator_kw=5)
    assert not any(option.riders for option in advice.options)
    assert any("payments for generation are left out" in note for note in advice.notes)


def test_a_generators_own_meter_prices_selling_all_beside_using_it_first():
    options = {
        o.riders[0]: o.bills[0] for o in advised("randolph", SOLAR, generator_kw=5, generator_meter="yes").options
    }
    # January: 744 kWh used and 372 made, of which 93 are used on the spot.
    assert [(options[code].kwh, options[code].lines[3].quantity) for code in ("RPP", "RPP-B")] == [
        (744, 372),
        (651, 279),
    ]


def test_a_one_time_charge_shows_its_payback():
    # With no load, selling all saves $6.25 a month and its tax, and earns 0.348¢ more on 4,380 kWh: $95.49 a year.
    advice = advised("randolph", year(0, export_kw=midday(4)), "A27", "RPP-B", generator_kw=5, generator_meter="yes")
    (fee,) = (term for term in advice.options[0].terms if term.amount)
    assert (fee.amount, fee.payback_months) == (100, 13)


def test_readings_are_flagged_until_staff_confirm_them():
    def flags(rate_book):
        return [flag.kind for flag in advised(rate_book, year(1100), "LGS", phase="three").current.flags]

    def confirmed(tariff):
        return tariff.model_copy(
            update={"notes": tuple(n.model_copy(update={"confirmed": True}) for n in tariff.notes)}
        )

    albemarle = book("albemarle")
    assert flags(albemarle) == ["unconfirmed"]
    assert flags(albemarle.model_copy(update={"tariffs": tuple(map(confirmed, albemarle.tariffs))})) == []


def test_a_result_says_how_old_its_rates_are_and_what_is_coming():
    notes = " ".join(advised("piedmont", STEADY).notes)
    assert "took effect on October 1, 2020. They are over 6 years old" in notes
    assert "(SDR): last set on October 1, 2020, for a period that has run out" in notes
    assert "start on October 1, 2020" in " ".join(advised("piedmont", STEADY, day=date(2015, 6, 1)).notes)


@pytest.mark.parametrize("coop", [each.slug for each in bundled_books()])
@pytest.mark.parametrize(
    ("kind", "kw", "phase"),
    [
        ("residential", 1, "single"),
        ("residential", 4, "three"),
        ("commercial", 8, "single"),
        ("commercial", 120, "three"),
        ("industrial", 1200, "three"),
    ],
)
@pytest.mark.parametrize(
    "generator", [{}, {"generator_kw": 8}, {"generator_kw": 60, "generator_meter": "yes"}, {"generator_kw": 900}]
)
def test_every_class_gets_advice_with_a_generator_and_without(coop, kind, kw, phase, generator):
    advice = advised(
        coop, year(kw, minutes=60, export_kw=midday(6 if generator else 0)), class_=kind, phase=phase, **generator
    )
    assert advice.recommended_option.total <= advice.current.total
    assert len(advice.recommended_option.bills) == 12
    listed = [*offered(advice), *(each.schedule for each in advice.not_eligible + advice.not_priced)]
    assert sorted(listed) == sorted(
        {t.code for t in book(coop).tariffs if t.kind == "schedule" and t.offer != "on_request"}
    )
    paid = any(line.kind == "payment" for line in advice.recommended_option.bills[6].lines)
    netted = advice.recommended.riders == ["SRG-NM"]
    assert (paid or netted or any("generation are left out" in note for note in advice.notes)) == bool(generator)


@pytest.mark.parametrize(
    ("arguments", "answers", "message"),
    [
        (("RX",), {}, 'has no "RX"'),
        ((), {"has_eve": "yes"}, "Try: has_ev"),
        ((), {"phase": "two"}, "single, three"),
        ((), {"generator_kw": "-4"}, "not a number"),
        ((), {"generator_kw": "NaN"}, "not a number"),
        ((), {"generator_kw": "7,5"}, "not a number"),
        ((), {"power_factor": "0.82"}, "at least 10 %"),
        ((), {"green_blocks": "1.5"}, "whole number"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, answers, message):
    with pytest.raises(Refusal, match=message):
        advised("piedmont", STEADY, *arguments, **answers)


def test_answers_are_read_as_people_type_them():
    tidy = advised("piedmont", SOLAR, has_ev="yes", generator_kw="7.5", phase="single")
    assert advised("piedmont", SOLAR, HAS_EV=" Y ", generator_kw="7.5 kW", phase="Single") == tidy


def test_a_rate_that_is_open_only_on_an_estimated_demand_is_not_advised():
    # 45 kW by the hour could hide quarter hours over 50 kW, which would close the small business rates.
    by_the_hour, by_the_quarter = (
        advised("piedmont", year(lambda clock: 2 + 43 * (clock.hour == 2), minutes=each), "GS") for each in (60, 15)
    )
    assert by_the_quarter.recommended.schedule == by_the_hour.options[0].schedule != "GS-TOD"
    assert by_the_hour.recommended.schedule == "GS-TOD"
