"""What a lab's recordings have in common, from a look at a few of them.

It is settled when they are listed, so that no recording's jobs have to wait for all the others'.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.engine.fingerprint import digest
from gaitdrift.engine.processes import on_the_side
from gaitdrift.errors import InputError
from gaitdrift.io.files import write_text
from gaitdrift.layout import STATE
from gaitdrift.options.settings import ReadOptions

_MOST_READ = 5
_MOST_OVERGROUND_CONTACTS = 3
_OPTIONS = ("plates", "columns", "units", "sampling_rate_hz", "table", "encoding", "decimal_mark", "missing_values")
_CURVE_OPTIONS = ("curves_in", "cut")
_SHORTEST_FOR_STRIDES_S = 10.0


@dataclass
class Survey:
    braking_sign: int = -1
    overground: bool = False
    cut_by: str = "none"
    units: dict[str, str] = field(default_factory=dict)  # of the curves, or of each measure


def _usual_units(stated: list[tuple[str, str]]) -> dict[str, str]:
    from gaitdrift.io.rescaling import is_base_unit

    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for name, unit in stated:
        if unit not in ("", "1"):
            counts[name][unit] += 1
    return {name: max(own, key=lambda unit: (own[unit], is_base_unit(unit))) for name, own in counts.items()}


def of_measures(readings: list[Reading], read: Callable[[Reading], Any]) -> Survey:
    """The unit that most of the tables state for each measure."""
    stated = []
    for reading in readings:
        with suppress(InputError):  # its own job reports this
            stated += [(name, each.attrs["units"]) for name, each in read(reading)[0].data_vars.items()]
    return Survey(units=_usual_units(stated))


def of_force(readings: list[Reading], read: Callable[[Reading], Any]) -> Survey:
    """Most of the recordings' sign of braking, and whether each holds but a step or two."""
    from gaitdrift.io.readers.force import braking_signs
    from gaitdrift.signals.sharing import count_contacts

    votes, contacts = 0, []
    for done, reading in enumerate(readings, 1):
        with suppress(InputError):  # its own job reports this
            signal, _ = read(reading)
            votes += next((sign for sign in braking_signs(signal) if sign), 0)
            verticals_n = signal.force.sel(component="vertical").values
            contacts.append(max(count_contacts(each, signal.sampling_rate_hz) for each in verticals_n))
        if contacts and abs(votes) > len(readings) - done:
            break
    return Survey(1 if votes > 0 else -1, 0 < max(contacts, default=0) <= _MOST_OVERGROUND_CONTACTS)


def _has_treadmill(path: Path, options: ReadOptions) -> bool:
    """Whether a file of model outputs also has force plates, with a series of steps on them."""
    from gaitdrift.io.readers.curve_files import open_curves
    from gaitdrift.io.readers.cutting_force import read_force_of
    from gaitdrift.io.readers.recordings import open_table
    from gaitdrift.signals.sharing import count_contacts

    with suppress(InputError):
        model = open_curves(path, options)
        if model.is_model and open_table("force", path, options).devices[:9] != model.devices[:9]:
            signal = read_force_of(path, options, "")[0]
            verticals_n = signal.force.sel(component="vertical").values
            return max(count_contacts(n, signal.sampling_rate_hz) for n in verticals_n) > _MOST_OVERGROUND_CONTACTS
    return False


def of_curves(readings: list[Reading], dataset: Dataset) -> Survey:
    """How to cut the recordings, and whether they are too short for strides. All are cut alike, so that 0 % is."""
    from gaitdrift.io.readers.curve_files import curves_of, way_of

    found, stated = [], []
    for reading in readings:
        with suppress(InputError):  # its own job reports this
            paths, options = [Path(file) for file in reading.files], ReadOptions.of(dataset.settings, reading.facts)
            found.append(way_of(paths, options, dataset.name))
            last = options.replaced(table=options.parts[-1].get("table", options.table))  # which is still in memory
            stated += sorted({("curves", each.units) for each in curves_of(paths[-1], last, dataset.name)[0]})
    ways, asked = [way for way, _ in found], dataset.settings.cut
    if asked.method != "auto":
        way: str = asked.method
    elif asked.force:
        way = "force"
    elif 2 * ways.count("none") > len(ways) or not ways:
        way = "none"
    elif ways.count("events") >= ways.count("period"):
        way = "events"
    else:
        way = "force" if _has_treadmill(Path(readings[0].files[0]), ReadOptions.of(dataset.settings)) else "period"
    overground = all(seconds < _SHORTEST_FOR_STRIDES_S for _, seconds in found)
    return Survey(overground=overground, cut_by=way, units=_usual_units(stated))


def survey(dataset: Dataset, look_at: Callable[[list[Reading]], Survey]) -> Survey:
    """What a few of the recordings show. A run remembers it."""
    readings = list(dataset.recordings.values())
    count = min(len(readings), _MOST_READ)
    # The ends and evenly between them; an odd stride, so that two conditions that alternate are both seen.
    readings = readings[:: max(len(readings) // count, 1) - 1 | 1][:count]
    stamps = [
        (path.name, path.stat().st_size, path.stat().st_mtime_ns)
        for path in map(Path, (each.files[0] for each in readings))
        if path.is_file()
    ]
    options = [dataset.settings.lookup(name) for name in (*_OPTIONS, *_CURVE_OPTIONS)]
    key = digest([stamps, [each.facts for each in readings], options])
    memory = dataset.out / STATE / f"survey-{dataset.name}.json"
    with suppress(OSError, ValueError, KeyError, TypeError):
        return Survey(**json.loads(memory.read_text())[key])
    found = on_the_side(look_at, readings)
    if memory.parent.is_dir():
        write_text(memory, json.dumps({key: asdict(found)}))
    return found
