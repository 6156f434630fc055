"""Read one recording of any kind from a user's files. The workflow, `check` and the explorer all come through here."""

import json
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.errors import InputError
from gaitdrift.io.formats.opening import hints_from, read_table
from gaitdrift.io.formats.table import Table, listed
from gaitdrift.io.forms import common_units, recorded_dataset
from gaitdrift.io.readers.accelerometer import read_accelerometer
from gaitdrift.io.readers.force import read_force
from gaitdrift.io.readers.labels import LABEL_WORDS, label_columns, row_labels
from gaitdrift.io.readers.strides import read_strides
from gaitdrift.io.readers.waveforms import Curve, read_curves
from gaitdrift.signals.padding import stack

Options = Mapping[str, Any]

READERS: dict[str, Callable[[Table, Options], tuple[xr.Dataset, Any]]] = {
    "force": read_force,
    "strides": read_strides,
    "accelerometer": read_accelerometer,
}
_CURVE_OPTIONS = ("columns", "curves_in", "table", "encoding", "decimal_mark", "missing_values")


def open_table(kind: str, path: Path, options: Options, dataset: str = "") -> Table:
    """Open a file as the table that this kind of recording needs."""
    if kind == "waveforms":
        return read_table(path, hints_from(options, dataset, ragged=True, header_words=LABEL_WORDS))
    return read_table(path, hints_from(options, dataset))


@lru_cache(maxsize=2)
def _cached_curves(path: Path, _stamp: object, options: str, dataset: str) -> tuple[list[Curve], list[str]]:
    table = open_table("waveforms", path, json.loads(options), dataset)
    return read_curves(table, json.loads(options)), table.notes


def _curves(path: Path, options: Options, dataset: str) -> tuple[list[Curve], list[str]]:
    """One table may hold all of a study's curves, so it is parsed once and not for each subject and condition."""
    status = path.stat() if path.is_file() else None
    stamp = status and (status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)
    return _cached_curves(path, stamp, json.dumps({key: options[key] for key in _CURVE_OPTIONS}), dataset)


def labels_inside(kind: str, path: Path, options: Options, dataset: str = "") -> list[dict[str, str]]:
    """The labels that a table of curves or strides gives its rows, each combination once and in order."""
    if kind == "waveforms":
        rows = [curve.labels for curve in _curves(path, options, dataset)[0]]
    else:
        table = open_table(kind, path, options, dataset)
        labels = row_labels(table, label_columns(table, options["columns"]))
        rows = [dict(zip(labels, row, strict=True)) for row in zip(*labels.values(), strict=True)]
    return list({tuple(row.items()): row for row in rows}.values())


def _waveforms(paths: Sequence[Path], options: Options, dataset: str) -> tuple[xr.Dataset, list[str]]:
    curves: dict[str, Curve] = {}
    notes = []
    for path, part in zip(paths, options["parts"], strict=True):
        found, remarks = _curves(path, {**options, **part}, dataset)
        notes += remarks
        found = [each for each in found if all(each.labels.get(k) == v for k, v in part["rows"].items())]
        for role in ("subject", "condition"):
            if len(labels := Counter(each.labels.get(role, "") for each in found)) > 1:
                cure = f"Take {{{role}}} out of `files`, or save each in its own file."
                raise InputError(f"{path}: its name gives one {role}, but it holds {listed(list(labels), 4)}. {cure}")
        for number, curve in enumerate(found, 1):
            own = curve.labels.get("trial") or str(number)
            trial = own if not part["trial"] else part["trial"] if len(found) == 1 else f"{part['trial']}.{own}"
            if trial in curves:
                cure = "Give each curve its own trial, or set columns.trial to none."
                raise InputError(f'{path}, {curve.where}: a second curve of trial "{trial}". {cure}')
            curves[trial] = curve
    for trial in options.get("excluded_trials", ()):
        if curves.pop(trial, None) is None:
            raise InputError(f'{paths[0]}: exclude: there is no trial "{trial}". It has {listed(list(curves), 8)}.')
    if empty := [trial for trial, curve in curves.items() if curve.values.size < 2]:
        notes.append(f"Left out for having no samples: trial {listed(empty, 8)}.")
    curves = {trial: curve for trial, curve in curves.items() if trial not in empty}
    if not curves:
        raise InputError(f"{paths[0]}: no curve with samples for this subject and condition. Exclude them.")
    if holed := [trial for trial, curve in curves.items() if np.isnan(curve.values).any()]:
        notes.append(f"Samples are missing within trial {listed(holed, 8)}.")
    numbered = len({re.sub(r"\d+", "#", trial) for trial in curves}) == 1  # 1, 2, 10 or T1, T2, T10
    trials = sorted(curves, key=lambda trial: [*map(int, re.findall(r"\d+", trial))]) if numbered else list(curves)
    if trials != list(curves):
        notes.append("The curves were put in the order of their trial numbers.")
    units = common_units([curve.units for curve in curves.values()], str(paths[0]))
    return recorded_dataset(stack([curves[trial].values for trial in trials]), trials, units), notes


def read_recording(
    kind: str, paths: Sequence[Path], options: Options, dataset: str = ""
) -> tuple[xr.Dataset, list[str]]:
    """A recording as its `read` artifact holds it, and what the report should say about it.

    `options` are the read job's: the dataset's settings, and this recording's own facts.
    """
    if kind == "waveforms":
        recording, notes = _waveforms(paths, options, dataset)
    else:
        table = open_table(kind, paths[0], options, dataset)
        recording, notes = READERS[kind](table, options)[0], table.notes
    facts = {key: options[key] for key in ("speed_m_s", "mass_kg", "group") if options.get(key) is not None}
    return recording.assign_attrs(facts), list(dict.fromkeys([*options.get("notes", ()), *notes]))
