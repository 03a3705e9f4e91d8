"""The made-up co-op's people and readings, and their bills, worked out from made_up_book.yaml without the product.

Every release's files are held to these, so add to them and change nothing.
"""

from calendar import monthrange
from datetime import UTC, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

SLUG = "made-up"
ZONE = ZoneInfo("America/Chicago")
SECRET_KEY = "a-made-up-secret-key-that-guards-nothing"
PASSWORD = "made-up but long enough"
AUTHENTICATOR_KEY = b"a made-up phone app."
API_KEY, REVOKED_API_KEY = "rak_made-up-key", "rak_made-up-revoked-key"


def clock_times(days, minutes):
    """From the start of 2025, through both changes of the clock."""
    first = datetime(2025, 1, 1, tzinfo=ZONE).astimezone(UTC)
    return [(first + timedelta(minutes=step)).astimezone(ZONE) for step in range(0, days * 24 * 60, minutes)]


def home(days=365, minutes=60):
    """1 kW, and 3 kW from 10 p.m. to midnight: 28 kWh a day, of which 4 are in the peak hours of TOU."""
    return [(at, (3 if at.hour >= 22 else 1) * minutes / 60, 0) for at in clock_times(days, minutes)]


def solar():
    """A January of 1 kW, but exporting 2 kW from 10 to 2: 620 kWh delivered and 248 received."""
    return [(at, 0, 2) if 10 <= at.hour < 14 else (at, 1, 0) for at in clock_times(31, 60)]


def shop():
    """A January of 10 kW, with a quarter-hour of 90 kW on New Year's Day and one of 50 on a Wednesday: 7,470 kWh."""
    peaks_kw = {(1, 14, 0): 90, (15, 14, 0): 50}
    return [(at, peaks_kw.get((at.day, at.hour, at.minute), 10) / 4, 0) for at in clock_times(31, 15)]


READINGS = {"home": home, "solar": solar, "shop": shop}


def usage_csv(readings):
    rows = (f"{at.isoformat()},{delivered},{received}\n" for at, delivered, received in readings)
    return "start,delivered kwh,received kwh\n" + "".join(rows)


DAYS = [monthrange(2025, month)[1] for month in range(1, 13)]
HOME_KWH = [28 * days + {3: -1, 11: 1}.get(month, 0) for month, days in enumerate(DAYS, 1)]
"""The clock skips an hour in March, and repeats one in November."""
TYPED_KWH, TYPED_KW = 500, 7


def _home_bill(kwh, energy_cents):
    """$20, the energy, 1¢ a kWh of adjustment, and 5% of tax."""
    before_tax = Decimal(2000 + energy_cents + kwh) / 100
    return (before_tax * Decimal("1.05")).quantize(Decimal("0.01"), ROUND_HALF_UP)


ON_HOME = [_home_bill(kwh, 10 * kwh) for kwh in HOME_KWH]
ON_TOU = [_home_bill(kwh, 30 * 4 * days + 5 * (kwh - 4 * days)) for kwh, days in zip(HOME_KWH, DAYS, strict=True)]
ON_DRAFT = [_home_bill(kwh, 13 * kwh) for kwh in HOME_KWH]
TYPED_ON_HOME = [_home_bill(TYPED_KWH, 10 * TYPED_KWH)] * 12


class January(NamedTuple):
    total: str
    usage: str
    schedule: str
    riders: tuple = ()
    answers: dict = {}
    lights: dict = {}
    as_of: str = "2026-02-02"


def _business(**answers):
    return {"class": "commercial", **answers}


JANUARIES = {
    # 868 kWh. 20 + 86.80 + 8.68 of adjustment = 115.48, and 5.77 of tax.
    "today's version": January("121.25", "home", "HOME"),
    # 20 + 78.12 + 4.34 = 102.46, and 5.12.
    "a past version": January("107.58", "home", "HOME", as_of="2024-06-01"),
    # 20 + 104.16 - 2.17 = 121.99, and 6.10. The draft that would have started by then prices nothing.
    "a future version": January("128.09", "home", "HOME", as_of="2090-06-01"),
    # 20 + 124 x 0.30 + 403 x 0.05 + 341 x 0.03 + 8.68 = 96.26, and 4.81.
    "a rider's own hours": January("101.07", "home", "TOU", ("EV",), {"has_ev": "yes"}),
    # 30 + 86.80 - 4 + 2 blocks x 3 + 2 lights x 9 + (868 + 80) x 0.01 = 146.28, and 7.31.
    "riders and lights": January(
        "153.59",
        "home",
        "HOME",
        ("WH", "GREEN"),
        {"phase": "three", "electric_water_heater": "yes", "green_blocks": "1"},
        {"LIGHT:LED": "2"},
    ),
    # 620 - 248 = 372 kWh. 20 + 37.20 + 3.72 = 60.92, and 3.05.
    "net metering": January("63.97", "solar", "HOME", ("NM",), {"generator_kw": "3"}),
    # 20 + 62 + 6.20 = 88.20, and 4.41, less 248 x 0.04.
    "net billing": January("82.69", "solar", "HOME", ("NB",), {"generator_kw": "3"}),
    # The same, less 248 x 0.06.
    "sell-all": January("77.73", "solar", "HOME", ("SELL",), {"generator_kw": "3", "generator_meter": "yes"}),
    # A business also pays 74.70 of adjustment, and 2 for storms that is not taxed.
    # 90 kW x 90 / 75 = 108 kW. 31 + 864 + 5,400 x 0.08 + 2,070 x 0.06 - 28.40 + 74.70 = 1,497.50, and 74.88.
    "power factor and a discount": January(
        "1574.38", "shop", "GS", answers=_business(power_factor="75", primary="member_owned")
    ),
    # 31 + 200 x 8 + 7,470 x 0.08 + 74.70 = 2,303.30, and 115.17.
    "contract demand": January("2420.47", "shop", "GS", answers=_business(contract_kw="200")),
    # 5,000 + 74.70, and 253.74.
    "a minimum": January("5330.44", "shop", "GS", answers=_business(transformer_kva="5000")),
    # 31 + 720 + 4,500 x 0.08 + 2,970 x 0.06 + 74.70 = 1,363.90, and 68.20, less 90 kW x 2 and 1,000 x 0.08 x 4.
    "payments on answers": January(
        "934.10",
        "shop",
        "GS",
        ("STANDBY",),
        _business(standby_generator_kw="150", load_drop_kw="120", dispatch_kwh="1000", diesel_price="4"),
    ),
    # 22 working days have 1,330 peak kWh. The highest clock hours are 20 kW, and 30 on the holiday. Half of all kWh are
    # in the first block. 50 + 20 x 12 + 10 x 3 + 665 x (0.12 + 0.10) + 3,070 x (0.06 + 0.04) + 74.70 = 848, and 42.40.
    "seasons, holidays and shared blocks": January("892.40", "shop", "GS-TOU", answers=_business()),
    # 900 x 7,470 / 9,000 = 747 is less than 620 + 437. 747 + 25 + 40 x 2 + 74.70 = 926.70, and 46.34.
    "alternatives": January(
        "975.04",
        "shop",
        "FIELD",
        answers=_business(sports_field="yes", project_investment="1000", connected_lighting_kw="40"),
    ),
}
JANUARY_TOTALS = {name: january.total for name, january in JANUARIES.items()}
