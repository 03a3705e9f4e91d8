from importlib import import_module
from importlib.machinery import PathFinder

import pytest

from estimator.released.old_paths import MOVED


@pytest.mark.parametrize("old_path", MOVED)
def test_a_module_that_moved_gives_the_same_things_at_its_old_path(old_path):
    old = import_module(old_path)
    for new_path in MOVED[old_path]:
        defined_there = {
            name: thing
            for name, thing in vars(import_module(new_path)).items()
            if getattr(thing, "__module__", "") == new_path and not name.startswith("_")
        }
        assert defined_there
        assert {name: getattr(old, name) for name in defined_there} == defined_there
    package = import_module(old_path.rpartition(".")[0])
    assert PathFinder.find_spec(old_path, package.__path__) is None, "no stub is left behind"


def test_a_module_that_never_was_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("estimator.usage.readers.nothing")
