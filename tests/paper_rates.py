"""Short ways to write a made-up rate book. It has no tax unless a test gives it one."""

from tariffs.engine.book import Book
from tariffs.formats.yaml_book import standard_questions

QUESTIONS = [
    *standard_questions(),
    {"key": "in_town", "text": "Are you inside the town limits?", "noun": "service in town"},
    {"key": "round_up", "text": "Do you round up your bill?", "noun": "rounding up"},
]


def charge(per, price, **more):
    return {"label": per, "source": "Rate", "per": per, "blocks": [{"price": price}], **more}


def rate(*charges, **more):
    return {"code": "R", "name": "Homes", "offer": "standard", "starts": "2020-01-01", "charges": charges, **more}


def adjustment(code, figures, **more):
    """`figures` is one figure, or a figure for each start date."""
    dated = figures if isinstance(figures, dict) else {"2020-01-01": figures}
    unit = "percent" if more.get("per") == "bill" else "cents"
    factors = [{"starts": day, unit: figure} for day, figure in dated.items()]
    return {"code": code, "name": code, "source": "Rider", "factors": factors, **more}


def paper_book(*tariffs, **more):
    names = {"slug": "paper", "name": "Paper", "time_zone": "America/New_York"}
    return Book.model_validate({**names, "questions": QUESTIONS, "tariffs": tariffs, **more})
