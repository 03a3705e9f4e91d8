"""Made-up rate books with round prices and no tax, so that a year can be worked out in a comment."""

import json

from tariffs.formats.yaml_book import read_book

AFTERNOONS = {"windows": [{"period": "Peak", "start": "12:00", "end": "18:00"}], "other_hours": "Rest"}


def price(per, dollars_or_cents, **more):
    return {"label": f"Per {per}", "source": "Rates", "per": per, "blocks": [{"price": dollars_or_cents}], **more}


def schedule(code, *charges, **more):
    return {"code": code, "name": f"Plan {code}", "starts": "2026-07-01", "charges": list(charges), **more}


def rider(code, *charges, **more):
    return schedule(code, *charges, kind="rider", **{"name": f"Rider {code}", **more})


def flat(code="FLAT", cents=10, **more):
    """$876 a year on a steady kW, at 10¢."""
    return schedule(code, price("kwh", cents), **{"offer": "standard", **more})


def timed(peak=15, rest=5, code="TIMED", **more):
    """A quarter of a steady load is on peak: $657 a year on one kW, at 15¢ and 5¢."""
    charges = price("kwh", peak, period="Peak"), price("kwh", rest, period="Rest")
    return schedule(code, *charges, **{"hours": AFTERNOONS, **more})


def paper_text(*tariffs, **more):
    fields = {"format": 1, "slug": "paper", "name": "Paper", "time_zone": "America/New_York", "tariffs": tariffs}
    return json.dumps(fields | more).encode()


def paper(*tariffs, **more):
    return read_book(paper_text(*tariffs, **more))
