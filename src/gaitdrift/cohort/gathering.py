"""From cycles of any kind to each subject's levels in each condition."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Indices, groups_of
from gaitdrift.cohort.order import PERIOD, SESSION_START
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.cohort.summaries import SeriesSummary, SubjectLevels, levels_of, summarise
from gaitdrift.cycles import model
from gaitdrift.cycles.derived import is_derived
from gaitdrift.cycles.ordering import Arrays, clock_of, each_series
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import notes_of
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import listed

TOO_SHORT = "Far shorter than the rest of their condition, and so not followed through time: "
TOO_FEW = "These recordings have too few usable cycles for a mean, so they are left out of the tests of "
SELDOM_THERE = "In these recordings too few steps show the measure, so they are left out of the tests of "
USUAL_DESIGN: dict[str, Any] = {"found": ["condition", "group"], "orders": {}}
_BROKEN_OFF = 0.25  # of the length that three quarters of the recordings reach
_SHARE_OF_SHORT = 0.25  # of its cycles, which is enough where every series is short, as in overground trials


@dataclass(frozen=True)
class _Measured:
    """One series of one measure."""

    measure: str
    summary: SeriesSummary
    time_units: str = ""  # none for a measure of the whole recording
    variant: str = "none"
    recorded: int = 0  # cycles of the series, used or not; 0 for a measure of the whole recording


@dataclass
class _Unit:
    """A subject in a condition, and on one foot where `side` is a factor."""

    condition: str
    labels: dict[str, str]
    series: list[_Measured]

    @property
    def name(self) -> str:
        return f"{self.labels['subject']}/{self.condition}"


def _of_cycles(arrays: Arrays, rows: Indices, names: Sequence[str], fewest: int) -> Iterator[_Measured]:
    for series in each_series(arrays, rows):
        times, time_units = clock_of(arrays, series)
        used = np.flatnonzero(arrays["accepted"][series])
        used = used[np.argsort(times[used], kind="stable")]
        for name in names if used.size else ():
            values = arrays[name][series[used]].reshape(used.size, -1)
            if (known := np.isfinite(values).all(axis=1)).any():
                own_times = times[used][known]
                summary = summarise(own_times if np.isfinite(own_times).all() else None, values[known], fewest)
                yield _Measured(name, summary, time_units, recorded=series.size)


def _of_recordings(arrays: Arrays, rows: Indices, names: Sequence[str]) -> Iterator[_Measured]:
    for trial in groups_of([arrays["trial"][rows]]) if names else ():
        for name in names:
            if np.isfinite(value := arrays[name][rows[trial[0]]]):
                yield _Measured(name, summarise(None, np.array([[value]])))


def _label_columns(cycles: xr.Dataset, arrays: Arrays, named: Sequence[str]) -> dict[str, np.ndarray]:
    """The coordinates that label a unit. Those that describe single cycles count only if the design names them."""
    of_cycles = {*model.COORDINATES, model.TRIAL_ORDER, model.CONDITION_LEVEL, "node", "cycle"}
    further = [str(name) for name in cycles.coords if str(name).removesuffix(model.AERIAL) not in of_cycles]
    names = ("group", "mass_kg", "condition", *further, "subject", *named)
    columns = {name: arrays[name] for name in names if name in cycles.coords}
    columns["condition"] = arrays.get(model.CONDITION_LEVEL, arrays["condition"])
    if "side" in columns:
        columns["side"] = np.where(np.isin(columns["side"], model.UNNAMED_SIDES), "", columns["side"])
    return columns


def _order_labels(arrays: Arrays, rows: Indices, named: Sequence[str]) -> dict[str, str]:
    """The period and the start of each of a unit's recordings, as far as they are known."""
    starts_s = arrays["session_time_s"][rows] - np.nan_to_num(arrays["time_s"][rows])
    found = {}
    if PERIOD in arrays and PERIOD not in named:
        periods = np.unique(arrays[PERIOD][rows].astype(float))
        found[PERIOD] = " ".join(f"{each:g}" for each in periods[np.isfinite(periods)])
    if np.isfinite(starts_s).any():
        trials = (starts_s[each] for each in groups_of([arrays["trial"][rows]]))
        found[SESSION_START] = " ".join(f"{np.nanmin(each):.3f}" for each in trials if np.isfinite(each).any())
    return found


