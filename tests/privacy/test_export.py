import csv
import io
import stat
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from estimator.models import Account, Look, MeterUsage, Study, SwitchRequest, Upload
from estimator.privacy.export import export
from estimator.usage.readers import read_usage
from estimator.usage.storage import pack
from tests.desk.calls import PERSONAL
from tests.privacy.conftest import NUMBER
from tests.studies.membership import night_owl
from tests.usage.histories import LEDGER, days


def files_in(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        return {name: files.read(name).decode("utf-8-sig") for name in files.namelist()}


def test_the_export_holds_all_of_one_members_and_nothing_of_anothers(account, administrator):
    response = administrator.client.post(f"/desk/privacy/{account.pk}/export/")
    files = files_in(response.getvalue())

    assert "no-store" in response["Cache-Control"] and "attachment" in response["Content-Disposition"]
    assert all(detail in files["account.csv"] for detail in [NUMBER, *PERSONAL.values()])
    assert "2025-01-01,2025-01-31,8642.97,1000.000" in files["bills.csv"]
    assert "Zanzibar" in files["notes.csv"] and "Made a link" in files["access-log.csv"]
    assert files["requests.csv"].count("Time of day") == 3 and "odell@example.com" in files["requests.csv"]
    assert {"typed-bills.csv", "your-usage-1.csv", "advice-1.csv", "advice-2.csv", "read-me.txt"} <= files.keys()
    for study in Study.objects.all():
        assert [row[0] for row in csv.reader(io.StringIO(files[f"study-{study.pk}.csv"]))][2:] == [NUMBER]
    assert not any(other in text for text in files.values() for other in ("stranger@", "neighbour@", "Member 2002"))
    assert (Look.objects.first().who, Look.objects.first().what) == ("the-administrator", "Exported the account")

    SwitchRequest.objects.update(outcome="declined")
    assert not {"your-usage-1.csv", "advice-2.csv"} & files_in(export(account, "someone")).keys()


def test_exported_readings_can_be_uploaded_again(coop):
    readings = files_in(export(night_owl(coop, "1001"), "someone"))["readings.csv"]

    held, read = MeterUsage.objects.get().usage, read_usage([readings.encode()], coop.time_zone, {})
    assert np.array_equal(read.start, held.start) and np.array_equal(read.delivered_ukwh, held.delivered_ukwh)


def test_net_readings_their_flags_and_the_ledger_are_exported(account):
    usage = days("2025-07-01", "2025-07-04", np.array([3, 0, 5]), received=np.array([0, 4, 0]))
    usage = replace(usage, net_only=True, estimated=np.array([False, True, False]), ledger=LEDGER)
    Upload.objects.update(packed=pack(usage))
    files = files_in(export(account, "someone"))

    rows = [row[2:] for row in csv.reader(io.StringIO(files["your-usage-1.csv"]))]
    assert rows == [["net_kwh", "quality"], ["3", "actual"], ["-4", "estimated"], ["5", "actual"]]
    assert "Column 5,May be energy,no,1250.000" in files["what-we-read-1.csv"]
    read = read_usage([files["your-usage-1.csv"].encode()], account.coop.time_zone, {})
    assert read.received_ukwh.tolist() == [0, 4_000_000, 0]


def test_the_command_writes_a_private_file_and_overwrites_none(coop, tmp_path):
    night_owl(coop, "1001")
    words = ["export_account", "1001", "--coop", "piedmont", "--to", path := tmp_path / "export.zip"]
    call_command(*words, stdout=io.StringIO())
    with pytest.raises(CommandError, match="Cannot write"):
        call_command(*words)

    assert "Made-up Member 1001" in files_in(path.read_bytes())["account.csv"]
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert Look.objects.get().who == "A command on the server"


def test_export_and_erasure_know_every_table_that_links_to_an_account():
    """A new one needs a place in `Holdings`, the export and docs/privacy.md."""
    linked = {
        each.related_model.__name__
        for each in Account._meta.get_fields(include_hidden=True)
        if each.auto_created and each.is_relation
    }
    imported = {"AccountMeter", "BilledPeriod", "BillEntry"}
    assert linked == imported | {"AccountNote", "TypedUsage", "MemberLink", "SwitchRequest", "Look"}
