"""One subject's curves in one condition, from all of their files."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import xarray as xr

from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import text_variable
from gaitdrift.io.formats.opening import hints_from, read_table, stamp_of
from gaitdrift.io.formats.table import Table
from gaitdrift.io.forms import common_units, recorded_dataset
from gaitdrift.io.readers.angles import ONLY_MEASURE, is_angle, matching, references_in
from gaitdrift.io.readers.continuous import continuous_dataset, timed, uncut_notes, way_to_cut
from gaitdrift.io.readers.labels import LABEL_WORDS
from gaitdrift.io.readers.waveforms import Curve, read_curves
from gaitdrift.io.rescaling import conversion
from gaitdrift.options.settings import ReadOptions
from gaitdrift.phrases import listed
from gaitdrift.signals.padding import stack
from gaitdrift.signals.turns import TURNS, unwrapped, wraps

Key = tuple[str, str]  # a trial and a measure

_OPTIONS = ("columns", "curves_in", "table", "encoding", "decimal_mark", "missing_values", "sampling_rate_hz", "units")


def open_curves(path: Path, options: ReadOptions, dataset: str = "") -> Table:
    """A file's model outputs if it has any, unless `columns.curve` means its analog channels."""
    hints = hints_from(options, dataset, ragged=True, header_words=LABEL_WORDS)
    table, wanted = read_table(path, hints, model=True), references_in(options.columns.get("curve"))
    if not table.is_model or (wanted and all(matching(table, each) for each in wanted)):
        return table
    if not any(is_angle(table, column) for column in range(len(table.names))):
        return read_table(path, hints)
    with suppress(InputError):
        if wanted and all(map((analog := read_table(path, hints)).has, wanted)):
            return analog
    return table


@lru_cache(maxsize=2)
def _cached_curves(path: Path, _stamp: object, options: str, dataset: str) -> tuple[list[Curve], list[str]]:
    given = ReadOptions.of_job(json.loads(options))
    table = open_curves(path, given, dataset)
    return read_curves(table, given), table.notes


def curves_of(path: Path, options: ReadOptions, dataset: str) -> tuple[list[Curve], list[str]]:
    """One table may hold all of a study's curves, so it is parsed once and not for each subject and condition."""
    return _cached_curves(path, stamp_of(path), json.dumps({key: options.lookup(key) for key in _OPTIONS}), dataset)


def _gathered(paths: Sequence[Path], options: ReadOptions, dataset: str) -> tuple[dict[Key, Curve], list[str]]:
    curves: dict[Key, Curve] = {}
    notes = []
    for file, (path, part) in enumerate(zip(paths, options.parts, strict=False)):  # files of force follow
        found, remarks = curves_of(path, options.replaced(table=part.get("table", options.table)), dataset)
        notes += remarks
        found = [each for each in found if all(each.labels.get(k) == v for k, v in part["rows"].items())]
        for role in ("subject", "condition"):
            if len(labels := Counter(each.labels.get(role, "") for each in found)) > 1:
                cure = f"Take {{{role}}} out of `files`, or save each in its own file."
                raise InputError(f"{path}: its name gives one {role}, but it holds {listed(list(labels), 4)}. {cure}")
        counts, seen = Counter(each.measure for each in found), Counter[str]()
        for curve in found:
            seen[curve.measure] += 1
            trial = curve.labels.get("trial") or str(seen[curve.measure])
            if part["trial"]:
                trial = part["trial"] if counts[curve.measure] == 1 else f"{part['trial']}.{trial}"
            if (trial, curve.measure) in curves:
                cure = "Give each curve its own trial, or set columns.trial to none."
                raise InputError(f'{path}, {curve.where}: a second curve of trial "{trial}". {cure}')
            curves[trial, curve.measure] = replace(curve, file=file)
    return curves, notes


def _trials(keys: Sequence[Key] | dict[Key, Curve]) -> list[str]:
    return list(dict.fromkeys(trial for trial, _ in keys))


