"""Small files that stand for vast ones, each given to a command in a fresh process, and large files that are real."""

from __future__ import annotations

import io
import os
import subprocess
import sys
import time
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

import openpyxl
import requests
from openpyxl.styles import Font

from benchmarks.harness import Comparison
from benchmarks.reading import YEAR_DAYS, _duke, _green_button, _load
from tariffs.formats.plain_yaml import MOST_VALUES
from tests.services.servers import CHECKOUT, Site
from tests.services.stack import Stack
from tests.waiting import wait_for

MOST_MB = 600
MOST_SECONDS = 10
MOST_KEPT_MB = 50
_USAGE, _BOOK, _URDB = ("inspect_usage",), ("import_ratebook",), ("import_urdb", "--coop", "piedmont")
_EXCEL = "urn:schemas-microsoft-com:office:spreadsheet"
_START = "/coop/piedmont/"
# A process inherits its parent's peak, so a small one starts the command. The cap spares the machine if a limit fails.
_MEASURE = """
import resource, subprocess, sys
resource.setrlimit(resource.RLIMIT_DATA, (3 << 30, 3 << 30))
subprocess.run(sys.argv[1:], stderr=subprocess.STDOUT)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_maxrss * 1024 / 1e6, used.ru_utime + used.ru_stime)
"""


class _Case(NamedTuple):
    name: str
    command: tuple[str, ...]
    write: Callable[[], bytes | str]
    says: str
    """Part of the right answer."""


def _zipped(*members: bytes | str) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, member in enumerate(members):
            archive.writestr(str(number), member)
    return data.getvalue()


def _tags(count: int, attribute: str = 'a{}=""') -> bytes:
    tag = "<t " + " ".join(map(attribute.format, range(40))) + "/>"
    return _zipped(f"<feed>{tag * count}</feed>")


def _far_cells(rows: int) -> bytes:
    row = '<Row><Cell ss:Index="999"><Data>1</Data></Cell></Row>'
    sheet = f"<Worksheet><Table>{row * rows}</Table></Worksheet>"
    return _zipped(f'<Workbook xmlns="{_EXCEL}" xmlns:ss="{_EXCEL}">{sheet}</Workbook>')


def _wide_looking() -> bytes:
    book, data = openpyxl.Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.append(["start", "kwh"])
    for start, wh in _load(YEAR_DAYS).items():
        sheet.append([str(start), wh / 1000])
    sheet["XFD1"].font = sheet["A1048576"].font = Font(bold=True)
    book.save(data)
    return data.getvalue()


def _book_of(entry: str, count: int) -> str:
    return f"format: 1\ntariffs: [{','.join([entry] * count)}]"


_CASES = [
    _Case("200,000 tags of 40 attributes", _USAGE, lambda: _tags(200_000), "over the limit"),
    _Case("As many such tags as are parsed", _USAGE, lambda: _tags(37_000), "no readings"),
    _Case("200,000 tags of 40 namespaces", _USAGE, lambda: _tags(200_000, 'xmlns:a{}="b"'), "over the limit"),
    _Case("A million rows with a cell at 999", _USAGE, lambda: _far_cells(1_000_000), "over the limit"),
    _Case("As many such rows as are parsed", _USAGE, lambda: _far_cells(499_000), "over the limit"),
    _Case("HTML, 1.6 million rows", _USAGE, lambda: "<table>" + "<tr><td>1<td>1" * 1_600_000, "over the limit"),
    _Case("A 5 MB YAML list of ones", _BOOK, lambda: "[" + "1," * 2_499_000 + "1]", "at most"),
    _Case("As many empty schedules as are parsed", _BOOK, lambda: _book_of("{}", MOST_VALUES - 9), "required"),
    _Case("A 5 MB JSON list of ones", _URDB, lambda: "[" + "1," * 2_499_000 + "1]", "at most"),
    _Case("A year in .xlsx, formatted to its edges", _USAGE, _wide_looking, "15 min"),
    _Case("Ten years of XML", _USAGE, lambda: _green_button(_load(10 * YEAR_DAYS)), "15 min"),
]


