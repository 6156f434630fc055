"""What a measure is: a plain function of a cycle, with a name, a label and a unit."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cycles.definitions import OF_EVENTS, OF_FORCE
from gaitdrift.io.artifacts import variable

# The measures that follow from gait events alone, with their labels and units.
TIMING = {name: (each.label, each.units) for name, each in OF_EVENTS.items()}


@dataclass(frozen=True)
class Measure:
    """A number that is read off a curve. In `label` and `units`, `{}` stands for those of the curve."""

    name: str
    label: str
    units: str
    compute: Callable[[Array, Array], Array]  # from (cycle, node) curves, and the cycles' durations in s


def of_curve(
    measures: Iterable[Measure], curve: str, label: str, units: str, values: Array, durations_s: Array
) -> dict[str, xr.Variable]:
    """Take some measures of one curve. Their names begin with the curve's, as in `vertical_peak`."""
    return {
        f"{curve}_{each.name}": variable(
            "cycle", each.compute(values, durations_s), each.units.format(units), each.label.format(label)
        )
        for each in measures
    }


def timing(values: Mapping[str, Array]) -> dict[str, xr.Variable]:
    """Label measures whose names are in `TIMING`."""
    return {name: variable("cycle", own, TIMING[name][1], TIMING[name][0]) for name, own in values.items()}


def of_force(values: Mapping[str, Array]) -> dict[str, xr.Variable]:
    """Label measures whose names are in `OF_FORCE`."""
    found = {}
    for name, own in values.items():
        defined = OF_FORCE[name]
        found[name] = variable("cycle", own, defined.units, defined.label)
        marks = {"scales_with_weight": defined.units.startswith("N"), "often_absent": defined.often_absent}
        found[name].attrs |= {mark: 1 for mark, holds in marks.items() if holds}
    return found
