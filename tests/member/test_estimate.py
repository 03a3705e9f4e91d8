from decimal import Decimal

from estimator.member.views.waiting import MOST_CHECKS
from estimator.models import Estimate

HTMX = {"HX-Request": "true"}


def figure(text):
    return Decimal(text.replace("$", "").replace(",", "").replace("−", "-"))


def test_waiting_checks_again_with_javascript_or_without(typed_year):
    page = typed_year.submit().page
    assert page.xpath("//*[@data-progress]/@hx-get") == [f"{typed_year.path}?checks=1"]
    assert page.xpath("//noscript/meta/@content") == [f"2; url={typed_year.path}?checks=1"]


def test_waiting_stops_and_says_so_when_no_worker_comes(typed_year):
    member = typed_year.submit()
    member.open(f"{member.path}?checks={MOST_CHECKS}")
    assert not member.page.xpath("//*[@hx-get] | //meta[@http-equiv]")
    assert "taking too long" in member.text("//*[@data-stalled][not(@hidden)]")


def test_a_check_after_pricing_leads_to_the_plain_link(typed_year, client):
    path = typed_year.submit().wait().path
    assert client.get(f"{path}?checks=3").url == path
    assert client.get(f"{path}?checks=3", headers=HTMX)["HX-Refresh"] == "true"


def test_a_failed_estimate_says_why_and_keeps_the_answers(typed_year):
    member = typed_year.submit({"answer-central_ac": "yes"})
    Estimate.objects.update(status="failed", error="No rate is open to you.")
    assert "No rate is open to you." in member.open(member.path).text()
    assert member.follow("try again").value("answer-central_ac") == "yes"


def test_the_result_leads_with_its_sentence_and_lists_each_schedule_once_cheapest_first(typed_year):
    member = typed_year.submit({"answer-central_ac": "yes"}).wait()
    advice = Estimate.objects.get().advice
    assert member.text("//h1") == advice.headline
    codes = member.page.xpath("//ol[contains(@class, 'options')]//h3/span/text()")
    assert sorted(codes) == ["R/SGS-TOD-D/E", "R/SGS-TOD-E", "RS"]
    totals = [figure(p.text) for p in member.page.xpath("//*[@class='option-cost']/p[@class='amount']")]
    assert totals == sorted(totals)
    assert all(left.reason[1:] in member.text() for left in advice.not_eligible)


def test_only_rates_that_the_usage_does_not_settle_are_marked_as_estimates(typed_year):
    member = typed_year.submit().wait()
    cost = "//li[.//h3/span = '{}']/*[@class='option-cost']".format
    assert "Estimate Likely $" in member.text(cost("R/SGS-TOD-E"))
    assert "Estimate" not in member.text(cost("RS"))


def test_each_bill_is_shown_line_by_line_with_its_source(typed_year):
    member = typed_year.submit().wait().follow("Residential Service (RS)")
    bills = member.page.xpath("//details[@class='statement']")
    assert len(bills) == 12
    for bill in bills:
        *amounts, total = (figure(cell.text) for cell in bill.xpath(".//td"))
        assert sum(amounts) == total
    assert "250 kWh × 12.75¢ Schedule RS, Monthly Rate $31.88" in member.text()


def test_an_option_that_the_result_does_not_have_is_not_found(typed_year, client):
    assert client.get(typed_year.submit().wait().path + "option/99/").status_code == 404


def test_changed_answers_make_a_new_result_and_leave_the_old_one(typed_year):
    member = typed_year.submit({"schedule": "RS"}).wait()
    first, words = member.path, member.text()
    assert member.follow("Change my answers").value("schedule") == "RS"
    assert "Water heater control" in member.submit({"answer-electric_water_heater": "yes"}).wait().text("//ol")
    assert member.open(first).text() == words


def test_a_cheaper_rate_that_is_not_advised_is_marked_too_close_to_call(result):
    stored = Estimate.objects.get().result
    for option in stored["options"]:
        del option["outlook"]  # As results were first stored.
    Estimate.objects.update(result=stored | {"verdict": "too_close", "recommended": {"schedule": "RS", "riders": []}})
    result.open(result.path)
    assert result.page.xpath("//li[.//span = 'Too close to call']//h3/span/text()") == ["R/SGS-TOD-E"]
    assert "How to switch" not in result.text()
