import pytest

from tests.membership.office import Office


@pytest.fixture
def office(db, tmp_path):
    return Office(tmp_path)
