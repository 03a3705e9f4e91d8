"""One co-op with a row of everything, and the addresses that name those rows."""

import re
from datetime import date
from io import BytesIO
from itertools import count

from django.contrib import admin
from django.contrib.auth.tokens import default_token_generator as reset_tokens
from django.contrib.contenttypes.models import ContentType
from django.core.files.base import ContentFile
from django.test import Client
from django.urls import reverse
from django.utils.http import urlencode, urlsafe_base64_encode
from PIL import Image

from estimator.accounts.importing.jobs import accept_file
from estimator.accounts.loading import usage_of
from estimator.advice.request import Request
from estimator.desk.caller import screen_of
from estimator.estimates import run_estimate, submit_estimate
from estimator.models import AccountImport, MemberLink, SwitchRequest, TypedUsage
from estimator.pages.results import ShownAdvice
from estimator.uploads import accept_usage
from estimator.usage.storage import pack
from tariffs.formats.yaml_book import bundled_books
from tariffs.logos import as_png, set_logo
from tariffs.models import Coop, Item, Term, Version
from tariffs.roles import Role
from tariffs.store import copy_to_draft, save_book
from tariffs.store.history import recording
from tests.desk.calls import billed_account
from tests.studies.membership import studied
from tests.tariffs.admin.test_isolation import make_row, rows_of

BOOKS = {book.slug: book for book in bundled_books()}
QUERIES = {
    "member:what_if": {"edit": "shift"},
    "desk:what_if": {"edit": "shift"},
    "admin:autocomplete": {"app_label": "tariffs", "model_name": "version", "field_name": "tariff"},
}
"""What some pages need besides their path, to be found at all."""


def short_book(slug, codes=("RS", "R/SGS-TOD-E", "LC-WH")):
    """Two schedules and a rider, with a light and a charger from whichever bundled book has them."""
    book = BOOKS["piedmont"]
    tariffs = [each for each in book.tariffs if each.code in codes]
    lent = [(each, lender) for lender in BOOKS.values() for each in lender.tariffs]
    questions = {each.key: each for each in book.questions}
    for kind in ("lighting", "charging"):
        tariff, lender = next(pair for pair in lent if pair[0].kind == kind)
        tariffs.append(tariff)
        questions = {each.key: each for each in lender.questions} | questions
    written = "".join(each.model_dump_json() for each in (*tariffs, *book.notes))
    asked = [question for key, question in questions.items() if key in written or key == "has_ev"]
    return book.model_copy(update={"slug": slug, "tariffs": tariffs, "questions": asked})


