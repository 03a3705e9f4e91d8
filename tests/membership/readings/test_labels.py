from datetime import date

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from estimator.accounts.importing import table as tables
from estimator.accounts.importing.jobs import import_upload
from estimator.accounts.importing.layout import Layout
from estimator.accounts.importing.meter_history import MeterHistory
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.spill import READING
from estimator.models import AccountImport, MeterUsage
from tariffs.engine.load import midnight
from tariffs.roles import Role
from tests.membership.readings.exports import hourly, hours, is_clean, kwh, rows_with, table, totals, usage

DAY, NEXT, THIRD = "2025-06-02", "2025-06-03", "2025-06-04"
CHANNELS = "Meter,Start,Channel,kWh\n" + hourly(DAY, "1,1") + hourly(DAY, "02,0.25") + hourly(DAY, "3,9")
PLAIN, WITH_MULTIPLIER = "Meter,Start,kWh\n", "Meter,Start,kWh,Multiplier\n"


def flagged(heading, cells):
    rows = (["M1", f"{moment:%F %R}", cell] for moment, cell in zip(hours(DAY), cells, strict=False))
    return table(["Meter", "Start", "kWh", heading], *rows)


def test_missing_is_a_gap_and_an_estimate_stays_one(send):
    cells = [
        "1,ACTUAL",
        "0,MISSING",
        "2,Estimated",
        "0,V",
        "0,M",
        "3,M",
        "4,E",
        "5,ZQ",
        "6 E,",
        "9999.9,A",
        "7,NO_READ",
    ]
    report = send(flagged("Read Quality", cells))
    assert kwh() == [1, 2, 0, 3, 4, 5, 6]
    assert usage().estimated.tolist() == [False, True, False, False, True, False, True]
    assert (rows_with("missing", report["skipped"]), rows_with("--flag", report["doubts"])) == ([3, 6, 12], [7, 9])
    assert not send(flagged("Read Quality", cells), "--flag", "zq=estimated", "--flag", "M=good")["doubts"]
    assert (kwh(), usage().estimated.sum()) == ([1, 2, 0, 0, 3, 4, 5, 6], 4)


def test_a_column_that_says_yes_or_no_to_an_estimate(send):
    assert is_clean(send(flagged("Estimated", ["0,N", "2,Y", "1,N"])))
    assert (kwh(), usage().estimated.tolist()) == ([0, 2, 1], [False, True, False])


def test_numbered_channels_are_asked_about_once(send):
    with pytest.raises(CommandError, match=r"1, 2, 3\. .*--channel"):
        send(CHANNELS)
    assert not MeterUsage.objects.exists()
    with pytest.raises(CommandError, match="not one of"):
        send(CHANNELS, "--channel", "1=in")
    report = send(CHANNELS, "--channel", "1=delivered", "--channel", "2=Received", "--channel", "3=ignore")
    assert (totals(), len(rows_with("ignored", report["skipped"]))) == ((24, 6), 24)
    send(CHANNELS.replace(DAY, NEXT))
    assert totals() == (48, 12)


def test_the_desk_asks_about_a_channel_far_down_the_file(client, books, staff, held_files, monkeypatch):
    monkeypatch.setattr(tables, "TOP_CHARACTERS", 100)
    client.force_login(staff(books["piedmont"], Role.ADMINISTRATOR))
    file = SimpleUploadedFile("readings.csv", CHANNELS.encode())
    address = client.post("/desk/imports/", {"kind": "intervals", "file": file}).url
    for chosen in ({"channel.1": "delivered"}, {"channel.2": "received", "channel.3": "ignore"}):
        answers = {field.name: field.value() or "" for field in client.get(address).context["form"]}
        assert chosen.keys() <= answers.keys()
        client.post(address, answers | chosen)
        import_upload(job_id=AccountImport.objects.get().pk)
    assert totals() == (24, 6)


@pytest.mark.parametrize(
    ("headings", "labels"),
    [
        ("Channel", ["kWh Delivered", "kWh Received", "kW Demand", "kVARh Delivered", "Voltage A", "Net kWh"]),
        ("UOM", ["KWH", "KWH-REC", "KW", "KVARH", "V", "KWH REG"]),
        ("Channel,UOM,Direction", ["1,kWh,D", "2,kWh,R", "3,kW,D", "4,kVARh,D", "5,Volts,", "6,gal,"]),
        ("Reading Type", ["Forward kWh", "Reverse kWh", "Demand", "kVAh", "On-peak kWh", "Solar production"]),
    ],
)
def test_rows_that_name_what_they_measure(send, headings, labels):
    rows = (hourly(DAY, f"{label},{value}") for label, value in zip(labels, [1, 0.25, 9, 9, 9, 9], strict=True))
    report = send(f"Meter,Start,{headings},Value\n" + "".join(rows))
    assert (totals(), len(rows_with("Passed over", report["skipped"])), report["doubts"]) == ((24, 6), 96, {})
    assert not Report.model_validate(report).left_out_many


