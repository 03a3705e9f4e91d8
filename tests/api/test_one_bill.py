from estimator.models import Upload

BILL = "/coops/piedmont/bill"


def test_kwh_alone_are_priced_on_the_standard_rate_and_nothing_is_stored(program):
    bill = program.post(BILL, {"kwh": 1200, "month": "2025-11", "billed": "170"}).json()
    # 36.00 + 31.88 + 60.89 + 31.88 + 0.57 + 0.96 + 0.48 = 162.66, and 11.39 of tax.
    assert (bill["schedule"], bill["total"], bill["estimated"]) == ("RS", "174.05", False)
    assert (bill["rates_as_of"], bill["difference"]) == ("2025-11-30", "-4.05")
    assert not Upload.objects.exists()


def test_the_reply_names_the_figures_that_would_make_it_exact(program):
    asked = {"kwh": "1200", "month": "2026-07", "schedule": "R/SGS-TOD-E"}
    bill = program.post(BILL, asked).json()
    assert bill["estimated"] and float(bill["low"]) < float(bill["total"]) < float(bill["high"])
    exact = program.post(BILL, asked | {"figures": {bill["figures"][0]["key"]: "100"}}).json()
    assert not exact["estimated"] and exact["low"] == exact["high"]
    assert {"33.69", "54.89"} <= {line["amount"] for line in exact["lines"]}  # 100 at 33.69 cents, 1,100 at 4.99.
    assert "It takes: kwh, kwh:on-peak" in program.post(BILL, asked | {"figures": {"kw": "4"}}).json()["message"]


def test_net_months_may_be_below_zero(program):
    months = {"months": [{"month": "2026-04", "kwh": "-140"}]}
    assert program.post("/coops/piedmont/usage/months", months).status_code == 422
    assert program.post("/coops/piedmont/usage/months", months | {"net": True}).status_code == 201
    assert Upload.objects.get().usage.net_only
