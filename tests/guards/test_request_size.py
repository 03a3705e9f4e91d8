import pytest
from django.test import Client
from django.urls import reverse
from waitress.adjustments import Adjustments

from estimator.guards.sized_channel import SizedChannel

START = "/coop/piedmont/"
MEGABYTE = 1_000_000


class Unread:
    def read(self, *size):
        pytest.fail("The body was read")

    readline = read


@pytest.fixture
def browser(coop):
    """It has a cookie, so the check for forged requests would read its forms."""
    client = Client(enforce_csrf_checks=True)
    client.get(START)
    return client


def post_unread(client, path, length, **headers):
    form = {"CONTENT_TYPE": "multipart/form-data; boundary=b", "CONTENT_LENGTH": str(length), "wsgi.input": Unread()}
    return client.generic("POST", path, **form, **headers)


@pytest.mark.parametrize(
    ("view", "of_coop", "megabytes"),
    [
        ("member:start", "slug", 100),
        ("member:months", "slug", 3),
        ("desk:imports", None, 1000),
        ("admin:estimator_loadfit_add", None, 1000),
        ("admin:tariffs_coop_add", None, 2),
        ("admin:tariffs_coop_change", "pk", 2),
        ("transfer:preview", "pk", 5),
        ("transfer:add_records", "pk", 1000),
        ("admin:login", None, 3),
    ],
)
def test_an_oversized_request_is_refused_unread_with_its_pages_limit(browser, coop, view, of_coop, megabytes):
    path = reverse(view, args=[getattr(coop, of_coop)] if of_coop else [])
    refused = post_unread(browser, path, (megabytes + 1) * MEGABYTE + 1)
    assert refused.status_code == 413
    assert f"limit of {megabytes:,} MB" in refused.text


def test_a_member_is_told_what_to_bring_and_led_back(browser, coop):
    page = post_unread(browser, START, 1_500_000_000).text
    assert coop.name in page
    assert "last year or two" in page
    assert f'href="{START}">Choose another file' in page


def test_a_body_of_no_stated_length_is_refused_unread(browser):
    refused = post_unread(browser, START, "", HTTP_TRANSFER_ENCODING="chunked")
    assert refused.status_code == 411
    assert "limit of 100 MB" in refused.text


def test_a_stranger_cannot_use_the_staffs_larger_limit(browser):
    answer = post_unread(browser, reverse("desk:imports"), 900 * MEGABYTE)
    assert answer.url.startswith(reverse("admin:login"))


def arriving(path, heading):
    request = SizedChannel.parser_class(Adjustments())
    request.received(f"POST {path} HTTP/1.1\r\nHost: localhost\r\n{heading}\r\n\r\n".encode())
    return request


def test_serve_does_not_wait_for_an_oversized_body():
    request = arriving(START, "Content-Length: 1500000000\r\nExpect: 100-continue")
    assert (request.completed, request.error, request.expect_continue) == (True, None, False)
    assert (request.headers["CONTENT_LENGTH"], request.headers["CONNECTION"]) == ("1500000000", "close")


def test_serve_waits_for_a_body_within_the_limit():
    assert not arriving(START, "Content-Length: 100000000").completed


@pytest.mark.parametrize("path", ["/admin/login/", "/no/such/page"])
def test_serve_stops_taking_chunks_at_the_limit(path):
    request, chunks = arriving(path, "Transfer-Encoding: chunked"), 0
    while not request.completed and chunks < 10:
        request.received(b"%x\r\n%b\r\n" % (MEGABYTE, bytes(MEGABYTE)))
        chunks += 1
    assert chunks == 4
    assert int(request.headers["CONTENT_LENGTH"]) > 4 * MEGABYTE
    assert request.get_body_stream().read() == b""
