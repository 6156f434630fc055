"""The events and the model outputs of a Vicon Nexus export, wherever they stand among its sections."""

import csv
import re
from contextlib import suppress
from pathlib import Path

from gaitdrift.io.formats.delimited import read_delimited
from gaitdrift.io.formats.encoding import STRAY_BYTES, encoding_of
from gaitdrift.io.formats.events import Event, contacts_among, event_table
from gaitdrift.io.formats.table import Hints, Table

_SECTIONS = "gait cycle parameters|events|devices|joints|model outputs|segments|trajectories"
_TITLE = re.compile(rf'[\ufeff"\s]*({_SECTIONS})[",;\s]*', re.IGNORECASE)
_MOST_LINES_ABOVE = 20


def _event(line: str) -> Event | None:
    """Of a row of subject, context, name, time and description."""
    with suppress(ValueError, csv.Error):
        _, context, name, time_s, *_ = next(csv.reader([line], delimiter=max("\t;,", key=line.count)))
        return (context, name), float(time_s.replace(",", "."))
    return None


def _sections(path: Path, hints: Hints) -> tuple[dict[str, int], list[Event]]:
    """The line at which each section starts, and the events. Any other file has neither."""
    section, starts, events = "", dict[str, int](), []
    with path.open(encoding=encoding_of(path, hints.encoding)[0], errors=STRAY_BYTES) as file:
        for number, line in enumerate(file):
            if title := _TITLE.fullmatch(line):
                starts.setdefault(section := title[1].casefold(), number)
            elif section == "events" and (event := _event(line)):
                events.append(event)
            elif not section and number > _MOST_LINES_ABOVE:
                break
    return starts, events


def read_model_outputs(path: Path, hints: Hints) -> Table | None:
    """None for a file that has none."""
    starts, events = _sections(path, hints)
    if "model outputs" not in starts:
        return None
    table = read_delimited(path, hints, starts["model outputs"])
    table.is_model, table.contacts = True, contacts_among(events)
    return table


def read_vicon_events(path: Path, hints: Hints) -> Table | None:
    """The events of an export that has signals too, in s since frame 1. None for any other file."""
    starts, events = _sections(path, hints)
    return event_table(path, hints, events) if events and len(starts) > 1 else None
