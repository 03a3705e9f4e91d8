"""From the files of one upload to one `Usage`, in four steps: unpack, find the times, give roles, and check."""

from __future__ import annotations

import logging
import traceback
from collections.abc import Mapping, Sequence
from dataclasses import replace

from estimator.usage.readers import limits
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.roles.green_button import read_green_button
from estimator.usage.readers.roles.meters import one_meter
from estimator.usage.readers.roles.table import read_tables
from estimator.usage.readers.series import Series
from estimator.usage.readers.unpacking.files import Feed, Sheets, unpack
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal

logger = logging.getLogger(__name__)


def read_usage(files: Sequence[bytes], time_zone: str, choices: Mapping[str, str] | None = None) -> Usage:
    """Later files are the newer uploads. `choices` answers any `Ambiguity` raised before. Raises only `Refusal`."""
    limits.enforce(len(files), limits.MAX_FILES, _("files at once"))
    megabytes = sum(map(len, files)) / limits.MEGABYTE
    limits.enforce(megabytes, limits.MAX_UPLOAD_BYTES // limits.MEGABYTE, _("MB in upload size"))
    job = Job(time_zone, {key: str(answer) for key, answer in (choices or {}).items() if answer})
    try:
        usage = one_meter(job.for_each_file(_series_of, unpack(files, job)), job)
    except Refusal:
        raise
    except Exception as fault:
        # The fault's message may quote the member's file, so only its kind and place are logged.
        place = "".join(traceback.format_tb(fault.__traceback__))
        logger.error("A usage reader failed with %s\n%s", type(fault).__name__, place)
        raise Unusable(_("We could not make sense of this file.")) from None
    limits.enforce_years(int(usage.start[-1] - usage.start[0]))
    return replace(usage, warnings=tuple(dict.fromkeys((*job.warnings, *usage.warnings))), ledger=tuple(job.ledger))


def _series_of(opened: Sheets | Feed, job: Job) -> list[Series]:
    return read_green_button(opened.root, opened.lifted, job) if isinstance(opened, Feed) else read_tables(opened, job)
