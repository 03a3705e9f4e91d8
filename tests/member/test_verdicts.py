"""Each kind of verdict, in the same words on the member's page, at the desk and in the JSON."""

from datetime import timedelta

import pytest
from django.utils import timezone

from estimator.advice.request import Request
from estimator.estimates import run_estimate, submit_estimate
from estimator.uploads import accept_usage
from tariffs.roles import Role
from tariffs.store import save_book
from tests.loads import year
from tests.paper import flat, paper, timed
from tests.usage.histories import months

BURST = year(lambda clock: 1 + 60 * ((clock.day == 5) & (clock.hour == 3)))


def soon():
    return str(timezone.localdate() + timedelta(days=40))


def open_result(member, coop, usage, **request):
    estimate = submit_estimate(accept_usage(coop, usage), Request(**request))
    run_estimate(estimate.pk)
    estimate.refresh_from_db()
    member.open(f"/result/{estimate.token}/")
    return estimate


@pytest.mark.parametrize(
    ("tariffs", "usage", "current", "shown", "not_shown"),
    [
        pytest.param(
            lambda: [flat("SMALL", rules=["demand at most 50"]), flat("LARGE", 12, offer="optional")],
            BURST,
            "SMALL",
            ["Yours peaked at 61 kW", "What you have now, and cannot keep", "How to switch"],
            ["You would save"],
            id="must move",
        ),
        pytest.param(
            lambda: [flat(offer="optional"), timed()],
            year(1),
            None,
            ["Which rate are you on now?", "Tell us your rate"],
            ["You would save", "than now", "What you have now", "The standard rate", "your rate now"],
            id="no standard rate",
        ),
        pytest.param(
            lambda: [flat(), timed(), flat("OLD", None, offer="optional")],
            year(1),
            "OLD",
            ["$219 less than the standard rate"],
            ["You would save", "than now", "What you have now", "your rate now"],
            id="unpriced",
        ),
        pytest.param(
            lambda: [flat(), timed(), timed(30, 10, starts=soon())],
            year(1),
            "FLAT",
            ["New rates undo the saving", "more over the coming year"],
            ["Too close to call", "How to switch"],
            id="undone",
        ),
        pytest.param(
            lambda: [flat(), timed(21)],
            months([900]),
            "FLAT",
            ["too close to call from so few bills", "Too close to call", "Add more bills"],
            ["very likely", "How to switch"],
            id="one bill",
        ),
    ],
)
def test_the_page_and_the_desk_give_the_one_verdict(member, staff, tariffs, usage, current, shown, not_shown):
    coop = save_book(paper(*tariffs()))
    estimate = open_result(member, coop, usage, current_schedule=current)
    lead = f"{estimate.result['headline']} {estimate.result['certainty']}"
    page = member.text("//body")
    assert member.text("//h1 | //*[@class='lead'] | //*[@id='dollars']/details/p") == lead
    assert [words for words in shown if words not in page] == []
    assert [words for words in not_shown if words in page] == []
    assert member.follow("See each bill").response.status_code == 200

    member.client.force_login(staff(coop, Role.REP))
    assert lead in member.open(f"/desk/?q={estimate.reference}").text("//*[@id='say']")


def test_a_switch_that_very_likely_pays_is_not_said_to_go_either_way(member):
    estimate = open_result(member, save_book(paper(flat(), timed(20))), months([900] * 12), current_schedule="FLAT")
    best = estimate.advice.recommended_option
    assert best.saving_low < 0 < best.saving
    assert "very likely pays" in member.text("//*[@class='lead']")
    assert "(very likely pays)" in member.text("//li[@class='option best']")


def test_a_skipped_question_is_offered_until_it_is_answered(result):
    # $1 a month, and 7% tax on it.
    assert "Electric water heater? You could save $13" in result.text("//*[@id='if-eligible']")
    result.follow("Answer these questions").submit({"answer-electric_water_heater": "no"}).wait()
    assert "water heater" not in result.text("//*[@id='if-eligible']")
