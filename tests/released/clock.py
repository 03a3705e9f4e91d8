"""Stored rows expire, so sites here are written and opened on days of their own, whatever the real date is.

Run as a module, this is `manage.py` on the day after the writing.
"""

from datetime import UTC, datetime, timedelta

from django.utils import timezone

from estimator.site.console import main

WRITTEN_AT = datetime(2026, 2, 2, 18, tzinfo=UTC)


def start_clock_at(moment):
    """Before Django is set up, since the defaults of fields keep the function that they were given."""
    behind = datetime.now(UTC) - moment

    def now():
        return datetime.now(UTC) - behind

    timezone.now = now


if __name__ == "__main__":
    start_clock_at(WRITTEN_AT + timedelta(days=1))
    main()
