"""Which foot of one recording is which of another, where they are not both named."""

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cycles.labels import feet_of
from gaitdrift.cycles.series import values_of
from gaitdrift.io.artifacts import text_variable

_NAMED = {"left", "right"}


def _asymmetry(artifact: xr.Dataset, feet: list[int]) -> Array:
    """The first foot's mean vertical curve less the second's."""
    curves = values_of(artifact)[feet, list(artifact.component.values).index("vertical"), 0]
    means = np.nansum(curves, axis=1) / np.maximum(np.isfinite(curves).sum(axis=1), 1)
    return means[0] - means[1]


def with_feet_matched(a: xr.Dataset, b: xr.Dataset) -> tuple[xr.Dataset, xr.Dataset, dict[str, str]]:
    """Two recordings in which one side is one foot, and a note for each plate on which that took a guess."""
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
    a, b = (
        each.assign_coords(side=text_variable("plate", own, "foot")) for each, own in zip((a, b), sides, strict=True)
    )
    return a, b, notes
