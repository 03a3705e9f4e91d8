import gc
import weakref

import pytest

from estimator.jobs import memory
from estimator.site.celery import app


class Tree:
    """Refers to itself, as what a traceback holds does."""

    def __init__(self):
        self.root = self


@pytest.mark.parametrize(("rise_bytes", "is_freed"), [(300_000_000, True), (1_000_000, False)])
def test_a_worker_tidies_up_only_after_a_job_that_grew_it(monkeypatch, rise_bytes, is_freed):
    held, trees = [100_000_000], []
    monkeypatch.setattr(memory, "_resident_bytes", lambda: held[-1])
    monkeypatch.setattr(memory, "_least_bytes", 0)

    @app.task(name=f"grow by {rise_bytes}", shared=False)
    def grow():
        trees.append(weakref.ref(Tree()))
        held.append(held[-1] + rise_bytes)

    gc.disable()
    try:
        grow.apply()
        assert (trees[0]() is None) == is_freed
    finally:
        gc.enable()
        app.tasks.unregister(grow.name)


def test_a_workers_process_is_replaced_past_400_mb():
    assert app.conf.worker_max_memory_per_child * 1024 == 400_000_000
