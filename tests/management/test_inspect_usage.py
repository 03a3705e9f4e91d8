import json
import re
from dataclasses import replace

import pytest
from django.core.management import CommandError

from estimator.management.printing import usage_text
from estimator.usage.summary import summarise
from tests.plain_usage import hourly_csv, monthly_csv, two_meters_csv
from tests.usage.histories import LEDGER, months

pytestmark = pytest.mark.django_db


def test_several_files_are_one_history(command):
    usage = json.loads(command("inspect_usage --json", monthly_csv(500, [1, 2]), monthly_csv(700, [3])))
    assert (usage["delivered_kwh"], usage["interval_minutes"]) == ("1700.000", None)


def test_the_table_shows_months_and_gaps(command):
    text = command("inspect_usage", monthly_csv(1500, [1, 2, 3, 5, 6]))
    assert re.search(r"2026-02-01 to 2026-02-28 +1,500.000", text)
    assert "720.00 hours from 2026-04-01 00:00" in text


def test_what_was_used_and_what_was_not_are_listed():
    summary = summarise(replace(months([744]), ledger=LEDGER))
    used, not_used = usage_text(summary).split("Not used:")
    assert "Used:\n- Column 2, Usage (kWh): Energy from the grid, 744.000 kWh." in used
    assert "- Column 5: May be energy, 1,250.000 kWh. We could not tell what it is." in not_used
    assert json.loads(summary.model_dump_json())["ledger"][3]["kwh"] == "1250.000"


def test_times_are_on_the_coops_clock(command, books):
    def start(flags=""):
        return json.loads(command(f"inspect_usage --json {flags}", hourly_csv([1] * 48)))["start"]

    assert start() == "2026-01-01T00:00:00-05:00"
    books["piedmont"].time_zone = "America/Denver"
    books["piedmont"].save()
    assert start("--coop Piedmont") == "2026-01-01T00:00:00-07:00"
    with pytest.raises(CommandError, match="Name one with --coop"):
        start()


def test_a_spike_is_pointed_out_and_can_be_left_out(command):
    spiked = hourly_csv([1] * 50 + [900] + [1] * 50)
    assert "--without-spikes" in command("inspect_usage", spiked)
    assert json.loads(command("inspect_usage --json --without-spikes", spiked))["delivered_kwh"] == "100.000"


def test_an_ambiguous_file_names_the_flag_that_settles_it(command):
    with pytest.raises(CommandError, match="--meter"):
        command("inspect_usage", two_meters_csv())
    assert json.loads(command("inspect_usage --json --meter 2", two_meters_csv()))["delivered_kwh"] == "96.000"


@pytest.mark.parametrize(("name", "cause"), [("missing.csv", "No such file"), (".", "Is a directory")])
def test_a_file_that_cannot_be_opened_is_refused(command, tmp_path, name, cause):
    with pytest.raises(CommandError, match=cause):
        command("inspect_usage", str(tmp_path / name))
