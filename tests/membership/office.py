"""A made-up co-op with round prices and no tax, and the files that its systems export."""

import io
import json
from datetime import date

from django.core.management import call_command

from estimator.models import Account, MeterUsage
from tariffs.store import save_book
from tests.loads import metered
from tests.paper import AFTERNOONS, paper, price, rider, schedule

SINCE = {"starts": "2024-01-01"}
LIGHT = {"code": "LED", "label": "Light", "source": "Lights", "price": 9}
BY_THE_HOUR = price("kwh", 15, period="Peak"), price("kwh", 5, period="Rest")
BOOK = paper(
    schedule("HOME", price("month", 20), price("kwh", 10), offer="standard", **SINCE),
    schedule("TIMED", price("month", 20), *BY_THE_HOUR, hours=AFTERNOONS, **SINCE),
    schedule("FARM", price("month", 40), price("kwh", 8), price("kw", 10), **SINCE),
    schedule("YARD", kind="lighting", items=[LIGHT], **SINCE),
    rider("HEATER", price("month", 4, effect="credit"), **SINCE),
    rider("GREEN", price("month", 3), **SINCE),
)


class Office:
    def __init__(self, folder):
        self.coop, self._path = save_book(BOOK), folder / "export.csv"

    def command(self, *words):
        call_command(*words, "--coop", "paper", stdout=(printed := io.StringIO()))
        return printed.getvalue()

    def send(self, kind, *lines, flags=()):
        self._path.write_text("\n".join(lines) + "\n")
        return json.loads(self.command(f"import_{kind}", self._path, "--json", *flags))

    def accounts(self, *lines):
        """Every file is sent twice, and the second time must change nothing."""
        return self._twice("accounts", lines)

    def bills(self, *lines):
        return self._twice("bills", lines)

    def read(self, meter, first, until, kw=1):
        MeterUsage.holding(self.coop.pk, meter, metered(first, until, kw, minutes=60)).save()

    def shown(self, number="1", on=date(2026, 1, 15)):
        return json.loads(self.command("account", number, "--json", *(["--on", str(on)] if on else [])))

    def services(self, number="1"):
        return sorted(self.shown(number)["services"], key=lambda service: service["number"])

    def kwh(self, number="1"):
        return [service["usage"] and float(service["usage"]["delivered_kwh"]) for service in self.services(number)]

    def figures(self, name, number="1"):
        """Each service's bills, as `billed` or as `priced`."""
        return [[bill[name] and float(bill[name]) for bill in service["bills"]] for service in self.services(number)]

    def account(self, number="1"):
        return Account.objects.get(number=number)

    def _twice(self, kind, lines):
        report = self.send(kind, *lines)
        stored = list(Account.objects.order_by("pk").values())
        again = self.send(kind, *lines)
        assert (again["added"], again["changed"]) == (0, 0) and stored == list(Account.objects.order_by("pk").values())
        return report


def problems(report):
    return " ".join([*report["skipped"], *report["doubts"]])
