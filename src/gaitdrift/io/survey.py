"""What a lab's force recordings have in common, from a look at a few of them.

It is settled when they are listed, so that no recording's jobs have to wait for all the others'.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.engine.fingerprint import digest
from gaitdrift.errors import InputError
from gaitdrift.io.files import write_text
from gaitdrift.layout import STATE

_MOST_READ = 5
_MOST_OVERGROUND_CONTACTS = 3
_OPTIONS = ("plates", "columns", "units", "sampling_rate_hz", "table", "encoding", "decimal_mark", "missing_values")


@dataclass
class Survey:
    braking_sign: int = -1
    overground: bool = False


def _looked_at(readings: list[Reading], read: Callable[[Reading], Any]) -> Survey:
    from gaitdrift.io.readers.force import braking_signs
    from gaitdrift.signals.sharing import count_contacts

    votes, contacts = 0, []
    for done, reading in enumerate(readings, 1):
        with suppress(InputError):  # its own job reports this
            signal = read(reading)
            votes += next((sign for sign in braking_signs(signal) if sign), 0)
            verticals_n = signal.force.sel(component="vertical").values
            contacts.append(max(count_contacts(each, signal.sampling_rate_hz) for each in verticals_n))
        if contacts and abs(votes) > len(readings) - done:
            break
    return Survey(1 if votes > 0 else -1, 0 < max(contacts, default=0) <= _MOST_OVERGROUND_CONTACTS)


def survey(dataset: Dataset, read: Callable[[Reading], Any]) -> Survey:
    """Most of the recordings' sign of braking, and whether each holds but a step or two. A run remembers it."""
    readings = list(dataset.recordings.values())
    count = min(len(readings), _MOST_READ)
    # The ends and evenly between them; an odd stride, so that two conditions that alternate are both seen.
    readings = readings[:: max(len(readings) // count, 1) - 1 | 1][:count]
    stamps = [
        (path.name, path.stat().st_size, path.stat().st_mtime_ns)
        for path in map(Path, (each.files[0] for each in readings))
        if path.is_file()
    ]
    key = digest([stamps, [each.facts for each in readings], [dataset.settings[name] for name in _OPTIONS]])
    memory = dataset.out / STATE / f"survey-{dataset.name}.json"
    with suppress(OSError, ValueError, KeyError, TypeError):
        return Survey(**json.loads(memory.read_text())[key])
    found = _looked_at(readings, read)
    if memory.parent.is_dir():
        write_text(memory, json.dumps({key: asdict(found)}))
    return found
