import io

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from estimator.jobs.running import run
from estimator.models import (
    Account,
    Estimate,
    Look,
    MemberLink,
    MeterUsage,
    Study,
    StudyChunk,
    SwitchRequest,
    TypedUsage,
    Upload,
)
from estimator.privacy.erasure import erase
from estimator.studies import control, working
from estimator.studies.results import report_of
from tests.accounts import make_account
from tests.desk.calls import PERSONAL
from tests.privacy.conftest import NUMBER
from tests.studies.membership import finish, night_owl, rows_of, studied


def everything_stored():
    """Each table's rows as text, whether or not a model or its manager would show them."""
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            cells = (cell for row in cursor.fetchall() for cell in row)
            yield table, " ".join(bytes(c).hex() if isinstance(c, bytes | memoryview) else str(c) for c in cells)


def tables_by_trace(traces):
    stored = [(table, text.casefold()) for table, text in everything_stored()]
    return {trace[:40]: [table for table, text in stored if trace.casefold() in text] for trace in traces}


def command(*words):
    call_command(*words, "--coop", "piedmont", stdout=(printed := io.StringIO()))
    return printed.getvalue()


def test_no_table_holds_a_trace_of_an_erased_account(account, administrator):
    packed = [MeterUsage.objects.get(meter=account.meter), TypedUsage.objects.get(), Upload.objects.get()]
    results = [Estimate.objects.get(), MemberLink.objects.get()]
    traces = [NUMBER, "7731 qz", "Zanzibar", "8642.97", "stranger@", "252-555-0177", *PERSONAL.values()]
    traces += [bytes(row.packed).hex() for row in packed]
    traces += [name for result in results for name in (result.token, result.reference)]
    assert all(tables_by_trace(traces).values())

    page = administrator.open("/desk/privacy/?number=7731qz").press("Erase it", {"number": NUMBER})

    assert "The account is erased" in page.text()
    assert not any(tables_by_trace(traces).values()), tables_by_trace(traces)
    assert [each.number for each in Account.objects.all()] == ["2002"]
    assert MeterUsage.objects.get().meter == "M2002" and SwitchRequest.objects.get().account_number == "2002"
    log = administrator.open("/desk/log/").text()
    assert f"the-administrator Erased account (id {account.pk}) Erased the account" in log


def test_studies_read_as_if_it_had_never_been_in_them(account, coop):
    erase(account, "someone")

    for study in list(Study.objects.all()):
        afresh = studied(coop, study.kind)
        assert (study.size, rows_of(study), report_of(study)) == (1, rows_of(afresh), report_of(afresh))


def test_a_worker_that_is_studying_it_stores_nothing_of_it(coop):
    leaving, _ = night_owl(coop, "1"), night_owl(coop, "2")
    study = control.start(coop, "wrong-rate")

    def work_then_erase(chunk):
        outcome = working._work(chunk)
        erase(leaving, "someone")
        return outcome

    run(StudyChunk, study.chunks.get().pk, work_then_erase)

    assert [row["Account"] for row in rows_of(finish(study))] == ["2"]


def test_the_wrong_number_erases_nothing(coop, administrator):
    account = make_account(coop, usage=None)
    assert "No account has" in administrator.open("/desk/privacy/?number=1002").error("number")
    page = administrator.open(f"/desk/privacy/{account.pk}/").press("Erase it", {"number": "1002"})
    assert "nothing was erased" in page.error("number") and Account.objects.exists()


def test_readings_stay_until_the_last_account_on_their_meter_goes(coop, administrator):
    first, second = night_owl(coop, "1", meter="0055"), make_account(coop, "2", usage=None, meter="55")
    make_account(coop, "3", usage=None, meter="155")
    assert "Another account has the same meter" in administrator.open(f"/desk/privacy/{first.pk}/").text()
    erase(first, "someone")
    assert MeterUsage.objects.exists()
    erase(second, "someone")
    assert not MeterUsage.objects.exists()


def test_the_command_lists_then_erases_one_coops_account_and_is_logged(books):
    night_owl(books["piedmont"], "1001")
    night_owl(books["randolph"], "1001")
    with pytest.raises(CommandError, match="Nothing was erased"):
        command("erase_account", "1001")

    assert "Meters with readings" in command("erase_account", "1001", "--yes")

    assert Account.objects.get().coop == MeterUsage.objects.get().coop == books["randolph"]
    assert (Look.objects.get().who, Look.objects.get().what) == ("A command on the server", "Erased the account")
    with pytest.raises(CommandError, match="has no account 1001"):
        command("erase_account", "1001", "--yes")
