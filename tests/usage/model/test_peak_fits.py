import gzip
import json

import numpy as np
import pandas as pd
import pytest

from estimator.usage.model.bundling import bundle_text, make_bundle
from estimator.usage.model.figures import LoadModel
from estimator.usage.model.fitting import fit
from estimator.usage.model.peak_fits import Site, fit_factor, fit_height
from estimator.usage.model.samples import take_sample
from tariffs.engine.refusal import Refusal
from tests.loads import year
from tests.usage.histories import ZONE, demand, months, year_of


def with_appliance(hourly_kw, added_kw):
    """Each hour's first quarter is `added_kw` above the hour's mean."""
    return year(lambda clock: hourly_kw + np.where(clock.minute == 0, added_kw, -added_kw / 3))


def busy_at_noon(mean_kw, height):
    """One hour a day is `height` times the mean."""
    return year(lambda clock: mean_kw * np.where(clock.hour == 12, height, (24 - height) / 23), minutes=60)


def site(source, usage):
    return Site(source, take_sample(usage, ZONE))


def test_a_coops_fit_learns_a_step_that_depends_on_size():
    model = fit((with_appliance(kw, 3 + kw / 10) for kw in range(3, 13)), ZONE)[0]
    assert demand(year_of(year(2, minutes=60), model=model))[0] == pytest.approx(2 + 3 + 0.2, abs=0.02)
    assert demand(year_of(year(40, minutes=60), model=model))[0] == pytest.approx(40 + 3 + 4, abs=0.05)


def test_many_meters_from_one_source_have_one_vote():
    apartments = [site("apartments", with_appliance(5, 3))] * 10
    step = fit_factor([*apartments, site("house", with_appliance(5, 1))], 15).step
    assert 5 * step.share + step.kw == pytest.approx(2, abs=0.01)
    assert step.doubt > 0.5


def test_a_step_never_falls_with_size():
    step = fit_factor([site("small", with_appliance(3, 3)), site("large", with_appliance(9, 1))], 15).step
    assert (step.share, step.kw) == (0, 2)


def test_the_height_of_peaks_falls_with_size_and_stops_at_the_largest_meter():
    # 8 times the mean at 1 kW, and half as many times for each sixteenfold of size.
    height = fit_height([site("a", busy_at_noon(16, 4)), site("b", busy_at_noon(256, 2))])[0]
    assert height.at(np.array([1, 16, 256, 4096])) == pytest.approx([8, 4, 2, 2], rel=0.01)


def write(path, usage):
    starts = pd.to_datetime(usage.start, unit="m", utc=True).tz_convert(ZONE)
    rows = zip(starts.map(pd.Timestamp.isoformat), usage.delivered_ukwh / 1e6, strict=True)
    data = ("start,kwh\n" + "".join(f"{start},{kwh:.4f}\n" for start, kwh in rows)).encode()
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(gzip.compress(data, 1) if path.suffix == ".gz" else data)


def test_the_bundle_takes_its_steps_and_heights_from_the_listed_meters(tmp_path):
    for size in range(1, 6):
        write(tmp_path / f"homes/survey_{size}.csv", busy_at_noon(size, 3))
    write(tmp_path / "shapes/res_a.csv", busy_at_noon(1, 3))
    for name in ("office", "retailstore", "fullservicerest", "supermarket", "primaryschool", "warehouse"):
        write(tmp_path / f"shapes/com_{name}.csv", busy_at_noon(50, 5))
    write(tmp_path / "metered/house.csv.gz", with_appliance(4, 3))
    write(tmp_path / "metered/shop.csv", with_appliance(100, 3))
    index = tmp_path / "metered/sites.json"
    house = {"file": "house.csv.gz", "kind": "homes"}
    write(tmp_path / "metered/mill.csv", year(400, minutes=60))
    index.write_text(json.dumps([house, *({"file": name, "kind": "businesses"} for name in ("shop.csv", "mill.csv"))]))

    model = LoadModel.model_validate_json(bundle_text(make_bundle(tmp_path)[0]))
    assert demand(year_of(year(4, minutes=60), model=model))[0] == pytest.approx(7, abs=0.02)
    # The real businesses are flat, whatever the simulated ones do.
    business = year_of(months([74_400] * 12), model=model, class_="commercial")
    assert demand(business)[0] == pytest.approx(103, abs=0.5)

    index.write_text(json.dumps([house]))
    with pytest.raises(Refusal, match="need homes and businesses"):
        make_bundle(tmp_path)
    index.write_text("[{}]")
    with pytest.raises(Refusal, match=r"sites\.json must be"):
        make_bundle(tmp_path)
