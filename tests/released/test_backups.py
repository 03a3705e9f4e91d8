"""Each release's backups, restored on a new server."""

import pytest

from tests.released import made_up
from tests.released.released_site import ReleasedSite
from tests.released.releases import RELEASES

pytestmark = pytest.mark.parametrize("release", RELEASES)


def test_an_sqlite_backup_gives_back_the_database(release, tmp_path):
    """That is the one which test_databases.py upgrades."""
    restored, original = ReleasedSite(tmp_path / "restored", release), ReleasedSite(tmp_path / "original", release)
    restored.restore_backup()
    original.copy_database()
    assert restored.tables() == original.tables()


def test_a_postgresql_backup_opens_whole(release, postgres_server, tmp_path):
    with ReleasedSite(tmp_path, release, postgres_server) as site:
        site.restore_backup()
        site.upgrade()
        site.assert_rows_kept()
        site.assert_results_as_given()
        assert site.january_totals() == made_up.JANUARY_TOTALS
        # Opening an account adds to the access log, so the ids must carry on from where they were.
        screen = site.administrator.text(f"/desk/accounts/{site.stored['accounts']['1001']}/")
        assert f"${sum(made_up.ON_HOME):,.0f}" in screen