def test_energy_is_found_among_columns_that_look_like_it(send):
    headings = (
        "Meter,Start,kVARh Delivered,kW Delivered,Delivered Register,Received Status,kWh Delivered,kWh Received\n"
    )
    send(headings + hourly(DAY, "9,9,45210,A,1,0.25"))
    assert totals() == (24, 6)


def test_hours_that_could_be_starts_or_ends_are_asked_about(send):
    text = table(["Meter", "Date", "Hour", "kWh"], *(["M1", day, n, 1] for day in (DAY, NEXT) for n in range(1, 13)))
    with pytest.raises(CommandError, match='"Hour" seems to divide'):
        send(text)
    send(text, "--column", "end=Hour")
    assert totals() == (24, 0)


def test_a_meter_number_with_a_thousands_mark(send):
    send(PLAIN + hourly(DAY, 1, '"1,001"') + hourly(NEXT, 1, "1001"))
    assert totals("1001") == (48, 0)


def test_a_multiplier_is_applied_once_whichever_files_carry_it(send):
    send(PLAIN + hourly(DAY, 0.5))
    assert MeterUsage.objects.get().multiplier == 1
    assert rows_with("now applied", send(WITH_MULTIPLIER + hourly(NEXT, "0.5,40"))["doubts"])
    again = send(WITH_MULTIPLIER + hourly(NEXT, "0.5,40"))
    assert (again["unchanged"], is_clean(again)) == (1, True)
    assert rows_with("earlier files", send(PLAIN + hourly(THIRD, 0.5))["doubts"])
    assert (kwh(), MeterUsage.objects.get().multiplier) == ([20] * 72, 40)


@pytest.mark.parametrize(("first", "second"), [(40, 80), (1, 40), (40, 1)])
def test_multipliers_that_conflict_each_keep_their_own_readings(send, first, second):
    send(WITH_MULTIPLIER + hourly(DAY, f"1,{first}"))
    assert rows_with("not the same", send(WITH_MULTIPLIER + hourly(NEXT, f"1,{second}"))["doubts"])
    assert (kwh(), MeterUsage.objects.get().multiplier) == ([first] * 24 + [second] * 24, max(first, second))


def test_energy_that_is_already_multiplied(send):
    assert rows_with("already multiplied", send("Meter,Start,Billed kWh,Multiplier\n" + hourly(DAY, "20,40"))["doubts"])
    beside_raw = "Meter,Start,Raw Value,kWh,Multiplier\n" + hourly(NEXT, "0.5,20,40")
    with pytest.raises(CommandError, match="--multiplier"):
        send(beside_raw)
    send(beside_raw, "--multiplier", "included")
    assert (kwh(), MeterUsage.objects.get().multiplier) == ([20] * 48, 40)


def test_a_zero_flagged_not_available_is_a_gap_and_null_is_asked_about(send):
    report = send(
        "Meter,Start,kWh,Status,Notes\n" + hourly(DAY, "1,,N/A") + hourly(NEXT, "0,N/A,") + hourly(THIRD, "0,NULL,")
    )
    assert len(usage().start) == 48
    assert [problem["count"] for problem in report["doubts"].values()] == [24]


def test_usage_beside_a_dated_read_says_which_day_it_was_put_on(send):
    rows = [("M1", f"2025-06-0{day}", 45_000 + 30 * day, 30) for day in range(1, 7)]
    report = send(table(("Meter", "Read Date", "Reading", "Usage"), *rows))
    assert "put on its read date" in " ".join(report["notes"])


def test_rows_can_be_laid_over_usage_that_is_not_stored(send):
    send(PLAIN + hourly(DAY, "1"))
    row = np.zeros(1, READING)
    row["clock"], row["offset"] = midnight(date(2025, 6, 3)), -240
    row["delivered_kwh"], row["received_kwh"] = 5, np.nan
    longer = MeterHistory("America/New_York", Layout(), Report()).updated(usage(), row)
    assert (longer.delivered_ukwh.sum(), longer.minutes[-1]) == (29_000_000, 60)
