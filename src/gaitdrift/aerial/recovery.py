"""How well a known drift is recovered."""

import numpy as np
import xarray as xr

from gaitdrift.aerial.curves import METHODS, drift_through
from gaitdrift.arrays import Array
from gaitdrift.artifacts import variable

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
