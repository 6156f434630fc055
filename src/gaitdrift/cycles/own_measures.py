"""The measures that a study file declares under `measures`: a number that is read off a part of a curve."""

from collections.abc import Collection, Mapping

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cycles import model
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.artifacts import variable
from gaitdrift.options.measures import OwnMeasure

_RESERVED = {
    *model.COORDINATES,
    model.TRIAL_ORDER,
    model.CONDITION_LEVEL,
    "cycle",
    "node",
    "group",
    "period",
    "mass_kg",
}
_TAKEN = {
    "max": "maximum",
    "min": "minimum",
    "time_of_max": "time of the maximum",
    "time_of_min": "time of the minimum",
}


def _part(curves: Array, start: float, end: float) -> tuple[Array, Array]:
    """The places in % and the (cycle, place) values from `start` to `end`. The two ends are interpolated."""
    nodes = np.linspace(0, 100, curves.shape[1])
    percent = np.concatenate([[start], nodes[(nodes > start) & (nodes < end)], [end]])
    below = np.minimum(np.searchsorted(nodes, percent, side="right") - 1, nodes.size - 2)
    return percent, curves[:, below] + (percent - nodes[below]) / nodes[1] * (curves[:, below + 1] - curves[:, below])


def read_off(curves: Array, measure: OwnMeasure, durations_s: Array | None) -> Array:
    """One number for each (cycle, node) curve. Without durations, an integral is over % of the cycle."""
    if measure["take"] == "value":
        return _part(curves, measure["at_percent"], measure["at_percent"])[1][:, 0]
    start, end = measure.get("between_percent", (0, 100))
    percent, values = _part(curves, start, end)
    areas = np.asarray(np.trapezoid(values, percent, axis=1))
    match measure["take"]:
        case "max":
            return values.max(axis=1)
        case "min":
            return values.min(axis=1)
        case "range":
            return np.ptp(values, axis=1)
        case "mean":
            return areas / (end - start)
        case "integral":
            return areas * (1 if durations_s is None else durations_s / 100)
    places = values.argmax(axis=1) if measure["take"] == "time_of_max" else values.argmin(axis=1)
    return np.where(np.ptp(values, axis=1) > 0, percent[places], np.nan)


def in_words(measure: OwnMeasure, curve: str, cycle: str) -> str:
    """As in "the minimum of anteroposterior force from 20 to 50 % of stance"."""
    words = f"the {_TAKEN.get(measure['take'], measure['take'])} of {curve}"
    if "at_percent" in measure:
        return f"{words} at {measure['at_percent']:g} % of {cycle}"
    start, end = measure.get("between_percent", (0, 100))
    return f"{words} from {start:g} to {end:g} % of {cycle}"


def _units(take: str, of_curve: str, is_timed: bool) -> str:
    if take == "integral":
        return f"{of_curve} {'s' if is_timed else '%'}".removeprefix("1 ")
    return "%" if take.startswith("time") else of_curve


def refuse_unusable(declared: Mapping[str, OwnMeasure], curves: Collection[str], taken: Collection[str]) -> None:
    """Each measure needs one of the dataset's `curves`, and a name that is not `taken` by its measures or labels."""
    problems = []
    for name, measure in declared.items():
        if name in taken or name in _RESERVED:
            problems.append(
                f'measures.{name}: the dataset already has a measure or a label "{name}". Choose another name.'
            )
        if (curve := measure["of"]) not in curves:
            cure = did_you_mean(curve, curves) if curves else "It has no curves at all, so leave `measures` out here."
            if curve in ("anteroposterior", "mediolateral") and "vertical" in curves:
                cure += " To analyse that force, name its column under `plates`, and list it if you set `components`."
            problems.append(f'measures.{name}.of: the dataset has no curve "{curve}". {cure}')
    if problems:
        raise InputError("\n".join(problems))


def with_own_measures(cycles: xr.Dataset, declared: Mapping[str, OwnMeasure]) -> xr.Dataset:
    """Add each declared measure whose curve these cycles have, and its copy after drift removal."""
    added, known = {}, cycles.variables
    for name, measure in declared.items():
        for ending in ("", model.AERIAL) if name not in known else ():
            if (curve := known.get(measure["of"] + ending)) is None or "node" not in curve.dims:
                continue
            start_s, end_s = (known.get(edge + ending, known[edge]).values for edge in ("start_s", "end_s"))
            is_timed = bool(np.isfinite(end_s - start_s).any())
            values = read_off(curve.values, measure, end_s - start_s if is_timed else None)
            units = _units(measure["take"], curve.attrs.get("units", "1"), is_timed)
            added[name + ending] = variable("cycle", values, units, measure.get("label", name.replace("_", " ")))
    return cycles.assign(added) if added else cycles


def with_checked_own_measures(cycles: xr.Dataset, declared: Mapping[str, OwnMeasure]) -> xr.Dataset:
    """The same for cycles that are a whole dataset, and so must have every curve."""
    refuse_unusable(declared, model.curve_names(cycles), [str(name) for name in cycles.variables])
    return with_own_measures(cycles, declared)
