import pytest

from tests.released.releases import RELEASES, migration_digests, stored_by


def test_the_first_release_is_found():
    """With none, every other test here would be skipped."""
    assert "9e20fbe" in RELEASES


@pytest.mark.parametrize("release", RELEASES)
def test_released_migrations_are_as_they_were(release):
    released, present = stored_by(release)["migrations"], migration_digests()
    assert {path: present.get(path) for path in released} == released != {}
