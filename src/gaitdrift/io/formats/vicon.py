"""The events and the model outputs of a Vicon Nexus export, wherever they stand among its sections."""

import csv
import re
from contextlib import suppress
from pathlib import Path

from gaitdrift.io.formats.delimited import read_delimited
from gaitdrift.io.formats.encoding import STRAY_BYTES, encoding_of
from gaitdrift.io.formats.events import contacts_among
from gaitdrift.io.formats.table import Hints, Table

_SECTIONS = "gait cycle parameters|events|devices|joints|model outputs|segments|trajectories"
_TITLE = re.compile(rf'[\ufeff"\s]*({_SECTIONS})[",;\s]*', re.IGNORECASE)
_MOST_LINES_ABOVE = 20


def _event(line: str) -> tuple[tuple[str, str], float] | None:
    """Of a row of subject, context, name, time and description."""
    with suppress(ValueError, csv.Error):
        _, context, name, time_s, *_ = next(csv.reader([line], delimiter=max("\t;,", key=line.count)))
        return (context, name), float(time_s.replace(",", "."))
    return None


def read_model_outputs(path: Path, hints: Hints) -> Table | None:
    """None for a file that has none."""
    section, start, events = "", None, []
    with path.open(encoding=encoding_of(path, hints.encoding)[0], errors=STRAY_BYTES) as file:
        for number, line in enumerate(file):
            if title := _TITLE.fullmatch(line):
                section = title[1].casefold()
                start = number if section == "model outputs" and start is None else start
            elif section == "events" and (event := _event(line)):
                events.append(event)
            elif not section and number > _MOST_LINES_ABOVE:
                return None
    if start is None:
        return None
    table = read_delimited(path, hints, start)
    table.is_model, table.contacts = True, contacts_among(events)
    return table
