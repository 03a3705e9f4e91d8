"""What Celery runs. A job's message holds its id and nothing else."""

from celery import shared_task

from estimator.accounts.importing.jobs import watch_drop_folders
from estimator.estimates import run_estimate
from estimator.jobs.pulse import SWEEP, leave_pulse
from estimator.jobs.sweeping import requeue_dropped
from estimator.retention import delete_expired
from estimator.uploads import delete_abandoned_files, run_upload


@shared_task
def read_upload(*, job_id: int) -> None:
    run_upload(job_id)


@shared_task
def price_estimate(*, job_id: int) -> None:
    run_estimate(job_id)


@shared_task
def sweep() -> None:
    requeue_dropped()
    delete_abandoned_files()
    delete_expired()
    watch_drop_folders()
    leave_pulse(SWEEP)
