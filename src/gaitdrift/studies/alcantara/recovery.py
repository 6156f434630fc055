"""How well a known drift is recovered."""

import itertools
from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.force.correction import first_vertical, unloaded_levels
from gaitdrift.io.artifacts import variable
from gaitdrift.signals.aerial.curves import METHODS, drift_through
from gaitdrift.signals.aerial.phases import find_unloaded_phases
from gaitdrift.studies.demo.running import DRIFT_SHAPES, planted_drift

ESTIMATES = (*METHODS, "line")


def known_drift_dataset(drift_n: Array, sampling_rate_hz: float) -> xr.Dataset:
    """The drift that was put into a recording's vertical force."""
    time = variable("time", np.arange(drift_n.size) / sampling_rate_hz, "s", "time since the first sample")
    return xr.Dataset({"drift": variable("time", drift_n, "N", "drift put into the vertical force")}, {"time": time})


def estimates(at: Array, levels_n: Array, size: int) -> dict[str, Array]:
    """The drift by each method, and by a straight line through the same levels."""
    line_n = np.polynomial.Polynomial.fit(at, levels_n, 1)(np.arange(size))
    return {method: drift_through(at, levels_n, size, method) for method in METHODS} | {"line": line_n}


def rms_errors(found_n: dict[str, Array], known_n: Array) -> dict[str, float]:
    """A table's columns for the result of `estimates`."""
    errors_n = {f"{name}_rms_n": float(np.sqrt(np.mean((each - known_n) ** 2))) for name, each in found_n.items()}
    return {"largest_drift_n": float(np.abs(known_n).max())} | errors_n


HEADINGS = {"largest_drift_n": "largest drift (N)"} | {f"{name}_rms_n": f"{name} (N RMS)" for name in ESTIMATES}


def known_drift_table(known: Iterable[xr.Dataset], corrected: Iterable[xr.Dataset]) -> pd.DataFrame:
    """The errors of each estimate of the drift that was put into each recording."""
    rows = []
    for truth, artifact in zip(known, corrected, strict=True):
        found_n = estimates(*unloaded_levels(first_vertical(artifact)), truth.sizes["time"])
        rows.append(
            {"subject": artifact.subject, "condition": artifact.condition} | rms_errors(found_n, truth.drift.values)
        )
    return pd.DataFrame(rows)


def _drifts_of(vertical_n: Array, rate_hz: float) -> dict[str, Array]:
    phases = find_unloaded_phases(vertical_n, rate_hz)
    return estimates(phases.middles, phases.means(vertical_n), vertical_n.size)


def added_drifts_table(signal: xr.Dataset) -> pd.DataFrame:
    """Add drifts of several shapes to a real running trial, and see how well each is recovered."""
    vertical_n, rate_hz = signal.force.sel(component="vertical").values[0], signal.attrs["sampling_rate_hz"]
    own_n = _drifts_of(vertical_n, rate_hz)
    rows = []
    for shape, size_n in itertools.product(DRIFT_SHAPES, (100, 500, -500)):
        added_n = planted_drift(shape, size_n, vertical_n.size)
        found_n = {name: each - own_n[name] for name, each in _drifts_of(vertical_n + added_n, rate_hz).items()}
        rows.append({"shape": shape, "size_n": size_n} | rms_errors(found_n, added_n))
    return pd.DataFrame(rows).drop(columns="largest_drift_n")