def _add_to_units(
    units: dict[tuple[str, ...], _Unit], cycles: xr.Dataset, found: list[str], settings: Settings
) -> None:
    named = [*settings.design.factors, *settings.design.covariates]
    names = model.measure_names(cycles)
    of_recordings = [name for name in names if model.is_of_recording(cycles.variables[name])]
    for variant, arrays in model.variant_arrays(cycles).items():
        columns = _label_columns(cycles, arrays, named)
        telling_apart = [name for name in dict.fromkeys(["subject", *found, *named]) if name in columns]
        for rows in groups_of([arrays["condition"], *(columns[name] for name in telling_apart)]):
            labels = {name: "" if pd.isna(own[rows[0]]) else str(own[rows[0]]) for name, own in columns.items()}
            labels |= _order_labels(arrays, rows, named)
            condition = str(arrays["condition"][rows[0]])
            key = (condition, *(labels.get(name, "") for name in ("subject", *found, *named)))
            unit = units.setdefault(key, _Unit(condition, labels, []))
            own_names = [name for name in names if name in arrays and name not in of_recordings]
            measured = _of_cycles(arrays, rows, own_names, settings.min_cycles)
            unit.series += (replace(each, variant=variant) for each in measured)
            unit.series += _of_recordings(arrays, rows, [name for name in of_recordings if name in arrays])


def _take_time_away(units: Iterable[_Unit], applies: Callable[[_Unit, _Measured], bool]) -> list[str]:
    """Keep only the mean of each series for which `applies(unit, series)` holds. Returns the names of their units."""
    names = []
    for unit in units:
        for index, each in enumerate(unit.series):
            if each.summary.course and applies(unit, each):
                unit.series[index] = replace(each, summary=each.summary.untimed())
                names.append(unit.name)
    return list(dict.fromkeys(names))


def _on_one_clock(units: list[_Unit]) -> list[str]:
    """Slopes per second and slopes per cycle cannot be averaged, so seconds win."""
    timed = {each.measure for unit in units for each in unit.series if each.time_units == "s"}
    names = _take_time_away(units, lambda _, each: each.measure in timed and each.time_units != "s")
    return [f"{name} has no times in seconds, so its drift is not tested with the others'." for name in names]


def _without_broken_off(units: list[_Unit]) -> list[str]:
    """Stop following through time the few recordings that are far shorter than the others of their condition.

    Otherwise the time that all recordings share would shrink to theirs, and their noisy slopes would drown the rest.
    """
    spans: dict[tuple[str, str], list[float]] = defaultdict(list)
    for unit in units:
        for each in (each for each in unit.series if each.summary.course):
            spans[unit.condition, each.measure].append(each.summary.span)
    limits = {key: _BROKEN_OFF * float(np.percentile(each, 25, method="higher")) for key, each in spans.items()}
    names = _take_time_away(units, lambda unit, each: each.summary.span < limits[unit.condition, each.measure])
    return [f"{TOO_SHORT}{', '.join(names)}."] if names else []


