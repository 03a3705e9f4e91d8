"""Files of rates that hold, or stand for, too much."""

import json

import pytest
import yaml

from tariffs.engine.refusal import Refusal
from tariffs.formats import plain_yaml
from tariffs.formats.urdb import read_records
from tariffs.formats.yaml_book import read_book


@pytest.mark.parametrize("text", ["[" + "1," * 100 + "]", "- []\n" * 100, "- &a 1\n" + "- *a\n" * 100])
def test_too_many_values_are_refused_before_any_is_built(text, monkeypatch):
    monkeypatch.setattr(plain_yaml, "MOST_VALUES", 100)
    monkeypatch.setattr(yaml, "compose", lambda *given, **options: pytest.fail("It was built"))
    with pytest.raises(Refusal, match="at most 100 values"):
        read_book(text.encode())


def test_aliases_of_aliases_are_counted_as_written_out(monkeypatch):
    monkeypatch.setattr(plain_yaml, "MOST_VALUES", 1000)
    text = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12))
    with pytest.raises(Refusal, match="at most 1,000 values"):
        read_book(text.encode())


@pytest.mark.parametrize("use", ["*a", "{*a : 1}"])
def test_aliases_of_a_long_text_are_counted_as_written_out(use):
    with pytest.raises(Refusal, match=r"aliases written out.*5 MB"):
        read_book(f"[&a {'x' * 100_000}, {f'{use},' * 50}]".encode())


def test_too_much_json_is_refused_part_way():
    with pytest.raises(Refusal, match="at most 200,000 entries"):
        read_records(b"[" + b"1," * 1_000_000 + b"1]")


def test_one_vast_record_is_refused_before_it_is_checked():
    record = {"utility": "Any", "energyratestructure": [["x"] * 20_000]}
    with pytest.raises(Refusal, match="Entry 1 is too large"):
        read_records(json.dumps(record).encode())
