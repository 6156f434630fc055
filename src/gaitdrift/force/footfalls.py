"""The foot contacts in the force recordings that go with continuous curves."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from gaitdrift.force.contacts import contacts_of
from gaitdrift.force.filtering import filtered
from gaitdrift.io.forms import contacts_dataset
from gaitdrift.io.readers.cutting_force import read_force_of
from gaitdrift.options.settings import ReadOptions, Settings
from gaitdrift.signals.quality import CROSSOVER, GAP
from gaitdrift.signals.stances import is_ringing


def _footfalls(raw: xr.Dataset, settings: Settings, place: str) -> Iterator[tuple[str, float, str]]:
    """Each contact's foot and time, and why that is in doubt. An odd force curve still starts when it does."""
    for plate, found in contacts_of(filtered(raw, settings, place), raw, settings).items():
        is_step = ~is_ringing(found.load_n, found.stances, raw.sampling_rate_hz)
        for index in np.flatnonzero(is_step):
            if foot := found.sides[index] if any(found.sides) else f"plate {plate}":
                doubt = found.reasons[index] if found.reasons[index] in (CROSSOVER, GAP) else ""
                yield foot, found.stances.first[index] / raw.sampling_rate_hz, doubt


def footfalls_dataset(files: Sequence[Path], options: ReadOptions, dataset: str) -> xr.Dataset:
    """The last files are the trials' force, or hold it beside the curves. A trial goes by its file's number."""
    contacts = []
    for number, path in enumerate(files[-len(options.parts) :]):
        raw, start_s = read_force_of(path, options, dataset)
        found = _footfalls(raw, options, str(path))
        contacts += [(str(number), foot, start_s + time_s, doubt) for foot, time_s, doubt in found]
    return contacts_dataset(contacts)
