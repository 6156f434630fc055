"""Make one table of the named arrays in a MATLAB or netCDF file."""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from gaitdrift.errors import InputError
from gaitdrift.io.formats.grid import table_of_rows
from gaitdrift.io.formats.table import ArrayTable, Hints, Table, label_of
from gaitdrift.io.readers import limits
from gaitdrift.io.readers.names import key_of
from gaitdrift.phrases import listed

Variables = dict[str, np.ndarray]  # by path, as in trial.force.Fz; text and mixed cells have dtype object

_RATES = {
    "fs",
    "rate",
    "freq",
    "frequency",
    "samplerate",
    "samplingrate",
    "samplingratehz",
    "samplingfrequency",
    "srate",
}
_COLUMN_NAMES = {"labels", "columns", "colheaders", "header", "headers", "names", "channels", "columnnames"}


def _last(name: str) -> str:
    return name.rpartition(".")[2]


def _is_within(name: str, parent: str) -> bool:
    return name == parent or name.startswith(f"{parent}.") or not parent


def _selected(path: Path, hints: Hints, variables: Variables) -> Variables:
    chosen = {
        name: array for name, array in variables.items() if _is_within(name, hints.table or "") and array.size > 1
    }
    if not chosen:
        cause = f'no array "{hints.table}"' if hints.table else "no array of numbers"
        held = listed([name for name, array in variables.items() if array.size > 1]) or "none"
        cure = f"Set {hints.option('table')}. MATLAB's own table objects cannot be read: use writetable."
        raise InputError(f"{path}: {cause}. It has {held}. {cure}")
    return chosen


def _rate_hz(variables: Variables, name: str) -> float | None:
    """The rate that is stored beside a variable, or above it."""
    rates = [
        (len(key), float(array.item()))
        for key, array in variables.items()
        if array.size == 1 and array.dtype.kind in "iuf" and key_of(_last(key)) in _RATES and 0 < array.item() < 10**7
        if _is_within(name, key.rpartition(".")[0])
    ]
    return max(rates)[1] if rates else None


def _several(path: Path, hints: Hints, arrays: Variables) -> InputError:
    held = listed([f"{name} ({'×'.join(map(str, array.shape))})" for name, array in arrays.items()], 12)
    return InputError(f"{path}: its arrays do not make one table: {held}. Set {hints.option('table')} to one of them.")


def _as_columns(path: Path, hints: Hints, chosen: Variables) -> Variables:
    """The (row, column) arrays that share their number of rows."""
    numeric = {name: array for name, array in chosen.items() if array.dtype.kind in "biuf"}
    if not numeric or any(array.ndim > 2 for array in numeric.values()):
        raise _several(path, hints, chosen)
    matrices = {name: array for name, array in numeric.items() if array.ndim == 2}
    if hints.ragged and matrices:  # a row is a curve, however few there are
        rows = len(max(matrices.values(), key=np.size))
    else:
        rows = max(max(array.shape) for array in numeric.values())
    fitting = {}
    for name, array in chosen.items():
        if len(array) == rows:
            fitting[name] = array.reshape(rows, -1)
        elif array.ndim == 2 and array.shape[1] == rows and not hints.ragged:
            fitting[name] = array.T
    rivals = [name for name, array in numeric.items() if name not in fitting and max(array.shape) > min(0.5 * rows, 50)]
    if hints.ragged and matrices:
        rivals = list(matrices)[1:]
    if rivals or len({name.rpartition(".")[0] for name in fitting if name in matrices}) > 1:
        raise _several(path, hints, numeric)
    return fitting


def table_of_variables(path: Path, hints: Hints, variables: Variables, units: Mapping[str, str] = {}) -> Table:
    """Vectors of one length are named columns. A matrix's columns are numbered, unless a list of names fits them."""
    variables = {name: np.atleast_1d(array.squeeze()) for name, array in variables.items()}
    chosen = _selected(path, hints, variables)
    largest = max(chosen.values(), key=np.size)
    if largest.dtype == object and largest.ndim == 2:  # a cell array laid out like a worksheet
        return table_of_rows(path, hints, [(number, list(map(label_of, row))) for number, row in enumerate(largest, 1)])
    titles = [
        array for name, array in variables.items() if key_of(_last(name)) in _COLUMN_NAMES and array.dtype == object
    ]
    chosen = {name: array for name, array in chosen.items() if not any(array is each for each in titles)}
    arrays = _as_columns(path, hints, chosen)
    limits.enforce(path, sum(array.shape[1] for array in arrays.values()), limits.MAX_COLUMNS, "columns")
    repeated = Counter(map(_last, arrays))
    table = ArrayTable(path, hints, [], rate_hz=_rate_hz(variables, max(arrays, key=lambda name: arrays[name].size)))
    for name, array in sorted(arrays.items(), key=lambda item: item[1].shape[1] > 1):
        short, width = name if repeated[_last(name)] > 1 else _last(name), array.shape[1]
        if width == 1:
            names = [short if len(arrays) > 1 or not key_of(short).startswith(("data", "x", "y")) else ""]
        elif fitting := [each for each in titles if each.shape == (width,)]:
            names = list(map(label_of, fitting[0]))
        elif len(arrays) == 1 and (width != 3 or hints.ragged or not re.search("force|grf|acc", key_of(short))):
            names = [""] * width
        else:
            names = [f"{short}_{'xyz'[i] if width == 3 and not hints.ragged else i + 1}" for i in range(width)]
        table.names += names
        table.stated_units += [units.get(name, "")] * width
        table.columns += list(array.T)
    return table
