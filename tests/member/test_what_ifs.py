import pytest

from estimator.models import Estimate
from estimator.usage.what_ifs.plans import Shift, Solar, WhatIfs
from tests.loads import year
from tests.member.test_verdicts import open_result


def chosen(member):
    return Estimate.objects.get(token=member.path.split("/")[2]).request.what_ifs


def test_what_ifs_build_on_each_other_and_come_off_one_at_a_time(result):
    real = result.path
    result.press("Get an electric vehicle").wait().press("Use more or less").wait()
    assert "This is a what-if: Get an electric vehicle + Use more or less" in result.text()
    assert "How to switch" not in result.text()
    assert chosen(result.press("Remove: Get an electric").wait()) == WhatIfs(change_percent=-10)
    assert result.press("Remove").path == real


def test_the_way_back_is_to_the_result_as_it_was_given_though_the_book_has_changed(result, books):
    real = result.path
    result.press("Use more or less").wait()
    books["piedmont"].tax_percent = 9
    books["piedmont"].save()
    assert result.press("Back to my real result").path == real


def test_a_what_if_that_leaves_the_advice_alone_says_so(result):
    result.follow("own figures: Use more").submit({"change_percent": "+1%"}).wait()
    assert result.text("//h1").startswith("Using 1% more would add about $")
    assert "Our recommendation stays the same." in result.text("//*[@id='best-rate']")


def test_own_figures_are_read_as_people_type_them_and_come_back_to_be_changed(result):
    result.follow("own figures: Add solar").submit({"solar.kw": " 7.5 kW", "solar.price": "$21,000"}).wait()
    assert chosen(result).solar == Solar(kw=7.5, price=21_000)
    assert "years" in result.text("//*[@class='finding']//table")
    assert result.follow("Change: Add solar").value("solar.price") == "21,000"
    assert "Needs a price" in result.submit({"solar.price": ""}).wait().text()


def test_appliances_can_be_moved_without_a_share(result):
    result.follow("own figures: Move").submit({"shift.percent": "", "shift.appliances": ["laundry", "pool_pump"]})
    assert chosen(result).shift == Shift(appliances=("laundry", "pool_pump"))


@pytest.mark.parametrize(
    ("name", "key", "typed", "message"),
    [
        ("solar", "solar.tilt", "120", "from 0 to 90"),
        ("battery", "battery.kwh", "", "Give a number"),
        ("vehicle", "vehicle.miles", "lots", "number"),
        ("shift", "shift.percent", "0", "change nothing"),
    ],
)
def test_a_bad_figure_is_named_and_kept(result, name, key, typed, message):
    result.open(f"{result.path}what-if/?edit={name}").submit({key: typed})
    assert message in result.error(key)
    assert (result.value(key) or "") == typed
    assert Estimate.objects.count() == 1


def test_a_what_if_that_cannot_be_priced_comes_back_with_its_figures(result):
    result.follow("own figures: Get").submit({"vehicle.miles": "90000", "vehicle.charger_kw": "1.4"}).wait()
    assert "charger" in result.text("//*[@role='alert']")
    assert (result.value("vehicle.miles"), result.value("vehicle.charger_kw")) == ("90,000", "1.4")
    assert "90,000 miles a year" in result.submit({"vehicle.charger_kw": "11"}).wait().text()


def test_an_unknown_what_if_is_not_found(result, client):
    assert client.post(f"{result.path}what-if/", {"try": "windmill"}).status_code == 404


def test_new_panels_come_with_the_terms_of_the_rider_that_buys_their_power(member, books):
    open_result(member, books["randolph"], year(1, minutes=60), what_ifs=WhatIfs(solar=Solar(kw=6)))
    assert "The contract runs five years." in member.text("//*[@id='best-rate']")
    assert "than now" not in member.text()
