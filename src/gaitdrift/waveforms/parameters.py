"""The parameters of a time-normalised curve. Places are in % of the cycle, and slopes in units per %."""

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array
from gaitdrift.waveforms.alignment import has_shape


def curve_parameters(curves: Array) -> pd.DataFrame:
    """A row for each row of (curve, node): mean, SD, extremes and steepest slopes. A flat curve has no places."""
    percent = np.linspace(0, 100, curves.shape[1])
    columns = {"mean": curves.mean(axis=1), "sd": curves.std(axis=1, ddof=1)}
    for ending, values in (("", curves), ("_slope", np.gradient(curves, percent[1], axis=1))):
        for name, nodes in (("min", values.argmin(axis=1)), ("max", values.argmax(axis=1))):
            columns[name + ending] = values[np.arange(len(values)), nodes]
            columns[f"{name}{ending}_percent"] = np.where(has_shape(curves), percent[nodes], np.nan)
    return pd.DataFrame(columns)


def inflection_points(curve: Array) -> tuple[Array, Array]:
    """The places and values at which the second difference changes sign, interpolated between nodes."""
    percent, bend = np.linspace(0, 100, curve.size), np.diff(curve, 2)
    # On a straight stretch the sign is that of rounding errors.
    bent = np.flatnonzero(np.abs(bend) > 1e-11 * np.abs(curve).max())
    turns = np.flatnonzero(np.diff(np.sign(bend[bent])))
    before, after = bent[turns], bent[turns + 1]
    places = percent[1] * (1 + before + (after - before) * bend[before] / (bend[before] - bend[after]))
    return places, np.interp(places, percent, curve)
