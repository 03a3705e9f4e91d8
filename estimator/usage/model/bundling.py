"""Makes the bundled model from a folder of public data."""

from __future__ import annotations

import gzip
import json
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel, TypeAdapter, ValidationError

from estimator.usage.model.assumptions import BUSINESS_SPREAD, FIVE_MINUTE_STEP, METERED_DEMAND_SKEW, kind_of
from estimator.usage.model.figures import Factor, Factors, Kind, LoadModel
from estimator.usage.model.fitting import Report, fit
from estimator.usage.model.peak_fits import Site, fit_factor, fit_height, has_runs
from estimator.usage.model.samples import take_sample
from estimator.usage.model.short_peaks import RUN_MINUTES
from estimator.usage.readers import read_usage
from estimator.usage.usage import Usage
from tariffs.engine.answers import Answers
from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal

TIME_ZONE = "America/New_York"
"""The files are in clock time, and all their places change their clocks on the same days."""
LATITUDE = 35.5
MEASURED_HOMES = "homes/*.csv"
LOCAL_HOMES = "shapes/res_*.csv"
_SITES = "metered/sites.json"
_MOST_FROM_ONE_PLACE = 3
_BUILDINGS: dict[Kind, str] = {
    "business": "shapes/com_*.csv",
    "office": "shapes/com_*office.csv",
    "shop": "shapes/com_*retailstore.csv",
    "restaurant": "shapes/com_*fullservicerest.csv",
    "grocery": "shapes/com_*supermarket.csv",
    "school": "shapes/com_*primaryschool.csv",
    "warehouse": "shapes/com_*warehouse.csv",
}
_HOMES_CREDIT = (
    "Hours and peaks: 45 homes of NEEA's Residential Building Stock Assessment (Pacific Northwest), 12 of CityLearn"
    " (Fontana, California; measured by EPRI), 3 apartments of UMass Smart* and 3 houses published by their owners or"
    " researchers. Short peaks: 10 such apartments, 5 such houses and 5 businesses. Usual winter and summer: NREL"
    " ResStock (Virginia) and NREL OCHRE (Greensboro weather), both simulated."
)
_BUILDINGS_CREDIT = (
    "Hours: US Department of Energy commercial reference buildings for Atlanta, as published in NREL's REopt. Height of"
    " peaks: Building Data Genome 2, OpenEI's commercial buildings and California's Proposition 39 schools."
)


class _Listing(BaseModel):
    file: str
    kind: Literal["homes", "businesses"]
    place: str = ""
    solar: bool = False
    answers: dict[str, str] = {}


class PublicMeter(NamedTuple):
    source: str
    """The first word of its file's name."""
    place: str
    """Empty where it is not known."""
    is_home: bool
    has_solar: bool
    answers: dict[str, str]
    usage: Usage


def make_bundle(folder: Path) -> tuple[LoadModel, Report]:
    """The report is that of the homes."""
    return fit_bundle(folder, [*read_hourly_homes(folder), *read_listed_meters(folder)])


def fit_bundle(folder: Path, meters: Sequence[PublicMeter]) -> tuple[LoadModel, Report]:
    """From these real meters, and the simulations in the folder."""
    homes = [meter for meter in meters if meter.is_home]
    businesses = [meter for meter in meters if not meter.is_home]
    without_solar = [meter for meter in businesses if not meter.has_solar]
    fine_homes = [site for site in _sites(homes) if has_runs(site.sample, 15)]
    fine_businesses = [site for site in _sites(businesses) if has_runs(site.sample, 15)]
    height_sites = _sites(without_solar)
    if not fine_homes or not fine_businesses or not height_sites:
        raise Refusal(_("The bundled figures need homes and businesses with nine whole months of 15-minute readings."))
    home_factors, business_factors = _factors(fine_homes, fine_businesses)
    model = LoadModel(profiles={}, home_factors=home_factors, business_factors=business_factors, latitude=LATITUDE)

    local = read_all(folder, LOCAL_HOMES)
    fitted, report = fit(homes_to_shape(homes), TIME_ZONE, base=model, credit=_HOMES_CREDIT, local_usages=local)
    profiles = {"home": fitted.profiles["home"]}

    height, edge = fit_height(height_sites)
    metered_spread = BUSINESS_SPREAD.model_copy(update={"demand": edge, "demand_skew": METERED_DEMAND_SKEW})
    metered_kinds = {"business", *(kind_of(Answers({}, meter.answers)) for meter in without_solar)}
    for kind, pattern in _BUILDINGS.items():
        buildings = read_all(folder, pattern)
        fitted = fit(buildings, TIME_ZONE, kind=kind, base=model, credit=_BUILDINGS_CREDIT, basis="simulated")[0]
        spread = metered_spread if kind in metered_kinds else BUSINESS_SPREAD
        profiles[kind] = fitted.profiles[kind].model_copy(update={"height": height, "spread": spread})
    report = report.model_copy(update={"factors": {"fifteen": home_factors.fifteen, "thirty": home_factors.thirty}})
    return model.model_copy(update={"profiles": profiles}), report


