"""Which foot of one recording is which of another, where they are not both named."""

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cycles.labels import feet_of
from gaitdrift.cycles.series import each_series
from gaitdrift.io.artifacts import text_variable

_NAMED = {"left", "right"}


def _asymmetry(cycles: xr.Dataset, feet: list[int]) -> Array:
    """The first foot's mean vertical curve less the second's."""
    curves = {each.index[0]: each.values for each in each_series(cycles) if each.key[1:3] == ("vertical", "none")}
    first, second = (curves[foot].sum(axis=0) / max(len(curves[foot]), 1) for foot in feet)
    return first - second


def _with_sides(cycles: xr.Dataset, sides: list[str]) -> xr.Dataset:
    if sides == [side for _, side in feet_of(cycles)]:
        return cycles
    return cycles.assign_coords(side=text_variable("plate", sides, "foot"))


def with_feet_matched(a: xr.Dataset, b: xr.Dataset) -> tuple[xr.Dataset, xr.Dataset, dict[str, str]]:
    """Two recordings' cycles in which one side is one foot, and a note for each plate on which that took a guess."""
    feet, notes = [feet_of(a), feet_of(b)], {}
    sides = [np.array([side for _, side in each], dtype=object) for each in feet]
    for plate in dict.fromkeys(plate for plate, _ in feet[0]):
        in_a, in_b = ([at for at, foot in enumerate(each) if foot[0] == plate] for each in feet)
        labels = {*sides[0][in_a], *sides[1][in_b]}
        # On a walkway the sideways force tells the feet apart, alike in every trial.
        if labels <= _NAMED or a["time"].units == "trial":
            continue
        if len(in_a) == len(in_b) == 1 and len(labels) > 1:
            sides[0][in_a] = sides[1][in_b] = ""
        elif len(in_a) == len(in_b) == 2:
            alike = _asymmetry(a, in_a) @ _asymmetry(b, in_b) >= 0
            sides[0][in_a], sides[1][in_b] = ["a", "b"], ["a", "b"] if alike else ["b", "a"]
            notes[plate] = "the feet are not named, and were matched between the recordings by how they differ"
    return _with_sides(a, list(sides[0])), _with_sides(b, list(sides[1])), notes
