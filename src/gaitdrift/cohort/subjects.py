"""Every subject's levels in every condition, and the form of the artifact `cohort_levels.nc`."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.constants import g

from gaitdrift.cohort.design import Design, find_design
from gaitdrift.cohort.labels import Listed
from gaitdrift.cohort.levels import VARIANTS, Levels, Line, levels_of
from gaitdrift.cohort.measures import NAMED_SIDES, Measured, Parameters, of_cycles, of_exponents, of_strides
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import notes_of, text_variable, variable
from gaitdrift.options.cohort import DesignOptions
from gaitdrift.options.settings import Settings

Unit = tuple[str, str, str]  # subject, condition, and the foot if that is a factor
_BROKEN_OFF = 0.25  # of the length that three quarters of the recordings reach
TOO_SHORT = "Far shorter than the rest of their condition, and so not followed through time: "
_BY_UNIT = {
    "cycles": "accepted cycles",
    "start": "time of the first cycle",
    "end": "time of the last cycle",
    "series": "feet and trials",
    "serial": "correlation of one cycle with the next",
}


@dataclass(frozen=True)
class Cohort:
    units: pd.DataFrame  # a row a unit: `subject` and its labels, as text
    conditions: list[str]  # of each unit, as its recordings are named
    found: list[str]  # as in `Listed`
    orders: dict[str, list[str]]
    measures: dict[str, Levels]
    notes: list[str]

    def design(self, stated: DesignOptions) -> Design:
        named = {"factors": stated.factors, "covariates": stated.covariates}
        return find_design(self.units, found=self.found, orders=self.orders, **named)


def _in_body_weights(series: Mapping[Unit, list[Measured]], masses_kg: Mapping[Unit, float]) -> None:
    for unit, found in series.items():
        for index, each in enumerate(found):
            if each.is_force:
                line, units = each.line.scaled(1 / (g * masses_kg[unit])), each.units.replace("N", "BW")
                found[index] = replace(each, line=line, units=units)


def _broken_off(series: Mapping[Unit, list[Measured]]) -> list[str]:
    """Name the few recordings that are far shorter than the others of their condition, and take their time away.

    The time that all share would otherwise shrink to theirs, and their slopes would drown the others'.
    """
    spans: dict[tuple[str, str], list[float]] = defaultdict(list)
    for (_, condition, _), found in series.items():
        for each in (each for each in found if each.line.course):
            spans[condition, each.measure].append(each.line.end - each.line.start)
    limits = {key: _BROKEN_OFF * np.percentile(each, 25, method="higher") for key, each in spans.items()}
    names = []
    for (subject, condition, _), found in series.items():
        for index, each in enumerate(found):
            if each.line.course and each.line.end - each.line.start < limits[condition, each.measure]:
                found[index] = replace(each, line=each.line.untimed())
                names.append(f"{subject}/{condition}")
    return list(dict.fromkeys(names))


def _measures(series: Mapping[Unit, list[Measured]]) -> Iterator[tuple[str, Levels]]:
    """Curves come first."""
    lines: dict[tuple[str, bool], list[list[Line]]] = defaultdict(lambda: [[] for _ in series])
    first: dict[str, Measured] = {}
    for row, ((subject, condition, _), found) in enumerate(series.items()):
        for each in found:
            lines[each.measure, each.aerial][row].append(each.line)
            other = each if each.aerial else first.setdefault(each.measure, each)
            if (each.time_units, each.line.mean.size) != (other.time_units, other.line.mean.size):
                cure = "Give all recordings in one form, or make two datasets."
                raise InputError(f"{subject}/{condition}: {each.measure} is timed unlike the others'. {cure}")
    for name, each in sorted(first.items(), key=lambda item: item[1].line.mean.size == 1):
        levels = levels_of(lines[name, False], lines[name, True])
        yield name, replace(levels, units=each.units, time_units=each.time_units)


def gather_cohort(
    cycles: Iterable[xr.Dataset],
    trends: Iterable[xr.Dataset],
    exponents: pd.DataFrame | None,
    listed: Listed,
    parameters: Parameters,
    settings: Settings,
) -> Cohort:
    """From a dataset's `cycles` and `mars` artifacts, one at a time, and its table of exponents."""
    series: dict[Unit, list[Measured]] = defaultdict(list)
    attributes: dict[tuple[str, str], dict[str, Any]] = defaultdict(dict)
    by_side, notes, is_force = "side" in settings.design.factors, [], False

    def add(artifact: xr.Dataset, found: Iterable[Measured]) -> tuple[str, str]:
        place = artifact.attrs["subject"], artifact.attrs["condition"]
        attributes[place] |= {name: artifact.attrs[name] for name in ("group", "mass_kg") if name in artifact.attrs}
        series.setdefault((*place, ""), [])
        for each in found:
            series[*place, each.side if by_side and each.side in NAMED_SIDES else ""].append(each)
        return place

    def add_to_both_feet(subject: str, condition: str, found: Iterable[Measured]) -> None:
        """A stride is no one foot's. Where `side` is a factor, the other factors can still be tested on it."""
        sides = [side for side in NAMED_SIDES if (subject, condition, side) in series] or [""]
        for each, side in product(found, sides):
            series[subject, condition, side].append(each)

    for artifact in cycles:
        is_force = artifact["value"].long_name == "force"
        add(artifact, of_cycles(artifact, parameters, settings.min_cycles, in_order=settings.trials_in_order))
        if is_force and "mediolateral" in artifact.component and not set(artifact.side.values) <= set(NAMED_SIDES):
            notes = ["Mediolateral force is left out where the foot is not named, since its sign is the foot's."]
    strides = [(add(each, []), list(of_strides(each, settings.min_cycles, of_force=is_force))) for each in trends]
    timed = {each.measure for _, found in strides for each in found if each.time_units == "s"}
    for place, found in strides:
        alike = [each for each in found if each.time_units == "s" or each.measure not in timed]
        add_to_both_feet(*place, alike)
        if len(alike) < len(found):
            notes.append(f"{'/'.join(place)} has no stride times, so its means are not tested with those that have.")
    for subject, condition, each in () if exponents is None else of_exponents(exponents, of_force=is_force):
        add_to_both_feet(subject, condition, [each])

    if short := _broken_off(series):
        notes.append(f"{TOO_SHORT}{', '.join(short)}.")

    masses_kg = {unit: attributes[unit[:2]].get("mass_kg", np.nan) for unit in series}
    if is_force and all(masses_kg[unit] > 0 for unit, found in series.items() if found):
        _in_body_weights(series, masses_kg)
    elif is_force and any(mass_kg > 0 for mass_kg in masses_kg.values()):
        lacking = dict.fromkeys(unit[0] for unit, mass_kg in masses_kg.items() if not mass_kg > 0)
        notes.append(f"Force is in N, not in body weights, for want of the mass_kg of {', '.join(lacking)}.")
    rows = [
        {name: str(value) for name, value in attributes[subject, condition].items()}
        | listed["labels"][subject][condition]
        | {"subject": subject}
        | ({"side": side} if side else {})
        for subject, condition, side in series
    ]
    units, conditions = pd.DataFrame(rows).fillna(""), [condition for _, condition, _ in series]
    return Cohort(units, conditions, listed["found"], listed["orders"], dict(_measures(series)), notes)


