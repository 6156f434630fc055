"""Store and load a recording's cycles: the `measures` artifacts.

The curves of a continuous force are not stored again. They are cut from the stored signal whenever they are needed.
"""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Indices
from gaitdrift.cycles.model import AERIAL, curve_names
from gaitdrift.cycles.series import RecordedCycles, RecordingSeries, series_in
from gaitdrift.engine.job import Job
from gaitdrift.engine.store import Store
from gaitdrift.errors import InputError
from gaitdrift.io.forms import SIGNAL
from gaitdrift.signals.stances import Stances, register


def samples_of(times_s: Array, signal: xr.Dataset) -> Indices:
    """The samples of a signal that lie at these times."""
    since_first_s = times_s - signal.variables["time"].values[0]
    return np.rint(since_first_s * signal.attrs["sampling_rate_hz"]).astype(np.intp)


def cut_out(signal: xr.Dataset, plates: np.ndarray, spans_s: Array, nodes: int) -> dict[str, Array]:
    """Each component's (cycle, node) curves between the start and end of each cycle. NaN where those are NaN."""
    force_n, components = signal.variables["force"].values, signal.variables["component"].values.tolist()
    curves_n = np.full((len(components), len(plates), nodes), np.nan)
    for plate, plate_n in zip(signal.variables["plate"].values, force_n, strict=True):
        own = (plates == plate) & np.isfinite(spans_s[:, 0])
        curves_n[:, own] = register(plate_n, Stances(*samples_of(spans_s[own], signal).T), nodes)
    return dict(zip(components, curves_n, strict=True))


def without_curves(cycles: xr.Dataset, signals: Mapping[str, str]) -> xr.Dataset:
    """Replace the curves by the paths, by variant, of the signals that they can be cut from again."""
    described = {name: cycles.variables[name].attrs for name in curve_names(cycles)}
    curves = [name for name, each in cycles.data_vars.items() if "node" in each.dims]
    return cycles.drop_vars(curves).assign_attrs(signals=json.dumps(signals), curves=json.dumps(described))


def _signal(store: Store, stored: xr.Dataset, name: str) -> xr.Dataset:
    """Snakemake keeps the cycles and their signal in step, unless it is told to leave rules out."""
    path = store.out / name
    if not path.is_file() or store.checksum(path) != json.loads(stored.attrs["input_sha256"])[name]:
        raise InputError(f"{name}: changed since its cycles were marked. Delete it, and run the whole study again.")
    return store.read(path, SIGNAL)


def with_curves(store: Store, stored: xr.Dataset) -> RecordedCycles:
    """A `measures` artifact with all its curves."""
    if "signals" not in stored.attrs:
        return RecordedCycles(stored, {})
    signals = {variant: _signal(store, stored, name) for variant, name in json.loads(stored.attrs["signals"]).items()}
    described, curves, known = json.loads(stored.attrs["curves"]), {}, stored.variables
    for variant, signal in signals.items():
        ending = AERIAL if variant == "aerial" else ""
        spans_s = np.column_stack([known.get(name + ending, known[name]).values for name in ("start_s", "end_s")])
        for name, values in cut_out(signal, known["plate"].values, spans_s, stored.sizes["node"]).items():
            curves[name + ending] = xr.Variable(("cycle", "node"), values, described[name])
    numbers = {name: known[name] for name in stored.data_vars}
    return RecordedCycles(xr.Dataset(curves | numbers, stored.coords, stored.attrs), signals)


def load_series(job: Job, key: str) -> RecordingSeries:
    """The series of an input that is a `measures` artifact."""
    return series_in(with_curves(job, job.load(key)), job.settings.detrend.trial_samples)


def signal_paths(job: Job, **by_variant: list[Path]) -> dict[str, str]:
    return {variant: paths[0].relative_to(job.out).as_posix() for variant, paths in by_variant.items() if paths}
