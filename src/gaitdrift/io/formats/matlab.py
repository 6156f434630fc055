"""MATLAB files: v5 to v7 through SciPy, and v7.3, which is HDF5. Objects and function handles are skipped."""

import io
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from gaitdrift.io.formats import mat5
from gaitdrift.io.formats.hdf5 import Budget, members
from gaitdrift.io.formats.qualisys import plates_table
from gaitdrift.io.formats.table import Hints, Table
from gaitdrift.io.formats.variables import table_of_variables
from gaitdrift.io.readers import limits

# Both versions are first turned into: a dict for a struct, a str for text, an array of objects for a cell array.


def _from_v5(value: Any) -> Any:
    if type(value) is not np.ndarray:
        return None
    if value.dtype.names:
        structs = [{name: _from_v5(each[name]) for name in value.dtype.names} for each in value.ravel(order="F")]
        return structs[0] if len(structs) == 1 else {str(number): each for number, each in enumerate(structs, 1)}
    if value.dtype.kind == "U":
        return str(value.item()) if value.size == 1 else value.astype(object) if value.size else ""
    return np.frompyfunc(_from_v5, 1, 1)(value) if value.dtype == object else value


def _from_v73(item: Any, budget: Budget, depth: int) -> Any:
    import h5py

    budget.spend(item, depth)
    kind = item.attrs.get("MATLAB_class", b"double")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    if "MATLAB_object_decode" in item.attrs or "MATLAB_sparse" in item.attrs or item.attrs.get("MATLAB_empty"):
        return None
    if isinstance(item, h5py.Group):
        return {name: _from_v73(each, budget, depth + 1) for name, each in members(item) if not name.startswith("#")}
    values = np.asarray(item[()]).T  # MATLAB stores columns first
    if h5py.check_ref_dtype(item.dtype):
        return np.frompyfunc(lambda reference: _from_v73(item.file[reference], budget, depth + 1), 1, 1)(values)
    if kind == "char":
        lines = ["".join(map(chr, line)) for line in np.atleast_2d(values)]
        return lines[0] if len(lines) == 1 else np.array(lines, dtype=object)
    return values


def _is_vector(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.squeeze().ndim <= 1


def _flattened(name: str, value: Any, ragged: bool) -> Iterator[tuple[str, np.ndarray]]:
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _flattened(f"{name}.{key}".lstrip("."), each, ragged)
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        yield name, value
    elif isinstance(value, np.ndarray) and value.dtype == object and value.size:
        cells = [np.empty(0) if cell is None else cell for cell in value.ravel(order="F")]
        if all(isinstance(cell, str) or (_is_vector(cell) and cell.size <= 1) for cell in cells):
            plain = [cell if isinstance(cell, str) else cell.item() if cell.size else None for cell in cells]
            yield name, np.array(plain, dtype=object).reshape(value.shape, order="F")
        elif ragged and value.squeeze().ndim <= 1 and all(map(_is_vector, cells)):  # a cell a curve
            longest = max(cell.size for cell in cells)
            limits.enforce(name, len(cells) * longest, limits.MAX_CELLS, "cells")
            padded = np.full((len(cells), longest), np.nan)
            for row, cell in zip(padded, cells, strict=True):
                row[: cell.size] = cell.ravel()
            yield name, padded
        else:
            yield from _flattened(name, {str(number): cell for number, cell in enumerate(cells, 1)}, ragged)


def read_matlab(path: Path, hints: Hints) -> Table:
    import h5py
    from scipy.io import loadmat

    if h5py.is_hdf5(path):
        with h5py.File(path, "r", locking=False) as file:
            content = _from_v73(file, Budget(path), 0)
    else:
        limits.enforce(path, path.stat().st_size, limits.MAX_UNPACKED_BYTES, "bytes in a MATLAB v5 file")
        raw = path.read_bytes()
        mat5.check_limits(path, raw)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about objects, which are skipped
            loaded = loadmat(io.BytesIO(raw))
        content = {name: _from_v5(value) for name, value in loaded.items() if not name.startswith("__")}
    if not hints.table and (plates := plates_table(path, hints, content)):
        return plates
    return table_of_variables(path, hints, dict(_flattened("", content, hints.ragged)))
