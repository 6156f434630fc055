"""Simulated cohorts in memory, and what the comparison finds in them."""

import numpy as np
import xarray as xr

from gaitdrift.io.artifacts import variable
from gaitdrift.io.forms import force_dataset, recorded_dataset
from gaitdrift.io.recording import Recording
from gaitdrift.unlike.comparing import find_oddities
from gaitdrift.unlike.fingerprints import fingerprint

PHASE = np.linspace(0, 1, 101)


def cohort(make, subjects, rng, conditions="ab"):
    """`make(rng, build)` gives a recording. `build` is the subject's own standard normal number."""
    builds = rng.normal(size=subjects)
    return {Recording(f"s{at}", each): make(rng, build) for at, build in enumerate(builds) for each in conditions}


def knee(rng, build, swing=1.0, trials=3):
    peak = 0.72 + rng.normal(0, 0.015)
    shape = 15 * np.exp(-(((PHASE - 0.15) / 0.08) ** 2)) + 55 * np.exp(-(((PHASE - peak) / 0.12) ** 2))
    values = swing * (5 + 3 * build + shape * (1 + 0.1 * build)) + rng.normal(0, 0.4, (trials, PHASE.size))
    return recorded_dataset(values, map(str, range(trials)), "1")


def table(**columns):
    return xr.Dataset({name: variable("cycle", values, "1", name) for name, values in columns.items()})


def peaks(rng, build, level=60.0, rows=20):
    return table(peak=rng.normal(level * (1 + 0.08 * build + rng.normal(0, 0.03)), 1.5, rows))


def treadmill(rng, build, mass_kg=None, duty=0.62, weighed=False, seconds=12):
    """Two belts at 100 Hz, which together carry the body's weight. A duty factor below 0.5 is a run."""
    mass_kg = mass_kg or 70 * np.exp(0.15 * build)
    cycles = np.arange(100 * seconds) / 100 / (rng.normal(1.75, 0.05) * duty) + rng.random() + [[0], [0.5]]
    load = np.sin(np.pi * np.clip(cycles % 1 / duty, 0, 1))
    force_n = load / load.sum(axis=0).mean() * mass_kg * 9.81 + rng.normal(0, 3, load.shape)
    recording = force_dataset(force_n[:, None], ["1", "2"], ["vertical"], 100)
    return recording.assign_attrs(mass_kg=mass_kg) if weighed else recording


def changed(recording, change):
    names = [name for name in recording.data_vars if name not in ("length", "measure")]
    return recording.assign({name: recording[name].copy(data=change(recording[name].values)) for name in names})


def times(recordings, factor, *chosen):
    """Multiply the recordings that are named as `s0`, `s0/a` or by their condition."""
    return {
        each: changed(own, lambda values: values * factor) if {*each.entries, each.condition} & {*chosen} else own
        for each, own in recordings.items()
    }


def found(recordings, *, stops=True):
    """The cause for each recording that stops the analysis, or else for each that is named at all."""
    oddities = find_oddities({each: fingerprint(own) for each, own in recordings.items()})
    return {each.recording.entries[1]: each.cause for each in oddities if each.stops or not stops}
