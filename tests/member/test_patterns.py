from datetime import date, datetime

import pytest

from estimator.advice.result import HeatRow, Patterns, TypicalDay, Why
from estimator.models import Estimate
from estimator.pages.patterns import ShownPatterns, gauge


def shown(kw, peak_minutes=()):
    day = TypicalDay(season="Summer", kw=kw, peak_minutes=peak_minutes)
    heat_map = [HeatRow(end=date(2026, 7, 31), kw=kw)]
    return ShownPatterns(Patterns(schedule=None, modelled=False, days=[day], heat_map=heat_map), "")


def test_peak_hours_are_shaded_to_the_minute():
    day = shown([1] * 24, [(390, 540), (1320, 1440)]).days[0]
    assert [peak.name for peak in day.peaks] == ["6:30 a.m. to 9 a.m.", "10 p.m. to midnight"]
    assert day.peaks[0].x_percent == pytest.approx(100 * 6.5 / 24)
    assert [number for number, hour in enumerate(day.hours) if hour.on_peak] == [6, 7, 8, 22, 23]


@pytest.mark.parametrize(("kw", "shade"), [(0, 0), (0.01, 5), (4000, 5)])
def test_any_load_stays_inside_its_chart(kw, shade):
    patterns = shown([0] * 23 + [kw])
    assert all(hour.y_px >= 0 for hour in patterns.days[0].hours)
    assert [cell.shade for cell in patterns.heat_map[0].cells] == [0] * 23 + [shade]


def test_the_gauge_keeps_the_share_in_proportion_to_its_break_even():
    marks = gauge(Why(text="", on_peak_percent=10, break_even_percent=20))
    assert marks.break_even == pytest.approx(2 * marks.share)
    assert gauge(Why(text="", on_peak_percent=10)) is None


def test_typed_months_give_reasons_and_say_that_their_hours_are_modelled(result):
    assert all(option.why.text in result.text() for option in Estimate.objects.get().advice.rows)
    assert "modelled, not measured" in result.text()


def test_the_months_in_which_a_switch_costs_more_are_named(upload, hourly_csv):
    # 5 kW through July's afternoons, which are on-peak.
    afternoons = {datetime(2025, 7, day, hour): 5 for day in range(1, 32) for hour in range(13, 18)}
    member = upload(hourly_csv(date(2025, 1, 1), 365, afternoons)).wait().submit().wait()
    assert "in 1 month: Jul +$" in member.text("//p[contains(@class, 'dearer')]")
    assert "modelled" not in member.text()
