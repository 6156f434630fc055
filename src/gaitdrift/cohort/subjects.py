"""Every subject's levels in every condition, and the form of the artifact `cohort_levels.nc`."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.cohort.design import Design, find_design
from gaitdrift.cohort.summaries import VARIANTS, SubjectLevels
from gaitdrift.cycles.definitions import which_measure
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import notes_of, text_variable, variable
from gaitdrift.options.cohort import DesignOptions

_BY_UNIT = {
    "cycles": "accepted cycles",
    "start": "time of the first cycle",
    "end": "time of the last cycle",
    "series": "feet and trials",
    "serial": "correlation of one cycle with the next",
    "scatter_change": "logarithm of the scatter between cycles in the second half, over that in the first",
    "scatter_error": "standard error of that logarithm",
}


@dataclass(frozen=True)
class Cohort:
    units: pd.DataFrame  # a row a unit: `subject` and its labels, as text
    conditions: list[str]  # of each unit, as its recordings are named
    found: list[str]  # as in `Listed`
    orders: dict[str, list[str]]
    measures: dict[str, SubjectLevels]
    notes: list[str]
    cycle_name: str = "the cycle"  # what 0 to 100 % of its curves spans
    has_blocks: bool = False  # whether its conditions were cut from whole sessions

    def design(self, stated: DesignOptions) -> Design:
        for option, names in (("primary", stated.primary), ("margins", stated.margins)):
            for name in (name for name in names if name not in self.measures):
                raise InputError(f'design.{option}: there is no measure "{name}". {which_measure(name, self.measures)}')
        named = {"factors": stated.factors, "covariates": stated.covariates}
        return find_design(self.units, found=self.found, orders=self.orders, **named)


def percent_of(nodes: int) -> np.ndarray:
    """The place of each node in the cycle. A number has none."""
    return np.linspace(0, 100, nodes) if nodes > 1 else np.array([np.nan])


def _course_variables(measures: list[SubjectLevels], units: int) -> dict[str, xr.Variable]:
    blocks = max((each.course.shape[1] for each in measures), default=0)
    times = np.full((len(measures), units, blocks), np.nan)
    # No reported number needs more digits than these, and they are most of the file.
    course, point = np.full((units, blocks, sum(each.nodes for each in measures)), np.nan, np.float32), 0
    for row, each in enumerate(measures):
        own = each.course.shape[1]
        times[row, :, :own], course[:, :own, point : point + each.nodes] = each.course_times, each.course
        point += each.nodes
    meaning = "mean of consecutive cycles, less the mean of all"
    return {
        "course": variable(("unit", "block", "point"), course, "as in `units`", meaning),
        "course_time": variable(("measure", "unit", "block"), times, "as in `time_units`", "time of those cycles"),
    }


def to_dataset(cohort: Cohort) -> xr.Dataset:
    """The measures lie end to end along `point`, since a number has one node and a curve many."""
    measures, count = list(cohort.measures.values()), len(cohort.units)
    variants = [name for name in VARIANTS if any(name in each.variants for each in measures)]
    sd = np.hstack([np.empty((count, 0)), *(each.sd for each in measures)])
    level = [np.hstack([each.variants.get(name, each.sd * np.nan) for each in measures]) for name in variants]
    own, timed = "as in `units`", "as in `time_units`"
    meaning = "mean cycle; for a slope, its change in a unit of time"
    variables = {
        "level": variable(("variant", "unit", "point"), np.reshape(level, (len(variants), *sd.shape)), own, meaning),
        "sd": variable(("unit", "point"), sd, own, "SD between the cycles of one foot and trial"),
        "shared_time": variable("measure", [each.shared_time for each in measures], timed, "time of `adjusted`"),
        "label": variable(("unit", "labelled"), cohort.units.to_numpy(dtype=str), "1", "the unit's labels"),
    }
    for name, meaning in _BY_UNIT.items():
        values = np.reshape([getattr(each, name) for each in measures], (len(measures), count))
        variables[name] = variable(("measure", "unit"), values, timed if name in ("start", "end") else "1", meaning)
    variables |= _course_variables(measures, count)
    nodes = [each.nodes for each in measures]
    coords = {
        "variant": text_variable("variant", variants, "treatment of drift"),
        "labelled": text_variable("labelled", cohort.units.columns, "what the label is of"),
        "subject": text_variable("unit", cohort.units["subject"], "subject"),
        "condition": text_variable("unit", cohort.conditions, "condition"),
        "measure": text_variable("measure", cohort.measures, "what was measured"),
        "units": text_variable("measure", [each.units for each in measures], "the measure's units"),
        "time_units": text_variable("measure", [each.time_units for each in measures], "its units of time"),
        "measure_label": text_variable("measure", [each.label for each in measures], "what the report calls it"),
        "point_measure": text_variable("point", np.repeat(list(cohort.measures), nodes), "the point's measure"),
        "percent": variable("point", np.hstack([[], *map(percent_of, nodes)]), "%", "place in the cycle"),
    }
    described = ("found", "orders", "notes", "cycle_name", "has_blocks")
    return xr.Dataset(variables, coords, {name: json.dumps(getattr(cohort, name)) for name in described})


def from_dataset(artifact: xr.Dataset) -> Cohort:
    arrays, measures = {name: each.values for name, each in artifact.variables.items()}, {}
    for row, name in enumerate(arrays["measure"].tolist()):
        own = arrays["point_measure"] == name
        levels = zip(arrays["variant"].tolist(), arrays["level"][..., own], strict=True)
        measures[name] = SubjectLevels(
            {variant: values for variant, values in levels if np.isfinite(values).any()},
            arrays["sd"][:, own],
            **{key: arrays.get(key, arrays["cycles"] * np.nan)[row] for key in _BY_UNIT},  # older files lack some
            course_times=arrays["course_time"][row],
            course=arrays["course"][..., own].astype(float),
            shared_time=float(arrays["shared_time"][row]),
            units=str(arrays["units"][row]),
            time_units=str(arrays["time_units"][row]),
            label=str(arrays.get("measure_label", arrays["measure"])[row]),
        )
    units = pd.DataFrame(arrays["label"], columns=arrays["labelled"])
    found, orders = json.loads(artifact.attrs["found"]), json.loads(artifact.attrs["orders"])
    cycle_name = json.loads(artifact.attrs.get("cycle_name", '"the cycle"'))
    conditions, has_blocks = arrays["condition"].tolist(), json.loads(artifact.attrs.get("has_blocks", "false"))
    return Cohort(units, conditions, found, orders, measures, notes_of(artifact), cycle_name, has_blocks)