def _within_target(name: str, peak_mb: float, cpu_seconds: float) -> Iterator[Comparison]:
    yield Comparison(f"{name}: memory", peak_mb, "target", MOST_MB, 1, "MB")
    yield Comparison(f"{name}: CPU", cpu_seconds, "target", MOST_SECONDS, 1, "s")


def _by_command(site: Site, case: _Case) -> Iterator[Comparison]:
    path, content = site.folder / "input", case.write()
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    command = [sys.executable, "-c", _MEASURE, sys.executable, CHECKOUT / "manage.py", *case.command, path]
    output = subprocess.run(command, capture_output=True, text=True, check=True, **site.options).stdout
    answer, _, figures = output.strip().rpartition("\n")
    if case.says not in answer:
        raise AssertionError(f"{case.name} gave: {answer[-500:]}")
    yield from _within_target(case.name, *map(float, figures.split()))


def _family(pid: int) -> list[int]:
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return [pid, *map(int, children)]


def _most_mb(pid: int, field: str) -> float:
    """Of a process and its children, the one that holds most."""
    lines = [line for member in _family(pid) for line in Path(f"/proc/{member}/status").read_text().splitlines()]
    return max(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


def _cpu_seconds(pid: int) -> float:
    stats = [Path(f"/proc/{member}/stat").read_text().rpartition(")")[2].split() for member in _family(pid)]
    return sum(int(fields[11]) + int(fields[12]) for fields in stats) / os.sysconf("SC_CLK_TCK")


def _upload(url: str, content: bytes) -> None:
    sent = requests.post(url + _START, files={"usage": content}, headers={"Sec-Fetch-Site": "same-origin"})
    sent.raise_for_status()
    wait_for(lambda: "data-progress" not in requests.get(sent.url).text, "the upload to be read")


def _huge_upload(name: str, url: str, pid: int) -> Iterator[Comparison]:
    """The server's figures, from its start."""
    headers = {"Sec-Fetch-Site": "same-origin", "Content-Type": "multipart/form-data; boundary=b"}
    with TemporaryFile() as file:
        file.truncate(1_500_000_000)
        answer = requests.post(url + _START, file, headers=headers)
        sent_mb = file.tell() / 1e6
    if "limit of 100 MB" not in answer.text:
        raise AssertionError(f"{name} answered {answer.status_code}")
    yield from _within_target(f"A 1.5 GB upload to {name}", _most_mb(pid, "VmHWM"), _cpu_seconds(pid))
    yield Comparison(f"A 1.5 GB upload to {name}: sent", sent_mb, "the limit", 100, 1, "MB")


def _kept(name: str, url: str, pid: int) -> Iterator[Comparison]:
    small = _green_button(_load(2))
    _upload(url, small)
    before = _most_mb(pid, "VmRSS")
    for content in (_tags(37_000), _far_cells(499_000), _zipped(_duke(_load(10 * YEAR_DAYS))), small):
        _upload(url, content)
    time.sleep(2)  # A worker tidies up after it has stored its result.
    yield Comparison(f"Memory kept by {name}", _most_mb(pid, "VmRSS") - before, "target", MOST_KEPT_MB, 1, "MB")


def run() -> Iterator[Comparison]:
    with TemporaryDirectory() as folder, Site(Path(folder)) as site:
        site.run("setup").check_returncode()
        for case in _CASES:
            yield from _by_command(site, case)
        server = site.serve()
        yield from _huge_upload("serve", server.url, server.process.pid)
        yield from _kept("serve", server.url, server.process.pid)
    with TemporaryDirectory() as folder, Stack(Path(folder)) as stack:
        stack.start()
        yield from _huge_upload("gunicorn", stack.url, stack.web.process.pid)
        yield from _kept("a Celery worker", stack.url, stack.members.process.pid)
