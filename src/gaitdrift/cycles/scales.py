"""Put measures on a scale on which feet and subjects can be averaged.

A measure says what it needs in its attributes: `sign_follows_foot`, or `scales_with_weight`.
"""

import numpy as np
import xarray as xr
from scipy.constants import g

from gaitdrift.arrays import Array
from gaitdrift.cycles.model import AERIAL


def mirrored(curves: Array, sides: np.ndarray) -> Array:
    """Turn the left foot's (cycle, node) curves over. Those of a foot that is not named become NaN."""
    return curves * np.select([sides == "left", sides == "right"], [-1.0, 1.0], np.nan)[:, None]


def _changed(measure: xr.Variable, values: Array, done: str, **attributes: str) -> xr.Variable:
    kept = {key: value for key, value in measure.attrs.items() if key != done}
    return xr.Variable(measure.dims, values, kept | attributes)


def with_feet_alike(cycles: xr.Dataset) -> xr.Dataset:
    """Mirror each curve whose sign depends on the foot, so that both feet look like the right one."""
    changed, known = {}, cycles.variables
    for name in map(str, cycles.data_vars):
        if known[name].attrs.get("sign_follows_foot"):
            sides = known.get(f"side{AERIAL}" if name.endswith(AERIAL) else "side", known["side"]).values
            changed[name] = _changed(known[name], mirrored(known[name].values, sides), "sign_follows_foot")
    return cycles.assign(changed) if changed else cycles


def weighted_measures(cycles: xr.Dataset) -> list[str]:
    """The measures that are still in N or N s, and grow with the body's weight."""
    return [str(name) for name in cycles.data_vars if cycles.variables[name].attrs.get("scales_with_weight")]


def in_body_weights(cycles: xr.Dataset, mass_kg: float) -> xr.Dataset:
    changed = {}
    for name in weighted_measures(cycles):
        own = cycles.variables[name]
        units = own.attrs["units"].replace("N", "BW")
        changed[name] = _changed(own, own.values / (g * mass_kg), "scales_with_weight", units=units)
    return cycles.assign(changed)
