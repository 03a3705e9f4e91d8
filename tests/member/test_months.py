import pytest

from estimator.models import Estimate, Upload
from estimator.usage.storage import unpack


def stored_kwh():
    return (Upload.objects.get().usage.delivered_ukwh / 1e6).tolist()


def tick(member):
    return {member.page.xpath("//input[starts-with(@name, 'confirm')]/@name")[0]: "on"}


def test_blank_months_are_shown_as_missing(member, months):
    member.submit({months[0]: "1,234", months[2]: "900 kWh"})
    assert stored_kwh() == [1234, 900]
    assert "1 gap in the readings" in member.text()


def test_a_bad_number_is_said_beside_its_box_and_everything_typed_stays(member, months):
    member.submit({months[0]: "1,234", months[1]: "<lots>"})
    assert '"<lots>" is not a number' in member.error(months[1])
    assert (member.value(months[0]), member.value(months[1])) == ("1,234", "<lots>")
    assert not Upload.objects.exists()


def test_an_empty_form_asks_for_one_bill(member, months):
    assert "at least one bill" in member.submit().text("//*[@role='alert']")


def test_a_queried_figure_is_taken_once_it_is_confirmed(member, months):
    assert "dollars" in member.submit({months[0]: "143.27"}).error(months[0])
    assert "dollars" in member.submit().error(months[0])
    member.submit(tick(member))
    assert stored_kwh() == [143.27]


def test_a_confirmation_does_not_cover_figures_changed_since(member, months):
    member.submit({months[0]: "143.27"})
    assert "dollars" in member.submit(tick(member) | {months[1]: "$99"}).error(months[1])


def test_a_pasted_column_fills_the_boxes_for_checking_before_it_is_used(member, months):
    member.submit({"pasted": "kWh\r\n900\r\n1,100\r\n", "order": "newest", months[0]: "700"})
    assert [member.value(name) for name in (months[0], *months[-2:])] == ["700", "1,100", "900"]
    assert not Upload.objects.exists()
    member.submit()
    assert stored_kwh() == [700, 1100, 900]


def test_a_paste_that_cannot_be_placed_stays_in_its_box(member, months):
    member.submit({"pasted": "Jan 1999\t900"})
    assert "could not place" in member.error("pasted")
    assert member.value("pasted").strip() == "Jan 1999\t900"


def test_a_business_is_invited_to_add_kw_to_the_bills_it_typed(member, months):
    member.submit(dict.fromkeys(months[:-1], "9,000"))
    assert "Add the kW" not in member.text()
    member.submit({"answer-class": "commercial"}).follow("Add the kW")
    assert [member.value(name) or "" for name in months] == ["9,000"] * 11 + [""]
    member.submit({name.replace("kwh", "kw"): "40" for name in months[:-1]})
    assert member.value("answer-class") == "commercial"
    assert "Add the kW" not in member.text()


def test_dollars_among_rising_figures_are_called_dollars(member, months):
    member.submit(dict(zip(months, ["$142.10", "1200", "48211"], strict=False)))
    assert "dollars" in member.error(months[0])
    assert "meter reading" in member.error(months[2])


def test_editing_and_starting_again_bring_back_every_box(member, months):
    year, month = map(int, months[3].split("-")[1:])
    row = {"kwh": "1,234.5", "exported_kwh": "0", "kw": "7.5", "first": f"{month:02}/03/{year}"}
    typed = {months[3].replace("kwh", box): text for box, text in row.items()}
    typed |= {months[4]: "900", months[4].replace("kwh", "exported_kwh"): "310", "solar": "in_and_out"}
    questions = member.submit(typed).path
    member.follow("Start again").follow("Type my monthly kWh")
    assert {name: member.value(name) for name in typed} == typed
    member.open(questions).follow("Edit my bills").submit()
    before, after = (bytes(upload.packed) for upload in Upload.objects.order_by("pk"))
    assert unpack(before).start.tolist() == unpack(after).start.tolist()
    assert unpack(after).stated_kw[0] == 7.5


def test_editing_after_a_result_keeps_the_answers(typed_year, months):
    questions = typed_year.path
    member = typed_year.submit({"answer-energy_star": "yes", "schedule": "RS-ES"})
    member.open(questions).follow("Edit my bills").submit({months[0]: "1,100"})
    assert (member.value("answer-energy_star"), member.value("schedule")) == ("yes", "RS-ES")
    assert "12,100 kWh" in member.text()


@pytest.mark.parametrize("negative", ["-140", "−140 kWh", "(140)", "140-", "140 CR"])
def test_net_bills_may_be_negative_low_and_rising(member, months, negative):
    nets = [negative, "12", "90", "300", "500", "700", "900", "1100"]
    member.submit(dict(zip(months, nets, strict=False)) | {"solar": "net"})
    usage = Upload.objects.get().usage
    assert usage.net_only and (usage.delivered_ukwh[0], usage.received_ukwh[0]) == (0, 140_000_000)
    assert member.follow("Edit my bills").value(months[0]) == "-140"


def test_net_bills_that_never_fall_below_zero_need_the_size_of_the_panels(member, months):
    member.submit(dict.fromkeys(months, "400") | {"solar": "net"})
    assert "give its size" in member.submit().error("answer-generator_kw")
    member.submit({"answer-generator_kw": "6"}).submit().wait()
    assert "SRG-NM" in Estimate.objects.get().advice.recommended.riders


def test_figures_at_odds_with_the_solar_answer_are_not_dropped(member, months):
    exported = months[0].replace("kwh", "exported_kwh")
    assert "Only a net figure" in member.submit({months[0]: "-140"}).error(months[0])
    assert "Type 0" in member.submit({months[0]: "900", "solar": "in_and_out"}).error(exported)
    assert "Clear this box" in member.submit({exported: "200", "solar": "no"}).error(exported)


def test_a_pasted_net_keeps_its_minus(member, months):
    member.submit({"pasted": "March -25\nApril\t-1,140", "solar": "net"})
    assert {member.value(name) for name in months} >= {"-25", "-1,140"}


def test_bills_are_edited_from_the_result(result, months):
    member = result.follow("Edit my bills")
    assert [member.value(name) for name in months] == ["1,000"] * 12
    member.submit({months[0]: "1,100"}).submit().wait()
    assert [estimate.advice.usage.delivered_kwh for estimate in Estimate.objects.order_by("pk")] == [12_000, 12_100]


def test_net_bills_are_not_called_use(member, months):
    read = member.submit({months[0]: "-140", months[1]: "800", "solar": "net"}).text("//section[h2='What we read']")
    assert "Net in800 kWh" in read and "Net out140 kWh" in read
    assert "used" not in read.lower() and "sent" not in read.lower()
