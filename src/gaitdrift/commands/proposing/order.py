"""The order of each subject's recordings: the times that the files state, or else the line that would supply it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from gaitdrift.engine.dataset import Reading
from gaitdrift.errors import InputError
from gaitdrift.io.formats.cells import is_clock
from gaitdrift.io.formats.encoding import encoding_of
from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.formats.table import ArrayTable, Hints
from gaitdrift.io.readers.columns import time_column
from gaitdrift.io.readers.names import key_of
from gaitdrift.io.readers.session import DATE, starts_in, with_plain_date
from gaitdrift.io.recording import Recording

_HEADER_CHARACTERS, _HEADER_LINES = 20_000, 100
# A file's time of export, download or calibration says nothing of when the subject walked.
_STATES_A_START = re.compile(
    r"((recording|recorded|measurement|capture|trial|test)(on|at)?)?(start(ed)?)?(date(and)?time|date|time(stamp)?)?"
    r"|datum|uhrzeit|startzeit"
)
_TIME_OF_DAY = re.compile(r"(?<![\d:])\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?", re.IGNORECASE)


def _in_header(path: Path) -> str:
    """From lines such as `TIME_STAMP 2024-03-01, 10:30:00`, or `Start Date 3/1/2024` and `Start Time 10:30:00`."""
    with path.open(encoding=encoding_of(path, None)[0], errors="replace") as file:
        lines = file.read(_HEADER_CHARACTERS).splitlines()[:_HEADER_LINES]
    date = time = ""
    for line in map(with_plain_date, lines):
        label = key_of(re.split(r"\d", line, maxsplit=1)[0])
        if label and _STATES_A_START.fullmatch(label):
            date = date or (found[0] if (found := DATE.search(line)) else "")
            time = time or (found[0] if (found := _TIME_OF_DAY.search(line)) else "")
    return f"{date} {time}" if date and time else ""


def stated_start(path: Path) -> str:
    """The date and time of a file's first row, or else those in its header, or "". Never the file system's."""
    with suppress(InputError):
        table = read_table(path)
        if (column := time_column(table)) is not None:
            first = table.first_cells(column)[0].strip()
            if is_clock(first) and DATE.match(first):
                return first
    with suppress(InputError, OSError):
        return _in_header(path)
    return ""


def lacks_order(found: Mapping[Recording, Reading]) -> bool:
    """Whether some subject was recorded in several conditions, in an order that nothing gives."""
    has_several = len({(each.subject, each.condition) for each in found}) > len({each.subject for each in found})
    return has_several and not any({"period", "start_s"} & each.facts.keys() for each in found.values())


def stated_starts(subjects: Mapping[Path, str]) -> dict[Path, str]:
    """Each file's start, if all state one and these put each subject's files in an order; and otherwise nothing."""
    starts = {}
    for path in subjects:
        if not (start := stated_start(path)):
            return {}
        starts[path] = start
    table = ArrayTable(Path(), Hints(), ["start_s"], columns=[np.array(list(starts.values()))])
    own = defaultdict(list)
    with suppress(InputError):  # dates that may have the day or the month first are the user's to settle
        for subject, start_s in zip(subjects.values(), starts_in(table, 0, list(subjects.values())), strict=True):
            own[subject].append(start_s)
    return starts if own and all(len(set(each)) == len(each) for each in own.values()) else {}
