"""From the files of one upload to one `Usage`, in four steps: unpack, find the times, give roles, and check."""

from __future__ import annotations

import logging
import traceback
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from estimator.usage.readers import limits
from estimator.usage.readers.checking.meters import check_and_join
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.roles.green_button import series_of_feed
from estimator.usage.readers.roles.pieces import pieces_of
from estimator.usage.readers.roles.table import series_of_tables
from estimator.usage.readers.series import Series
from estimator.usage.readers.times.feeds import TimedFeed, time_feed
from estimator.usage.readers.times.tables import TimedSection, time_tables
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
        usage = _read(files, job)
    except Refusal:
        raise
    except Exception as fault:
        # The fault's message may quote the member's file, so only its kind and place are logged.
        place = "".join(traceback.format_tb(fault.__traceback__))
        logger.error("A usage reader failed with %s\n%s", type(fault).__name__, place)
        raise Unusable(_("We could not make sense of this file.")) from None
    limits.enforce_years(int(usage.start[-1] - usage.start[0]))
    return replace(usage, warnings=tuple(dict.fromkeys((*job.warnings, *usage.warnings))), ledger=tuple(job.ledger))


def _read(files: Sequence[bytes], job: Job) -> Usage:
    opened = unpack(files, job)
    timed = job.for_each_file(_find_times, opened)
    pieces = pieces_of(job.for_each_file(partial(_find_series, of_several=len(timed) > 1), enumerate(timed, 1)), job)
    return check_and_join(pieces, job)


def _find_times(opened: Sheets | Feed, job: Job) -> list[TimedSection] | TimedFeed:
    return time_feed(opened, job) if isinstance(opened, Feed) else time_tables(opened, job)


def _find_series(numbered: tuple[int, list[TimedSection] | TimedFeed], job: Job, *, of_several: bool) -> list[Series]:
    """Among several files, each label says which one it is in."""
    number, timed = numbered
    listed_before = len(job.ledger)
    found = series_of_feed(timed, job) if isinstance(timed, TimedFeed) else series_of_tables(timed, job)
    if not of_several:
        return found

    def placed(label: str) -> str:
        return _("File %(number)d: %(label)s") % {"number": number, "label": label}

    job.ledger[listed_before:] = [
        each.model_copy(update={"label": placed(each.label)}) for each in job.ledger[listed_before:]
    ]
    return [replace(series, channel=replace(series.channel, label=placed(series.channel.label))) for series in found]