def percent_of(nodes: int) -> np.ndarray:
    """The place of each node in the cycle. A number has none."""
    return np.linspace(0, 100, nodes) if nodes > 1 else np.array([np.nan])


def _course_variables(measures: list[Levels], units: int) -> dict[str, xr.Variable]:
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
        "point_measure": text_variable("point", np.repeat(list(cohort.measures), nodes), "the point's measure"),
        "percent": variable("point", np.hstack([[], *map(percent_of, nodes)]), "%", "place in the cycle"),
    }
    described = {"found": cohort.found, "orders": cohort.orders, "notes": cohort.notes}
    return xr.Dataset(variables, coords, {name: json.dumps(value) for name, value in described.items()})


def from_dataset(artifact: xr.Dataset) -> Cohort:
    arrays, measures = {name: each.values for name, each in artifact.variables.items()}, {}
    for row, name in enumerate(arrays["measure"].tolist()):
        own = arrays["point_measure"] == name
        levels = zip(arrays["variant"].tolist(), arrays["level"][..., own], strict=True)
        measures[name] = Levels(
            {variant: values for variant, values in levels if np.isfinite(values).any()},
            arrays["sd"][:, own],
            **{key: arrays[key][row] for key in _BY_UNIT},
            course_times=arrays["course_time"][row],
            course=arrays["course"][..., own].astype(float),
            shared_time=float(arrays["shared_time"][row]),
            units=str(arrays["units"][row]),
            time_units=str(arrays["time_units"][row]),
        )
    units = pd.DataFrame(arrays["label"], columns=arrays["labelled"])
    found, orders = json.loads(artifact.attrs["found"]), json.loads(artifact.attrs["orders"])
    return Cohort(units, arrays["condition"].tolist(), found, orders, measures, notes_of(artifact))
