"""The Celery application: `celery -A estimator.site worker`."""

import logging
import os
from typing import Any

from celery import Celery, signals

from estimator.jobs.memory import give_memory_back, note_memory
from estimator.jobs.pulse import WorkerPulse

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "estimator.site.settings")
app = Celery("rate-advisor")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Celery's current application is otherwise known only to the thread that made it.
app.set_default()
app.steps["consumer"].add(WorkerPulse)


@signals.setup_logging.connect
def keep_the_sites_logging(loglevel: int, **_signal: Any) -> None:
    """Celery replaces the log format unless this signal has a receiver. Its --loglevel can still ask for more."""
    root = logging.getLogger()
    root.setLevel(min(root.level, loglevel or root.level))


@signals.celeryd_init.connect
def log_warnings(**_signal: Any) -> None:
    logging.captureWarnings(True)


@signals.task_prerun.connect
def _before_job(**_signal: Any) -> None:
    note_memory()


@signals.task_postrun.connect
def _after_job(**_signal: Any) -> None:
    give_memory_back()
