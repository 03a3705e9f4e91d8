"""The server hangs up on an oversized upload while the browser still sends. The page must show all the same."""

import pytest
from playwright.sync_api import expect

from tests.services.servers import Site
from tests.services.stack import ON_THE_STACK

pytestmark = ON_THE_STACK


@pytest.fixture(params=["gunicorn", "serve"])
def url(request, tmp_path):
    if request.param == "gunicorn":
        yield request.getfixturevalue("stack").url
        return
    with Site(tmp_path) as site:
        yield site.serve().url


def test_a_member_who_sends_too_much_is_told_the_limit(browser, url, tmp_path):
    with (tmp_path / "film.csv").open("wb") as file:
        file.truncate(1_500_000_000)  # Sparse, so it takes no room.
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{url}/coop/piedmont/")
        page.get_by_label("Your usage file").set_input_files(file.name)
        page.get_by_role("button", name="Upload and continue").click()
        expect(page.get_by_text("limit of 100 MB")).to_be_visible()
        page.get_by_role("link", name="Choose another file").click()
        expect(page.get_by_label("Your usage file")).to_be_visible()
