"""Which model mirrors which engine type. Columns and fields are matched by name, so neither is listed twice."""

from __future__ import annotations

from functools import cache

from django.db.models import Field, QuerySet
from pydantic import BaseModel

from tariffs import models
from tariffs.engine import book, charge, condition, events, hours, question, tariff

PART_OF: dict[type[models.Row], type[BaseModel]] = {
    models.Coop: book.Book,
    models.Adjustment: book.Adjustment,
    models.Factor: book.Factor,
    models.AdjustmentCondition: condition.Condition,
    models.Entry: book.Entry,
    models.Question: question.Question,
    models.EventProgram: events.EventProgram,
    models.Event: events.Event,
    models.Choice: question.Choice,
    models.Version: tariff.Tariff,
    models.Demand: tariff.Demand,
    models.Rule: tariff.Rule,
    models.Term: tariff.Term,
    models.Note: tariff.Note,
    models.Item: tariff.Item,
    models.Season: hours.Season,
    models.Window: hours.Window,
    models.Charge: charge.Charge,
    models.Block: charge.Block,
    models.ChargeCondition: condition.Condition,
    models.RuleCondition: condition.Condition,
    models.TermCondition: condition.Condition,
    models.NoteCondition: condition.Condition,
}

# The lists that a part holds: the engine's field, the model of its rows, and their link back to the owner.
LISTS: dict[type[models.Row], list[tuple[str, type[models.Row], str]]] = {
    models.Adjustment: [("factors", models.Factor, "adjustment"), ("when", models.AdjustmentCondition, "owner")],
    models.Question: [("choices", models.Choice, "question")],
    models.EventProgram: [("events", models.Event, "program")],
    models.Version: [
        ("charges", models.Charge, "version"),
        ("items", models.Item, "version"),
        ("rules", models.Rule, "version"),
        ("terms", models.Term, "version"),
        ("notes", models.Note, "version"),
    ],
    models.Charge: [("blocks", models.Block, "charge"), ("when", models.ChargeCondition, "owner")],
    models.Rule: [("any_of", models.RuleCondition, "owner")],
    models.Term: [("when", models.TermCondition, "owner")],
    models.Note: [("when", models.NoteCondition, "owner")],
}
BOOK_LISTS: dict[str, type[models.Row]] = {
    "questions": models.Question,
    "adjustments": models.Adjustment,
    "contents": models.Entry,
    "notes": models.Note,
    "event_programs": models.EventProgram,
}


@cache
def shared_columns(model: type[models.Row]) -> list[Field]:
    """A link among them is to a season or a period, which the engine knows by name."""
    return [column for column in model._meta.fields if column.name in PART_OF[model].model_fields]


def book_rows(model: type[models.Row], coop: models.Coop) -> QuerySet:
    """The co-op's rows that belong to no version."""
    rows: QuerySet = model.objects.of_coop(coop)
    return rows.filter(version=None) if model is models.Note else rows
