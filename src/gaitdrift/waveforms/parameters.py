"""The parameters of a time-normalised curve. Places are in % of the cycle, and slopes in units per %."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array, Indices
from gaitdrift.cycles.measures import Measure
from gaitdrift.waveforms.alignment import has_shape


def _slopes(curves: Array) -> Array:
    return np.gradient(curves, 100 / (curves.shape[1] - 1), axis=1)


def _place(nodes: Indices, curves: Array) -> Array:
    """In % of the cycle. A flat curve has no place for its extremes."""
    return np.where(has_shape(curves), np.linspace(0, 100, curves.shape[1])[nodes], np.nan)


def _extreme(name: str, label: str, units: str, searched: Callable[[Array], Array], sign: int) -> list[Measure]:
    """The largest (`sign` 1) or smallest (-1) value of the curves or their slopes, and its place."""
    return [
        Measure(name, f"the {label} of {{}}", units, lambda curves, _: sign * (sign * searched(curves)).max(axis=1)),
        Measure(
            f"{name}_percent",
            f"the time of the {label} of {{}}",
            "%",
            lambda curves, _: _place((sign * searched(curves)).argmax(axis=1), curves),
        ),
    ]


PARAMETERS = [
    Measure("mean", "the mean of {}", "{}", lambda curves, _: curves.mean(axis=1)),
    Measure("sd", "the within-cycle SD of {}", "{}", lambda curves, _: curves.std(axis=1, ddof=1)),
    *_extreme("min", "minimum", "{}", np.asarray, -1),
    *_extreme("max", "maximum", "{}", np.asarray, 1),
    *_extreme("min_slope", "steepest fall", "{}/%", _slopes, -1),
    *_extreme("max_slope", "steepest rise", "{}/%", _slopes, 1),
]


def curve_parameters(curves: Array) -> pd.DataFrame:
    """A row for each row of (curve, node), and a column for each of `PARAMETERS`."""
    unknown_s = np.full(len(curves), np.nan)
    return pd.DataFrame({each.name: each.compute(curves, unknown_s) for each in PARAMETERS})


def inflection_points(curve: Array) -> tuple[Array, Array]:
    """The places and values at which the second difference changes sign, interpolated between nodes."""
    percent, bend = np.linspace(0, 100, curve.size), np.diff(curve, 2)
    # On a straight stretch the sign is that of rounding errors.
    bent = np.flatnonzero(np.abs(bend) > 1e-11 * np.abs(curve).max())
    turns = np.flatnonzero(np.diff(np.sign(bend[bent])))
    before, after = bent[turns], bent[turns + 1]
    places = percent[1] * (1 + before + (after - before) * bend[before] / (bend[before] - bend[after]))
    return places, np.interp(places, percent, curve)
