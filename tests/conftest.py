import copy
import gc

import pytest
from django.apps import apps

from estimator.jobs.own_worker import own_workers
from tariffs.models import Coop, StaffMember
from tariffs.store import load_bundled_books
from tests.services.servers import Postgres, Redis
from tests.services.stack import Stack


def pytest_collection_finish():
    """The modules and the collected tests last the whole run, so the garbage collector need not keep walking them."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def _book_rows():
    """Filled by the first test that loads the books, by model."""
    return {}


@pytest.fixture
def books(db, _book_rows):
    """The bundled co-ops, by slug. After the first test their rows are copied in, which is far quicker than loading."""
    if _book_rows:
        for model, rows in _book_rows.items():
            model._base_manager.bulk_create(map(copy.copy, rows))
    else:
        load_bundled_books()
        for model in apps.get_app_config("tariffs").get_models(include_auto_created=True):
            _book_rows[model] = list(model._base_manager.all())
    return {coop.slug: coop for coop in Coop.objects.all()}


@pytest.fixture
def staff(db, django_user_model):
    """Makes a user with roles at a co-op: `client.force_login(staff(coop, Role.EDITOR))`."""

    def make(coop, *roles, username=None):
        username = username or f"{coop.slug}-staff-{StaffMember.objects.count() + 1}"
        user = django_user_model.objects.create_user(username, is_staff=True)
        StaffMember.objects.create(user=user, coop=coop, **{role.value: True for role in roles})
        return user

    return make


@pytest.fixture
def worker(transactional_db):
    """The Celery worker that `serve` runs."""
    with own_workers():
        yield


@pytest.fixture
def held_files(settings, tmp_path):
    """Lists the members' files that this test's uploads have on disk."""
    settings.UPLOADS_DIR = tmp_path / "uploads"
    return lambda: sorted(settings.UPLOADS_DIR.glob("*/*"))


@pytest.fixture
def redis_server(tmp_path):
    with Redis(tmp_path) as server:
        yield server


@pytest.fixture
def postgres_server():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def _started_stack(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("stack")) as started:
        started.start()
        yield started


@pytest.fixture
def stack(_started_stack):
    """The whole site on real services, shared by the tests that are marked ON_THE_STACK."""
    _started_stack.revive()
    yield _started_stack
    _started_stack.beat.freeze()  # Its quick sweeps would slow the tests that follow.
