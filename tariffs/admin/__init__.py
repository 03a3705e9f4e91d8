"""The rate book in Django's admin. Importing a module registers its pages."""

from tariffs.admin import adjustments, coops, events, history, notes, parts, real_bills, staff, tariffs, versions

__all__ = ["adjustments", "coops", "events", "history", "notes", "parts", "real_bills", "staff", "tariffs", "versions"]
