"""The guards that only a browser can prove: the policy, frames, referrers and cookies."""

import ssl
import subprocess
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.core.wsgi import get_wsgi_application
from playwright.sync_api import expect

from estimator.models import SwitchRequest, Upload
from tariffs.models import Coop
from tariffs.roles import Role
from tests.guards.logins import PASSWORD, app_code, with_password

PHONE = {"width": 360, "height": 740}


@contextmanager
def serving(server):
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    with server:
        yield server.server_port
        server.shutdown()


@pytest.fixture
def coops_site(site, books, tmp_path):
    """A page that frames Piedmont's. To a browser, 127.0.0.1 and the live server's localhost are different sites."""
    (tmp_path / "index.html").write_text(f'<iframe src="{site}/coop/piedmont/" width="900" height="650"></iframe>')
    files = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with serving(ThreadingHTTPServer(("127.0.0.1", 0), files)) as port:
        yield f"http://127.0.0.1:{port}"


@pytest.fixture
def secure_site(site, books, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    flags = ["-x509", "-nodes", "-newkey", "rsa:2048", "-subj", "/CN=localhost", "-keyout", key, "-out", certificate]
    subprocess.run(["openssl", "req", *flags], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    server = ThreadedWSGIServer(("127.0.0.1", 0), WSGIRequestHandler)
    server.socket = tls.wrap_socket(server.socket, server_side=True, do_handshake_on_connect=False)
    server.base_environ["HTTPS"] = "on"
    server.set_app(get_wsgi_application())
    with serving(server) as port:
        yield f"https://127.0.0.1:{port}"


def press(page, name):
    page.get_by_role("button", name=name).click()


def use_the_private_forms(page):
    """From the questions to a result, a request to switch, and deleting it all."""
    page.get_by_role("group", name="electric water heater").get_by_label("Yes").check()
    press(page, "Find my best rate")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Switch to")
    page.get_by_role("link", name="How to switch").click()
    page.get_by_label("Your account number").fill("40017")
    page.get_by_label("Your phone or email").fill("member@example.com")
    press(page, "Ask to switch")
    expect(page.get_by_label("Your account number")).to_have_count(0)
    assert SwitchRequest.objects.get().account_number == "40017"
    page.locator("main a[href^='/result/']").first.click()
    page.get_by_role("heading", name="Keep this result").click()
    page.get_by_role("link", name="Delete").click()
    press(page, "Yes, delete it all")
    expect(page.get_by_role("heading", level=1)).to_contain_text("deleted")
    assert not Upload.objects.exists()


def test_a_member_goes_the_whole_way_in_a_frame_once_the_coop_allows_it(page, coops_site, policy_violations, tmp_path):
    with page.context.expect_console_message(lambda message: "frame-ancestors" in message.text):
        page.goto(coops_site)
    assert policy_violations
    policy_violations.clear()

    Coop.objects.filter(slug="piedmont").update(framing_origin=coops_site)
    posts = []
    page.on("request", lambda request: posts.append(request) if request.method == "POST" else None)
    page.reload()
    frame = page.frame_locator("iframe")
    usage = tmp_path / "usage.csv"
    usage.write_text("month,kwh\n" + "".join(f"2025-{month:02},1000\n" for month in range(1, 13)))
    frame.get_by_label("Your usage file").set_input_files(usage)
    press(frame, "Upload and continue")
    use_the_private_forms(frame)
    assert posts and not page.context.cookies()


def test_private_pages_send_no_referrer_and_their_forms_work_over_https(new_page, secure_site):
    page = new_page(ignore_https_errors=True)
    page.goto(f"{secure_site}/coop/piedmont/")
    press(page, "Try a sample home")
    page.wait_for_url("**/usage/**")
    requests = []
    page.on("request", lambda request: requests.append(request))
    use_the_private_forms(page)
    sent = [each.all_headers() for each in requests if each.method == "POST" and each.is_navigation_request()]
    assert [(each["origin"], each.get("referer")) for each in sent] == [("null", None)] * 3


def test_the_policy_stops_inline_script_and_the_fixture_notices(page, policy_violations):
    page.goto("/admin/login/")
    with page.expect_console_message():
        page.evaluate("document.body.append(Object.assign(document.createElement('script'), {text: 'ran = true'}))")
    assert page.evaluate("window.ran") is None and len(policy_violations) == 1
    policy_violations.clear()


def test_a_rep_sets_up_required_two_factor_and_comes_back_with_a_recovery_code(new_page, books, staff):
    def log_in():
        page.goto("/desk/")
        page.get_by_label("Username").fill("rep")
        page.get_by_label("Password").fill(PASSWORD)
        press(page, "Log in")

    Coop.objects.update(requires_two_factor=True)
    with_password(staff(books["piedmont"], Role.REP, username="rep"))
    page = new_page(viewport=PHONE)
    log_in()
    page.wait_for_url("**/setup/**")
    assert page.get_by_role("img", name="QR code").evaluate("image => image.naturalWidth") > 100
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert not Axe().run(page).response["violations"]
    page.get_by_label("Code").fill(app_code(page.locator("code").inner_text()))
    press(page, "Turn on two-factor")
    recovery_code = page.get_by_role("listitem").first.inner_text()
    press(page, "Log out")
    page.wait_for_url("**/logout/")
    log_in()
    page.get_by_label("Code").fill(recovery_code)
    press(page, "Continue")
    expect(page.get_by_role("navigation", name="Desk")).to_be_visible()