def homes_to_shape(meters: Sequence[PublicMeter]) -> list[Usage]:
    """Solar panels hide a home's hours. Many apartments at one place would bend the seasons of houses, so few count."""
    taken: Counter[str] = Counter()
    usages = []
    for meter in meters:
        if meter.is_home and not meter.has_solar:
            taken[meter.place] += 1
            if not meter.place or taken[meter.place] <= _MOST_FROM_ONE_PLACE:
                usages.append(meter.usage)
    return usages


def _sites(meters: Sequence[PublicMeter]) -> list[Site]:
    return [Site(meter.source, sample) for meter in meters if (sample := take_sample(meter.usage, TIME_ZONE))]


def _factors(homes: Sequence[Site], businesses: Sequence[Site]) -> tuple[Factors, Factors]:
    """Of homes and of businesses. Homes show what a small business adds, and businesses what a very large home does."""
    of_homes, of_businesses = {}, {}
    for run in ("fifteen", "thirty"):
        of_businesses[run] = fit_factor(businesses, RUN_MINUTES[run], others=homes)
        figures = fit_factor(homes, RUN_MINUTES[run]).model_dump()
        figures["step"]["least_share"] = of_businesses[run].model_dump()["step"]["share"]
        of_homes[run] = Factor.model_validate(figures)
    home_factors = Factors(five=_five_minutes(of_homes["fifteen"]), **of_homes)
    business_factors = Factors(five=_five_minutes(of_businesses["fifteen"]), **of_businesses)
    return home_factors, business_factors


def _five_minutes(fifteen: Factor) -> Factor:
    figures = fifteen.model_dump()
    for name in ("low", "best", "high"):
        figures[name] = round(1 + (figures[name] - 1) * FIVE_MINUTE_STEP, 2)
    for name in ("share", "kw", "least_share"):
        figures["step"][name] = round(figures["step"][name] * FIVE_MINUTE_STEP, 3)
    return Factor.model_validate(figures)


def read_hourly_homes(folder: Path) -> list[PublicMeter]:
    return [
        PublicMeter(_source(path), place="", is_home=True, has_solar=False, answers={}, usage=_read(path))
        for path in _paths(folder, MEASURED_HOMES)
    ]


def read_listed_meters(folder: Path) -> list[PublicMeter]:
    (index,) = _paths(folder, _SITES)
    try:
        listings = TypeAdapter(list[_Listing]).validate_json(index.read_bytes())
    except ValidationError:
        message = _("%(file)s must be a JSON list that gives each site's file, and its kind: homes or businesses.")
        raise Refusal(message % {"file": index}) from None
    meters = []
    for listing in listings:
        path = index.parent / listing.file
        is_home = listing.kind == "homes"
        meters.append(PublicMeter(_source(path), listing.place, is_home, listing.solar, listing.answers, _read(path)))
    return meters


def read_all(folder: Path, pattern: str) -> list[Usage]:
    return [_read(path) for path in _paths(folder, pattern)]


def _paths(folder: Path, pattern: str) -> list[Path]:
    paths = sorted(folder.glob(pattern))
    if not paths:
        raise Refusal(_("There are no files named %(pattern)s.") % {"pattern": folder / pattern})
    return paths


def _read(path: Path) -> Usage:
    data = path.read_bytes()
    return read_usage([gzip.decompress(data) if path.suffix == ".gz" else data], TIME_ZONE)


def _source(path: Path) -> str:
    return re.split(r"[_.]", path.name)[0]


def bundle_text(model: LoadModel) -> str:
    """JSON with each list of figures, and each innermost object, on one line."""
    text = json.dumps(model.model_dump(exclude_none=True), indent=1)
    text = re.sub(r"\[[^\[\]]*\]", lambda found: re.sub(r"\s", "", found[0]), text)
    return re.sub(r"\{[^{}\[]*\}", lambda found: json.dumps(json.loads(found[0])), text) + "\n"
