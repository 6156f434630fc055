"""netCDF files, gaitdrift's own artifacts among them."""

from collections.abc import Hashable
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr
from xarray.backends import NetCDF4DataStore

from gaitdrift.io.formats import hdf5
from gaitdrift.io.formats.table import Hints, Table, label_of
from gaitdrift.io.formats.variables import Variables, table_of_variables
from gaitdrift.io.netcdf.reading import open_netcdf
from gaitdrift.io.readers import limits

_ROW_DIMENSIONS = ("time", "stride", "frame", "sample")


def _values(array: xr.DataArray) -> np.ndarray:
    if array.dtype.kind in "biuf":
        return array.values
    texts = [each.decode(errors="replace") if isinstance(each, bytes) else str(each) for each in array.values.ravel()]
    return np.array(texts, dtype=object).reshape(array.shape)


def read_netcdf(path: Path, hints: Hints) -> Table:
    """A variable on (plate, component, time) gives a column for each combination of its labels."""
    classic = not hdf5.check_limits(path)
    with xr.open_dataset(NetCDF4DataStore(open_netcdf(path)), decode_times=False, decode_timedelta=False) as file:
        limits.enforce(path, file.nbytes, limits.MAX_UNPACKED_BYTES, "bytes unpacked")
        if classic and path.stat().st_size < sum(
            each.size * each.encoding["dtype"].itemsize for each in file.variables.values()
        ):
            raise ValueError("it is cut off")  # the library would fill the rest with zeros
        dataset = file.load()
    variables: Variables = {name: np.asarray(value) for name, value in dataset.attrs.items() if np.size(value) == 1}
    if hints.table in dataset.data_vars:
        dataset = dataset[[hints.table]]
    largest = max(dataset.data_vars.values(), key=lambda each: each.size, default=xr.DataArray([]))
    rows: Hashable = next((name for name in _ROW_DIMENSIONS if name in largest.dims), None)
    if hints.ragged and largest.ndim > 1:  # a row is a curve, so the samples lie across
        rows = next((name for name in largest.dims if name != rows), None)
    rows = rows or max(largest.dims, key=largest.sizes.__getitem__, default=None)
    units = {}
    for name in dataset.variables:
        array = dataset[name]
        if rows not in array.dims:
            continue
        array = array.transpose(rows, ...)
        unit = str(array.attrs.get("units", "")).partition(" since ")[0]
        labels = [list(map(label_of, _values(array[dim]))) for dim in array.dims[1:] if dim in array.coords]
        if hints.ragged or len(labels) < array.ndim - 1:
            variables[str(name)], units[str(name)] = _values(array), unit
            continue
        columns = _values(array).reshape(len(array), -1).T
        limits.enforce(path, len(columns), limits.MAX_COLUMNS, "columns")
        for words, column in zip(product(*labels), columns, strict=True):
            title = " ".join([str(name), *words])
            variables[title], units[title] = column, unit
    return table_of_variables(path, replace(hints, table=None) if hints.table in dataset else hints, variables, units)
