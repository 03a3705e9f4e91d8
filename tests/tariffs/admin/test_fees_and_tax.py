import pytest
from django.contrib.messages import get_messages

from tariffs.models import Adjustment
from tariffs.store import save_book
from tariffs.store.importing import import_book
from tests.paper import flat, paper
from tests.paper_rates import adjustment


def test_a_percentage_is_not_titled_a_power_cost_adjustment(form):
    save_book(paper(flat(), adjustments=[adjustment("FEE", 5, per="bill")]))
    assert form(Adjustment.objects.get()).page.xpath("//*[@id='content']//h1/text()") == ["Percentage of the bill"]


@pytest.mark.parametrize(("percent", "is_queried"), [("0.07", True), ("70", True), ("7", False)])
def test_a_slipped_tax_is_queried_when_it_is_typed(form, percent, is_queried):
    page = form(save_book(paper(flat())))
    assert not page.send(tax_percent=percent)
    assert any("sales tax" in str(message) for message in get_messages(page.response.wsgi_request)) == is_queried


def test_a_slipped_tax_is_queried_on_its_first_import(db):
    first, again = (import_book(paper(flat(), tax_percent="0.7")).remarks for _time in range(2))
    assert "sales tax of 0.7%" in " ".join(first) and not again
