"""The rows of a snapshot and their values, in the words of the admin's forms."""

from __future__ import annotations

from datetime import date, time
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Field, Model
from django.utils.formats import date_format, time_format
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _

from tariffs import models
from tariffs.engine.blocks import priced_in_hundredths, unit_of
from tariffs.engine.condition import Condition
from tariffs.engine.words import describe_condition, listed
from tariffs.store.snapshot import Snapshot, told_columns


def subject_name(row: Model) -> str:
    if isinstance(row, models.Coop):
        return _("The co-op's settings")
    if isinstance(row, models.Version):
        return _("Draft of %(version)s") % {"version": row} if row.is_draft else str(row)
    kind = models.StaffMember._meta.verbose_name if isinstance(row, User) else row._meta.verbose_name
    return f"{capfirst(kind)} “{Truncator(str(row)).chars(80)}”"


def label_of(row: Model, snapshot: Snapshot) -> str:
    if isinstance(row, models.Block):
        blocks = [each for each in snapshot.held_by(row.charge) if isinstance(each, models.Block)]
        return _("block %(number)d") % {"number": blocks.index(row) + 1} if len(blocks) > 1 else ""
    if isinstance(row, models.StaffMember):
        return ""
    if isinstance(row, models.Charge):
        applies = [
            each.name for each in (row.season, row.period) if each and each.name.lower() not in row.label.lower()
        ]
        if when := [
            _condition_words(each, snapshot) for each in snapshot.held_by(row) if isinstance(each, models.Condition)
        ]:
            applies.append(listed(when))
        return f"{row} ({', '.join(applies)})" if applies else str(row)
    if isinstance(row, models.Factor):
        return _("factor from %(day)s") % {"day": date_format(row.starts)}
    if isinstance(row, models.Condition | models.Demand | models.Rule):
        return str(row._meta.verbose_name)
    return f"{row._meta.verbose_name} “{row}”"


def worded_columns(row: Model) -> list[Field]:
    """A link to what holds the row is left out, since its place says that."""
    return [
        column
        for column in told_columns(row)
        if column.name not in ("coop", "tariff", "version", "charge", "owner", "question", "adjustment", "program")
    ]


def description_of(row: Model, snapshot: Snapshot) -> str:
    """All that is not as a blank form would have it, in the row and in the rows that it holds."""
    if isinstance(row, models.Version):
        return row.name
    if isinstance(row, models.Condition):
        return str(capfirst(_condition_words(row, snapshot)))
    filled = [
        f"{column.verbose_name}: {shown(row, column, snapshot)}"
        for column in worded_columns(row)
        if column.name != "position" and column.value_from_object(row) not in (None, "", column.get_default())
    ]
    held = [description_of(each, snapshot) for each in snapshot.held_by(row)]
    return "\n".join(filter(None, [str(capfirst("; ".join(filled))), *held]))


def shown(row: Model, column: Field, snapshot: Snapshot) -> str:
    value = getattr(row, column.name)
    if column.choices and value is not None:
        return str(dict(column.flatchoices).get(value, value))
    if value is not None and column.name == "price":
        return _price(row, snapshot)
    if value and column.name == "logo_digest":
        return _("Picture %(mark)s") % {"mark": value[:6]}
    match value:
        case None:
            return ""
        case bool():
            return _("Yes") if value else _("No")
        case Decimal():
            return f"{value:f}"
        case date():
            return date_format(value)
        case time():
            return time_format(value)
        case tuple():
            return ", ".join(value)
        case dict() | list():
            return _("%(count)d figures") % {"count": len(value)}
    return str(value)


def _price(row: Any, snapshot: Snapshot) -> str:
    figure = f"{row.price:f}"
    is_known = isinstance(row, models.Block) and (not row.charge.answer or row.charge.answer in snapshot.questions)
    counted = unit_of(row.charge, snapshot.questions) if is_known else ""
    if counted == "$":
        return f"{figure}%"
    return f"{figure}¢" if priced_in_hundredths(counted) else f"${figure}"


def _condition_words(row: models.Condition, snapshot: Snapshot) -> str:
    """A draft may hold a condition that makes no sense yet, which is then given as it is stored."""
    try:
        return describe_condition(Condition.model_validate(row, from_attributes=True), snapshot.questions)
    except (KeyError, ValueError):
        return " ".join([row.subject, row.test, *row.values])
