from dataclasses import replace
from datetime import date, datetime

from estimator.models import Estimate, Upload
from estimator.usage.storage import pack
from tests.usage.histories import LEDGER

JANUARY = date(2026, 1, 1)


def test_what_was_read_from_several_files_is_shown(upload, hourly_csv):
    member = upload(hourly_csv(JANUARY, 31), hourly_csv(date(2026, 2, 4), 25)).wait()
    facts = [fact.text_content() for fact in member.page.xpath("//dl[@class='facts']//dd")]
    assert facts == ["Jan 1, 2026", "Feb 28, 2026", "1,344 kWh", "Hourly", "3 days"]
    assert (
        member.text("//details[not(@class='ledger')]//tbody/tr")
        == "Jan 1 – Jan 31, 2026 744 Feb 4 – Feb 28, 2026 Part of a month 600"
    )


def test_what_may_be_energy_and_was_not_used_is_in_plain_view(upload, hourly_csv):
    member = upload(hourly_csv(JANUARY, 31)).wait()
    Upload.objects.update(packed=pack(replace(Upload.objects.get().usage, ledger=LEDGER)))
    member = member.open(member.path)
    assert (
        member.text("//details[@class='ledger']//tbody/tr[1]") == "Column 2, Usage (kWh) Energy from the grid. 744 Yes"
    )
    assert len(member.page.xpath("//details[@class='ledger']//tbody/tr")) == 4
    in_view = member.text("//div[contains(@class, 'unused')][not(ancestor::details)]//li")
    assert in_view == "Column 5: 1,250 kWh. We could not tell what it is."


def test_too_little_usage_says_so_and_asks_nothing(upload, hourly_csv):
    member = upload(hourly_csv(JANUARY, 3)).wait()
    assert "We need more usage" in member.text("//h1")
    assert "72 kWh" in member.text()
    assert not member.page.xpath("//button")


def test_a_spike_can_be_left_out(upload, hourly_csv):
    member = upload(hourly_csv(JANUARY, 31, {datetime(2026, 1, 9, 23): 900})).wait()
    assert "Jan 9, 2026 is 900 kWh" in member.text()
    member.submit({"leave_out_spike": "on"})
    assert Estimate.objects.get().upload.usage.delivered_ukwh.sum() == 743_000_000


def test_the_readers_question_is_asked_with_its_rows(upload, hourly_csv):
    member = upload(hourly_csv(JANUARY, 1))
    question = {"key": "unit", "question": "Which unit?", "choices": [["kwh", "kWh"]], "rows": [["1 Jan", "42"]]}
    Upload.objects.update(status="asking", question=question)
    assert member.open(member.path).page.xpath("//td/text()") == ["1 Jan", "42"]
    assert member.submit({"choice": "tons"}).error("choice") == "Pick one of the choices."
    member.submit({"choice": "kwh"})
    assert Upload.objects.get().choices == {"unit": "kwh"}


def test_a_submit_that_reveals_questions_shows_them_before_pricing(typed_year):
    member = typed_year.submit({"answer-class": "commercial", "answer-has_ev": "yes"})
    assert "more to ask" in member.text()
    assert not Estimate.objects.exists()
    member.submit()
    assert Estimate.objects.get().request.answers["class"] == "commercial"


def test_an_answer_to_a_question_that_is_not_asked_is_ignored(typed_year):
    typed_year.submit({"answer-lighting_cost": "5000", "answer-central_ac": "yes"})
    assert Estimate.objects.get().request.answers == {"central_ac": "yes"}


def test_a_refresh_redraws_the_questions_only_when_they_change(typed_year, client):
    values = dict(typed_year.page.forms[0].form_values()) | {"refresh": "1"}
    assert client.post(typed_year.path, values).status_code == 204
    assert b'value="SGS"' in client.post(typed_year.path, values | {"answer-class": "commercial"}).content
    assert not Estimate.objects.exists()


def test_a_bad_answer_is_said_beside_its_field_and_the_others_stay(member, months):
    member.submit({months[-1]: "900", months[-1].replace("kwh", "exported_kwh"): "200"})
    typed = {"answer-generator_kw": "big", "answer-central_ac": "yes", "schedule": "RS-EE"}
    assert '"big" is not a number' in member.submit(typed).error("answer-generator_kw")
    assert {name: member.value(name) for name in typed} == typed


def test_two_riders_of_one_group_are_queried(typed_year):
    assert "only one of these" in typed_year.submit({"riders": ["LC-AC-PLUS", "LC-AC-TOTAL"]}).error("riders")


def test_the_current_rate_riders_and_read_day_reach_the_estimate(upload, hourly_csv):
    upload(hourly_csv(JANUARY, 59)).wait().submit({"schedule": "RS", "riders": "LC-WH", "read_day": "12"})
    request = Estimate.objects.get().request
    assert (request.current_schedule, request.current_riders, request.read_day) == ("RS", ["LC-WH"], 12)
