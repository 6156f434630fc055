"""Which series of one recording goes with which of another."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cycles.labels import frame_of
from gaitdrift.cycles.model import NAMED_SIDES
from gaitdrift.cycles.series import RecordingSeries


def _asymmetry(recording: RecordingSeries, feet: list[int]) -> Array:
    """The first foot's mean vertical curve less the second's."""
    curves = {each.index[0]: each.values for each in recording.series if each.key[1:3] == ("vertical", "none")}
    first, second = (curves[foot].sum(axis=0) / max(len(curves[foot]), 1) for foot in feet)
    return first - second


def with_feet_matched(
    a: RecordingSeries, b: RecordingSeries
) -> tuple[RecordingSeries, RecordingSeries, dict[str, str]]:
    """Relabel unnamed feet so that one side is one foot. Also returns a note for each plate where that is a guess."""
    sides, notes = [np.array([foot.side for foot in each.feet], dtype=object) for each in (a, b)], {}
    for plate in dict.fromkeys(foot.plate for foot in a.feet):
        in_a, in_b = ([at for at, foot in enumerate(each.feet) if foot.plate == plate] for each in (a, b))
        labels = {*sides[0][in_a], *sides[1][in_b]}
        # On a walkway the sideways force tells the feet apart, alike in every trial.
        if labels <= set(NAMED_SIDES) or a.time_units == "trial":
            continue
        if len(in_a) == len(in_b) == 1 and len(labels) > 1:
            sides[0][in_a] = sides[1][in_b] = ""
        elif len(in_a) == len(in_b) == 2:
            alike = _asymmetry(a, in_a) @ _asymmetry(b, in_b) >= 0
            sides[0][in_a], sides[1][in_b] = ["a", "b"], ["a", "b"] if alike else ["b", "a"]
            notes[plate] = (
                "left and right are unknown, so the feet were matched between recordings by their mean curves"
            )
    return a.with_sides(list(sides[0])), b.with_sides(list(sides[1])), notes


def shared_variants(a: RecordingSeries, b: RecordingSeries) -> list[str]:
    return [name for name in a.variants if name in b.variants]


def pair_frame(a: RecordingSeries, b: RecordingSeries, variants: Sequence[str]) -> xr.Dataset:
    """The coordinates and attributes of a result on the feet and components that two recordings share."""
    feet = [foot for foot in a.feet if foot in b.feet]
    components = [name for name in a.components if name in b.components]
    attributes = {
        f"{name}_{which}": recording.attrs[name]
        for which, recording in (("a", a), ("b", b))
        for name in ("condition", "trial", "speed_m_s")
        if name in recording.attrs
    }
    return xr.Dataset(coords=frame_of(feet, components, variants), attrs=attributes)