class World:
    """`after_each_stage` is called as the rows pile up, so that later rows can be made from what it changes."""

    def __init__(self, staff, after_each_stage=lambda: None):
        self.coop = save_book(short_book("ours"))
        self.users = {
            "rep": staff(self.coop, Role.REP),
            "editor": staff(self.coop, Role.EDITOR),
            "administrator": staff(self.coop, Role.ADMINISTRATOR),
        }
        self._add_rates()
        self.account = billed_account(self.coop, answers={"electric_water_heater": "yes"})
        self.account.notes.create(author="a-rep", text="A note")
        after_each_stage()
        self._add_advice()
        after_each_stage()

    def client(self, visitor):
        client = Client(raise_request_exception=False)
        if visitor in self.users:
            self.users[visitor].refresh_from_db()
            client.force_login(self.users[visitor])
        return client

    def _add_rates(self):
        self.draft = copy_to_draft(Version.objects.get(tariff__coop=self.coop, tariff__code="RS"), date(2090, 1, 1))
        Item.objects.create(version=self.draft, code="LED", label="Light", source="Lights")
        Term.objects.create(version=self.draft, kind="other", text="A term")
        self.draft.notes.create(coop=self.coop, kind="reading", text="A note")
        with recording(self.coop, summary="A change"):
            Coop.objects.filter(pk=self.coop.pk).update(phone="919-555-0100")
        Image.new("RGB", (8, 8)).save(picture := BytesIO(), "PNG")
        set_logo(self.coop, as_png(ContentFile(picture.getvalue())))
        for model in admin.site._registry:
            if not rows_of(model, self.coop).exists():
                make_row(model, self.coop)

    def _add_advice(self):
        for row in (self.coop, self.account, self.draft):
            row.refresh_from_db()
        usage = usage_of(self.account)
        self.typed = TypedUsage.objects.create(coop=self.coop, packed=pack(usage))
        asked = Request(current_schedule=self.account.schedule, answers=self.account.answers)
        self.estimate = submit_estimate(accept_usage(self.coop, usage), asked)
        run_estimate(self.estimate.pk)
        self.estimate.refresh_from_db()
        assert self.estimate.status == "done", self.estimate.error
        shown = ShownAdvice.of(self.estimate)
        self.option_number = next(number for number in count() if shown.can_ask_for(shown.row(number)))
        self.client("rep").post(f"{screen_of(self.account)}link/")
        self.link = MemberLink.objects.get()
        self.request = SwitchRequest.objects.create(
            coop=self.coop,
            reference=self.link.reference,
            wanted=shown.row(self.option_number).full_name,
            account_number=self.account.number,
            contact=self.account.email,
        )
        self.studies = [studied(self.coop, kind) for kind in ("wrong-rate", "bill-match")]
        self.upload = AccountImport(coop=self.coop, kind="accounts", author="someone")
        accept_file(self.upload, ContentFile(b'number,name,"=1""><zq>"\n7,Made-up,x\n'), review=True)

    def addresses(self, route):
        """One for each kind of row that the route can name."""
        query = urlencode(self.query(route) | QUERIES.get(route.name, {}))
        for arguments in self._arguments(route):
            chosen = {name: arguments[name] for name in route.parameters if name != "asked"}
            if route.is_named:
                yield reverse(route.name, kwargs=chosen) + (f"?{query}" if query else "")
            else:
                yield re.sub(r"\(\?P<(\w+)>.*|<\w+:(\w+)>", lambda at, c=chosen: str(c[at[1] or at[2]]), route.pattern)

    def query(self, route):
        """The rows that a route is told of by its query, rather than by its path."""
        if re.fullmatch("admin:tariffs_(charge|item|rule|term|note)_add", route.name):
            return {"version": self.draft.pk}
        return {"draft": self.draft.pk} if route.name == "admin:tariffs_version_together" else {}

    def _arguments(self, route):
        common = {
            "slug": self.coop.slug,
            "coop": self.coop.slug,
            "usage_id": self.estimate.upload.token,
            "estimate_id": self.estimate.token,
            "coop_pk": self.coop.pk,
            "code": self.account.schedule,
            "digest": self.coop.logo_digest,
            "number": self.option_number,
            "content_type_id": ContentType.objects.get_for_model(Coop).pk,
            "app_label": "tariffs",
            "url": "no-such-page/",
        }
        if "uidb64" in route.parameters:
            user = self.users["rep"]
            yield {"uidb64": urlsafe_base64_encode(str(user.pk).encode()), "token": reset_tokens.make_token(user)}
            return
        if "kind" in route.parameters:
            callers = {"accounts": self.account.pk, "estimates": self.estimate.reference, "typed": self.typed.pk}
            of_accounts = ("desk:note", "desk:bills", "desk:check", "desk:record_switch")
            for kind in ["accounts"] if route.name in of_accounts else callers:
                yield {**common, "kind": kind, "key": callers[kind]}
            return
        for row in self._rows_under(route.pattern):
            ids = dict.fromkeys(["pk", "object_id", "study_id"], row.pk)
            yield {**common, **ids, "token": getattr(row, "token", None)}

    def _rows_under(self, pattern):
        rows = {
            "/usage/": [self.estimate.upload],
            "/result/": [self.estimate],
            "/link/": [self.link],
            "/desk/links/": [self.link],
            "/desk/requests/": [self.request],
            "/desk/imports/": [self.upload],
            "/desk/privacy/": [self.account],
            "/desk/studies/<": self.studies,
        }
        for model in admin.site._registry:
            if pattern.startswith(f"/admin/{model._meta.app_label}/{model._meta.model_name}/"):
                return [rows_of(model, self.coop).last()]
        return next((found for start, found in rows.items() if pattern.startswith(start)), [self.coop])
