"""Schemathesis, in this process. API_EXAMPLES=300 makes it try harder."""

import os

import pytest
import schemathesis
from django.db import connection
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from estimator.site.wsgi import application
from tests.accounts import make_account, make_bill
from tests.plain_usage import monthly_csv, two_meters_csv

EXAMPLES = int(os.environ.get("API_EXAMPLES", 8))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
REAL_FIELDS = {
    "schedule": "RS",
    "current_schedule": "RS",
    "riders": [],
    "current_riders": [],
    "answers": {},
    "lights": {},
    "number": "1",
    "kwh": "1200",
    "figures": {},
    **dict.fromkeys(["month", "start", "end", "billed"]),
}
ROUTES = {
    "GET /coops": "list_coops",
    "GET /coops/{coop}/schedules": "list_schedules",
    "GET /coops/{coop}/questions": "list_questions",
    "POST /coops/{coop}/usage/files": "send_files",
    "POST /coops/{coop}/usage/months": "send_months",
    "POST /coops/{coop}/bill": "price_one_bill",
    "GET /usage/{usage_id}": "get_usage",
    "DELETE /usage/{usage_id}": "delete_usage",
    "POST /usage/{usage_id}/answer": "answer_file_question",
    "POST /usage/{usage_id}/bill": "price_bill",
    "POST /usage/{usage_id}/estimates": "start_estimate",
    "GET /estimates/{estimate_id}": "get_estimate",
    "POST /accounts/lookup": "look_up_account",
}


@pytest.fixture
def operations(program, settings, monkeypatch):
    """By route. Like Django's test client, it keeps the end of a request from closing the test's transaction."""
    settings.RATE_LIMITS_OFF = True
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", application)
    return {each.ok().label.replace("/api/v1", ""): each.ok() for each in schema.get_all_operations()}


def test_schemathesis_finds_no_server_error_and_no_reply_outside_the_schema(program, operations, books, key, caplog):
    make_bill(make_account(books["piedmont"], "1", usage=None), "2026-01-01", "2026-01-31", "150", kwh=1000)
    usage, asking = program.usage(monthly_csv()), program.usage(two_meters_csv())
    real = {"coop": "piedmont", "usage_id": usage.split("/")[-1], "estimate_id": program.estimate(usage)["id"]}
    assert {route: each.definition.raw["operationId"] for route, each in operations.items()} == ROUTES

    for route, operation in operations.items():
        spare = {"usage_id": asking.split("/")[-1]} if route.endswith("answer") or "DELETE" in route else {}
        statuses = try_out(operation, real | spare, key, program)
        assert min(statuses) < 300 or route.endswith(("answer", "files")), (route, statuses)
    assert "raised" not in caplog.text  # A job that raises fails politely, which no status code shows.


def try_out(operation, real, key, program):
    """Random ids and codes alone would never get past the first check, so most cases are given real ones."""
    statuses = set()
    modes = schemathesis.GenerationMode
    cases = operation.as_strategy(modes.POSITIVE)
    if operation.body:
        cases |= operation.as_strategy(modes.NEGATIVE)

    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(cases, st.sampled_from(["ids and codes", "ids and codes", "ids", "nothing"]))
    def call(case, made_real):
        if made_real != "nothing":
            case.path_parameters = {name: real[name] for name in case.path_parameters or {}}
        if made_real == "ids and codes" and isinstance(case.body, dict):
            case.body = {name: REAL_FIELDS.get(name, value) for name, value in case.body.items()}
        statuses.add(case.call_and_validate(headers={"Authorization": f"Bearer {key}"}, checks=CHECKS).status_code)
        program.work()

    call()
    return statuses
