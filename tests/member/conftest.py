from datetime import date, datetime, timedelta

import pytest
from lxml import html

from estimator.estimates import run_estimate
from estimator.models import Estimate, Upload
from estimator.uploads import run_upload


class Member:
    """Fills in pages as a browser without JavaScript would, and does the worker's part between them."""

    def __init__(self, client):
        self.client = client

    @property
    def posting_forms(self):
        return [form for form in self.page.forms if form.method == "POST"]

    def open(self, path):
        return self._show(self.client.get(path, follow=True))

    def submit(self, changes=None, form=0):
        found = self.posting_forms[form]
        values = {}
        for name, value in found.form_values():
            values.setdefault(name, []).append(value)
        return self._show(self.client.post(found.action or self.path, values | (changes or {}), follow=True))

    def press(self, words, changes=None):
        button = self.page.xpath("//button[contains(., $words)]", words=words)[0]
        pressed = {button.get("name"): button.get("value", "")} if button.get("name") else {}
        return self.submit(pressed | (changes or {}), self.posting_forms.index(next(button.iterancestors("form"))))

    def wait(self):
        for upload in Upload.objects.filter(status="waiting"):
            run_upload(upload.pk)
        for estimate in Estimate.objects.filter(status="waiting"):
            run_estimate(estimate.pk)
        return self.open(self.path)

    def follow(self, words):
        return self.open(self.page.xpath("//a[contains(., $words)]/@href", words=words)[0])

    def text(self, xpath="//main"):
        return " ".join(" ".join(found.text_content() for found in self.page.xpath(xpath)).split())

    def error(self, name):
        return self.text(f"//*[@id='id_{name}_error']")

    def value(self, name):
        return self.page.forms[0].fields[name]

    def _show(self, response):
        self.response, self.path = response, response.request["PATH_INFO"]
        self.page = html.fromstring(response.content.decode())
        return self


@pytest.fixture
def member(client, books):
    return Member(client)


@pytest.fixture
def months(member):
    """The names of the last twelve months' kWh boxes, oldest first, with their page open."""
    return member.open("/coop/piedmont/months/").page.xpath("//input[@data-kwh]/@name")[:12]


@pytest.fixture
def typed_year(member, months):
    """At the questions, with 1,000 kWh typed for each month."""
    return member.submit(dict.fromkeys(months, "1,000"))


@pytest.fixture
def result(typed_year):
    return typed_year.submit().wait()


@pytest.fixture
def upload(member, tmp_path):
    def send(*texts):
        files = []
        for number, text in enumerate(texts):
            (path := tmp_path / f"{number}.csv").write_text(text)
            files.append(path.open("rb"))
        member.open("/coop/piedmont/").submit({"usage": files})
        for file in files:
            file.close()
        return member

    return send


@pytest.fixture
def hourly_csv():
    def write(first: date, days, changed=None):
        hours = (datetime(first.year, first.month, first.day) + timedelta(hours=n) for n in range(days * 24))
        return "start,kwh\n" + "".join(f"{hour:%Y-%m-%dT%H:%M},{(changed or {}).get(hour, 1)}\n" for hour in hours)

    return write