def _chosen(paths: Sequence[Path], options: ReadOptions, dataset: str) -> tuple[dict[Key, Curve], list[str], int]:
    """The curves that have samples and are not excluded, in the order of their trials; and how many have none."""
    curves, notes = _gathered(paths, options, dataset)
    for trial in options.excluded_trials:
        if trial not in _trials(curves):
            raise InputError(f'{paths[0]}: exclude: there is no trial "{trial}". It has {listed(_trials(curves), 8)}.')
        curves = {key: curve for key, curve in curves.items() if key[0] != trial}
    if empty := [key for key, curve in curves.items() if curve.values.size < 2]:
        named = [trial if measure == ONLY_MEASURE else f"{trial} ({measure})" for trial, measure in empty]
        notes.append(f"Left out for having no samples: trial {listed(named, 8)}.")
    curves = {key: curve for key, curve in curves.items() if key not in empty}
    if not curves:
        raise InputError(f"{paths[0]}: no curve with samples for this subject and condition. Exclude them.")
    trials = _trials(curves)
    if len({re.sub(r"\d+", "#", trial) for trial in trials}) == 1:  # 1, 2, 10 or T1, T2, T10
        curves = dict(sorted(curves.items(), key=lambda item: [*map(int, re.findall(r"\d+", item[0][0]))]))
    if trials != _trials(curves):
        notes.append("The curves were put in the order of their trial numbers.")
    return curves, notes, len(empty)


def way_of(paths: Sequence[Path], options: ReadOptions, dataset: str) -> tuple[str, float]:
    """How a recording's own files suggest that it be cut, and how long its longest trial lasts, in s."""
    longest = max(_chosen(paths, options, dataset)[0].values(), key=lambda curve: curve.values.size)
    trace = timed(longest)
    return way_to_cut(longest), trace.values.size / trace.rate_hz if trace else 0.0


def _unwrap(values: np.ndarray, units: str) -> tuple[str, list[str]]:
    """Unwrap rows in place. Gives their units, since curves that jump by 360 are in degrees, and a note."""
    for unit, turn in TURNS.items():
        if units in (unit, "1") and (rows := [row for row in values if wraps(row, turn, is_angle=units == unit)]):
            for row in rows:
                row[:] = unwrapped(row, turn)
            return unit, [f"Angles that jump by a whole turn ({turn:.3g} {unit}) were unwrapped."]
    return units, []


def read_curve_files(paths: Sequence[Path], options: ReadOptions, dataset: str) -> tuple[xr.Dataset, list[str]]:
    """Curves as they were recorded: a cycle each or, with the attribute `cut_by`, continuous."""
    curves, notes, empty = _chosen(paths, options, dataset)
    longest, asked = max(curves.values(), key=lambda curve: curve.values.size), options.cut.method
    way = options.cut_by or (way_to_cut(longest) if asked == "auto" else asked)
    usual = options.usual_units.get("curves", "")
    factors = {each.units: factor for each in curves.values() if (factor := conversion(each.units, usual))}
    notes += [f"Converted the curves from {unit} to {usual}, the other recordings' unit." for unit in factors]
    units = common_units([usual if each.units in factors else each.units for each in curves.values()], str(paths[0]))
    if way != "none":
        recording, remarks = continuous_dataset(curves, paths, options.sampling_rate_hz)
        recording.attrs["cut_by"] = way
    else:
        values = stack([each.values for each in curves.values()])
        recording = recorded_dataset(values, [trial for trial, _ in curves], units)
        remarks = uncut_notes(longest) if asked == "auto" else []
        if holed := [key for key, curve in curves.items() if np.isnan(curve.values).any()]:
            remarks.append(f"Samples are missing within trial {listed(_trials(holed), 8)}.")
        if longest.measure != ONLY_MEASURE:
            recording["measure"] = text_variable("trial", [measure for _, measure in curves], "what was measured")
        if trace := timed(longest):
            recording.attrs["sampling_rate_hz"] = trace.rate_hz
    if empty and way == "none":
        recording.attrs["empty_curves"] = empty
    if factors:
        recording["curves"].values *= np.array([[factors.get(each.units, 1.0)] for each in curves.values()])
    recording["curves"].attrs["units"], unwrapping = _unwrap(recording["curves"].values, units)
    return recording, [*notes, *remarks, *unwrapping]