def _without_too_few(units: list[_Unit], described: Mapping[str, Mapping[str, Any]], min_cycles: int) -> list[str]:
    """Drop each series whose mean would rest on too few cycles, and name the units that lose a measure by that."""
    lengths: dict[tuple[str, str], list[int]] = defaultdict(list)
    for unit in units:
        for each in unit.series:
            lengths[unit.condition, each.measure].append(each.recorded)
    needed = {key: min(min_cycles, _SHARE_OF_SHORT * np.median(own)) for key, own in lengths.items()}
    often_absent = {name for _, name in lengths if described[name].get("often_absent")}
    lost: dict[str, list[str]] = defaultdict(list)
    for unit in units:
        had = [each for each in unit.series if each.variant == "none"]
        unit.series = [each for each in unit.series if each.summary.count >= needed[unit.condition, each.measure]]
        kept = {each.measure for each in unit.series if each.variant == "none"}
        for name in ({each.measure for each in had} | often_absent) - kept if had else ():
            own = [each for each in had if each.measure == name]
            counts = f"{sum(each.summary.count for each in own)} of {sum(each.recorded for each in own)} cycles"
            lost[name].append(unit.name if name in often_absent else f"{unit.name} ({counts})")
    alike: dict[tuple[str, str], list[str]] = defaultdict(list)
    for name in (name for name in described if name in lost):
        opening = SELDOM_THERE if name in often_absent else TOO_FEW
        alike[opening, listed(lost[name])].append(described[name].get("long_name", name))
    return [f"{opening}{listed(labels, 3)}: {who}." for (opening, who), labels in alike.items()]


def _levels(units: list[_Unit], described: Mapping[str, Mapping[str, Any]]) -> dict[str, SubjectLevels]:
    """Curves come first. A measure without any value as recorded is left out."""
    summaries: dict[tuple[str, str], list[list[SeriesSummary]]] = defaultdict(lambda: [[] for _ in units])
    nodes: dict[str, int] = {}
    time_units: dict[str, str] = {}
    for row, unit in enumerate(units):
        for each in unit.series:
            summaries[each.measure, each.variant][row].append(each.summary)
            if nodes.setdefault(each.measure, each.summary.mean.size) != each.summary.mean.size:
                cure = "Set curve_nodes, or make two datasets."
                raise InputError(f"{unit.name}: {each.measure} has another number of nodes than the others'. {cure}")
            if time_units.get(each.measure) != "s":
                time_units[each.measure] = each.time_units or "s"
    found = {}
    for name in sorted((name for name in described if (name, "none") in summaries), key=lambda name: nodes[name] == 1):
        levels, about = levels_of(summaries[name, "none"], summaries[name, "aerial"]), described[name]
        found[name] = replace(
            levels, units=about.get("units", "1"), time_units=time_units[name], label=about.get("long_name", name)
        )
    return found


def gather_cohort(parts: Iterable[xr.Dataset], settings: Settings, derived: Collection[str] = ()) -> Cohort:
    """Reduce a study's cycles, which may come whole or a recording at a time, to the levels that are tested.

    Of the derived measures only those in `derived` are taken, since each further measure costs the others power.
    """
    by_labels: dict[tuple[str, ...], _Unit] = {}
    described: dict[str, Mapping[str, Any]] = {}
    notes, design, cycle_name = [], USUAL_DESIGN, "the cycle"
    for given in parts:
        cycles = given.drop_vars(
            [name for name, each in given.variables.items() if is_derived(each) and name not in derived]
        )
        design = json.loads(cycles.attrs["design"]) if "design" in cycles.attrs else USUAL_DESIGN
        cycle_name = model.cycle_name_of(cycles)
        notes += notes_of(cycles)
        for name in model.measure_names(cycles):
            described.setdefault(name, cycles.variables[name].attrs)
        _add_to_units(by_labels, cycles, design["found"], settings)
    units = list(by_labels.values())
    notes += _without_too_few(units, described, settings.min_cycles)
    notes = [*dict.fromkeys(notes), *_on_one_clock(units), *_without_broken_off(units)]
    labels = pd.DataFrame([unit.labels for unit in units]).fillna("")
    conditions = [unit.condition for unit in units]
    measures, has_blocks = _levels(units, described), design.get("has_blocks", False)
    return Cohort(labels, conditions, design["found"], design["orders"], measures, notes, cycle_name, has_blocks)
