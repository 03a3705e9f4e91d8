"""Each release's exported book, imported into a site that has never had it."""

import json
from io import StringIO

import pytest
import yaml
from django.core.management import call_command

from tests.released import made_up
from tests.released.releases import FOLDER, RELEASES, cut_to

COOP = f"--coop={made_up.SLUG}"


def printed(*words):
    call_command(*map(str, words), stdout=(output := StringIO()))
    return output.getvalue()


@pytest.fixture(params=RELEASES)
def imported(request, db):
    book = FOLDER / request.param / "rate-book.yaml"
    printed("import_ratebook", book)
    return book


def test_it_bills_to_the_cent(imported, tmp_path):
    for name, readings in made_up.READINGS.items():
        (tmp_path / f"{name}.csv").write_text(made_up.usage_csv(readings()))

    def billed(january):
        flags = [
            f"--usage={tmp_path / january.usage}.csv",
            f"--schedule={january.schedule}",
            f"--as-of={january.as_of}",
            *(f"--rider={code}" for code in january.riders),
            *(f"--answer={key}={value}" for key, value in january.answers.items()),
            *(f"--light={item}={count}" for item, count in january.lights.items()),
        ]
        return json.loads(printed("bill", COOP, "--json", *flags))["bills"][0]["total"]

    assert {name: billed(january) for name, january in made_up.JANUARIES.items()} == made_up.JANUARY_TOTALS
    # 40 x 0.25 + 2 half-hours after the free one x 2 = 14, and 0.70 of tax.
    assert "14.70" in printed("charge_up", COOP, "--answer=charge_kwh=40", "--answer=idle_minutes=61")


def test_every_clause_comes_out_again(imported):
    released = yaml.safe_load(imported.read_text("utf-8"))
    del released["format"]
    assert cut_to(released, yaml.safe_load(printed("export_ratebook", made_up.SLUG))) == released
