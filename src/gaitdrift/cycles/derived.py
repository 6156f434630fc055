"""Measures that are derived from any other: the asymmetry between the feet, and the variability from cycle to cycle."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Indices, groups_of
from gaitdrift.cycles import model
from gaitdrift.cycles.ordering import accepted_in_order, each_series
from gaitdrift.io.artifacts import variable
from gaitdrift.stats.time_courses import about_course

PERCENT = "% of the mean"
_DERIVED_FROM = "derived_from"  # the attribute that marks such a measure
_LONGEST_STEP = 1.2  # in usual strides: a later left cycle belongs to another stride


@dataclass(frozen=True)
class Derivation:
    """In `label` and `units`, `{}` stands for those of the measure that it is derived from."""

    ending: str
    label: str
    units: str


ASYMMETRY = Derivation("_asymmetry", "{} asymmetry", "{}")
SYMMETRY_INDEX = Derivation("_symmetry_index", "{} symmetry index", PERCENT)
SD = Derivation("_sd", "SD of {}", "{}")
CV = Derivation("_cv", "coefficient of variation of {}", PERCENT)


def is_derived(measure: xr.Variable) -> bool:
    return _DERIVED_FROM in measure.attrs


def _derived(cycles: xr.Dataset, name: str, how: Derivation, values: Array) -> xr.Variable:
    about = cycles.variables[name].attrs
    measure = variable("cycle", values, how.units.format(about["units"]), how.label.format(about["long_name"]))
    measure.attrs |= {_DERIVED_FROM: name} | ({"often_absent": 1} if about.get("often_absent") else {})
    return measure


def _numbers(cycles: xr.Dataset) -> list[str]:
    """The measures that have a number of their own for each cycle."""
    measures = {name: cycles.variables[name] for name in model.measure_names(cycles)}
    return [
        name
        for name, each in measures.items()
        if each.ndim == 1 and not (model.is_of_recording(each) or is_derived(each))
    ]


def _next_left(times_s: Array, right: Indices, left: Indices) -> tuple[Indices, Indices]:
    """Pair each right cycle with the left one that comes next. Without times, the nth goes with the nth."""
    if not np.isfinite(times_s[right]).any():
        count = min(right.size, left.size)
        return right[:count], left[:count]
    right, left = (each[np.argsort(times_s[each], kind="stable")] for each in (right, left))
    following = np.searchsorted(times_s[left], times_s[right]).clip(max=left.size - 1)
    waits_s, strides_s = times_s[left[following]] - times_s[right], np.diff(times_s[right])
    usual_s = np.nanmedian(strides_s) if np.isfinite(strides_s).any() else np.inf
    # A left cycle that comes after the next right one belongs to that one.
    paired = (waits_s >= 0) & (waits_s < np.fmin(np.append(strides_s, np.inf), _LONGEST_STEP * usual_s))
    return right[paired], left[following[paired]]


def _strides(arrays: Mapping[str, Any]) -> tuple[Indices, Indices]:
    """The right and the left cycle of each stride in which both are accepted."""
    times_s = arrays["start_s"] if np.isfinite(arrays["start_s"]).any() else arrays["time_s"]
    pairs = [np.empty((2, 0), dtype=np.intp)]
    for rows in groups_of([arrays[name] for name in ("subject", "condition", "trial")]):
        right, left = (rows[arrays["side"][rows] == side] for side in ("right", "left"))
        if right.size and left.size:
            pairs.append(np.array(_next_left(times_s, right, left)))
    both = np.hstack(pairs)
    right, left = both[:, arrays["accepted"][both].all(axis=0)]
    return right, left


def _asymmetries(cycles: xr.Dataset, arrays: Mapping[str, Any]) -> Iterator[tuple[str, Derivation, Array]]:
    """Right less left, and Robinson's (1987) index, which is that in percent of the two feet's mean size."""
    right, left = _strides(arrays)
    for name in _numbers(cycles) if right.size else ():
        difference, size = np.full((2, cycles.sizes["cycle"]), np.nan)
        difference[right] = arrays[name][right] - arrays[name][left]
        size[right] = (np.abs(arrays[name][right]) + np.abs(arrays[name][left])) / 2
        yield name, ASYMMETRY, difference
        yield name, SYMMETRY_INDEX, 100 * difference / np.where(size > 0, size, np.nan)


def local_sds(values: Array) -> Array:
    """Each cycle's distance from the series' time course, scaled so that their mean is the SD about that course.

    The SD can then be followed through time like any other measure. NaN marks a missing cycle.
    """
    distances, sd = about_course(values)
    distances = np.abs(distances)
    return distances * sd / (np.nanmean(distances) or 1) if np.isfinite(sd) else distances * np.nan


def _variabilities(arrays: Mapping[str, Any], name: str) -> Iterator[tuple[str, Derivation, Array]]:
    sds, cvs = np.full((2, arrays[name].size), np.nan)
    for rows in groups_of([arrays["subject"], arrays["condition"]]):
        for series in each_series(arrays, rows):
            in_order, values = accepted_in_order(arrays, series, [name])
            if np.isfinite(values).any():
                sds[in_order] = local_sds(values[:, 0])
                cvs[in_order] = 100 * sds[in_order] / (abs(np.nanmean(values)) or np.nan)
    yield name, SD, sds
    yield name, CV, cvs


def with_derived(cycles: xr.Dataset, wanted: Collection[str]) -> xr.Dataset:
    """Add each number's asymmetry where both feet are named, and those measures of variability that are `wanted`.

    The asymmetry of a stride is kept with its right cycle. A measure of the user's own keeps its name and its values.
    """
    arrays = model.variant_arrays(cycles)["none"]
    found = list(_asymmetries(cycles, arrays))
    for name in _numbers(cycles):
        if any(name + how.ending in wanted and name + how.ending not in arrays for how in (SD, CV)):
            found += [each for each in _variabilities(arrays, name) if name + each[1].ending in wanted]
    added = {}
    for name, how, values in found:
        given = arrays.get(name + how.ending, values)  # as when measures.csv is read back
        if given.shape == values.shape and np.allclose(given, values, 1e-5, 1e-6, equal_nan=True):
            added[name + how.ending] = _derived(cycles, name, how, values)
    # What was derived from a column that has just proved to be derived itself is of no use.
    return cycles.assign({name: each for name, each in added.items() if each.attrs[_DERIVED_FROM] not in added})
