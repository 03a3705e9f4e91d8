"""A co-op that is not open, at every member route and every public route of the API."""

from tariffs.models import Coop
from tariffs.roles import Role
from tests.walks.routes import all_routes
from tests.walks.world import World


def test_a_hidden_coop_is_seen_only_by_its_own_staff(db, staff):
    world = World(staff)
    Coop.objects.update(is_open=False)
    world.users["rival"] = staff(Coop.objects.create(slug="theirs", name="Another co-op"), Role.ADMINISTRATOR)
    stranger, rival, rep = map(world.client, ("stranger", "rival", "rep"))
    routes = [route for route in all_routes() if route.name.startswith(("member:", "api:")) and route.parameters]

    for address in (address for route in routes for address in world.addresses(route)):
        for client in (stranger, rival):
            assert client.get(address).status_code in (404, 405), address
            assert client.post(address, {}, content_type="application/json").status_code in (400, 404, 405, 422)
    months = {"months": [{"month": "2025-01", "kwh": "900"}]}
    assert stranger.post("/api/v1/coops/ours/usage/months", months, "application/json").status_code == 404
    assert stranger.post("/api/v1/coops/ours/bill", {"kwh": "900"}, "application/json").status_code == 404

    for address in ("/coop/ours/", f"/result/{world.estimate.token}/"):
        preview = rep.get(address)
        assert "Only staff see this" in preview.text and "no-store" in preview["Cache-Control"]
    Coop.objects.update(requires_two_factor=True)
    assert "two-factor" in rep.get("/coop/ours/").url


def test_an_open_coop_with_no_rates_says_so_before_any_form(db, client):
    Coop.objects.create(slug="empty", name="Made-up Valley", phone="919-555-0100")
    pages = [client.get(f"/coop/empty/{page}") for page in ("", "months/", "rates/")]

    for page in [*pages, client.post("/coop/empty/sample/")]:
        assert "Our rates are not here yet" in page.text and "<form" not in page.text
        assert "Call 919-555-0100</a>" in page.text
