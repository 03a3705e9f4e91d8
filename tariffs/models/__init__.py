"""The editable rate book. The models mirror the engine's types field for field; tariffs.store converts between them."""

from tariffs.models.charge import Block, Charge, Item
from tariffs.models.clauses import (
    AdjustmentCondition,
    ChargeCondition,
    Condition,
    Note,
    NoteCondition,
    Rule,
    RuleCondition,
    Term,
    TermCondition,
)
from tariffs.models.coop import Adjustment, BundledBook, Coop, Entry, Factor
from tariffs.models.events import Event, EventProgram
from tariffs.models.history import Change
from tariffs.models.hours import Demand, Holiday, Period, Season, Window
from tariffs.models.logo import Logo
from tariffs.models.question import Choice, Question
from tariffs.models.real_bill import RealBill, RealBillAnswer, RealBillPeriod
from tariffs.models.row import Row
from tariffs.models.staff import StaffMember
from tariffs.models.tariff import Status, Tariff, Version

__all__ = [
    "Adjustment",
    "AdjustmentCondition",
    "Block",
    "BundledBook",
    "Change",
    "Charge",
    "ChargeCondition",
    "Choice",
    "Condition",
    "Coop",
    "Demand",
    "Entry",
    "Event",
    "EventProgram",
    "Factor",
    "Holiday",
    "Item",
    "Logo",
    "Note",
    "NoteCondition",
    "Period",
    "Question",
    "RealBill",
    "RealBillAnswer",
    "RealBillPeriod",
    "Row",
    "Rule",
    "RuleCondition",
    "Season",
    "StaffMember",
    "Status",
    "Tariff",
    "Term",
    "TermCondition",
    "Version",
    "Window",
]
