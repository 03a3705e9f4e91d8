import io
import json

import pytest
from django.core.management import call_command


@pytest.fixture
def send(books, tmp_path):
    """Imports a file of readings at a co-op on Eastern time, and gives the report."""

    def send(text, *words):
        path, out = tmp_path / "export.csv", io.StringIO()
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        call_command("import_intervals", path, "--coop", "piedmont", "--json", *words, stdout=out)
        return json.loads(out.getvalue())

    return send
