"""netCDF files as xarray writes and reads them, in half its time: a run opens thousands of small ones.

On Windows the C library misreads a path that is not ASCII, so it never gets one.
"""

import zlib
from contextlib import chdir
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

_LARGE_BYTES = 2**14
_WORTH_PACKING = 0.7  # of its size; measured noise shrinks by a sixth, which is not worth the time


def open_netcdf(path: Path) -> netCDF4.Dataset:
    if str(path).isascii():
        return netCDF4.Dataset(path)
    return netCDF4.Dataset("file", memory=path.read_bytes())


def _create(path: Path) -> netCDF4.Dataset:
    """For a file whose own name is ASCII. One made in memory would lose the order of its variables."""
    if str(path).isascii():
        return netCDF4.Dataset(path, "w")
    with chdir(path.parent):
        return netCDF4.Dataset(path.name, "w")


def _packing(values: np.ndarray) -> dict[str, Any]:
    """Lossless compression, for arrays such as times and counts."""
    if values.nbytes < _LARGE_BYTES or values.dtype.kind not in "fiu":
        return {}
    sample = values.flat[values.size // 3 : values.size // 3 + 2048]
    by_byte = sample.view(np.uint8).reshape(sample.size, -1).T.tobytes()
    shrinks = len(zlib.compress(by_byte, 1)) < _WORTH_PACKING * len(by_byte)
    return {"compression": "zlib", "complevel": 1, "shuffle": True} if shrinks else {}


def write_netcdf(dataset: xr.Dataset, path: Path) -> None:
    labels = [str(name) for name in dataset.coords if name not in dataset.dims]
    with _create(path) as file:
        for dimension, size in dataset.sizes.items():
            file.createDimension(str(dimension), size)
        file.setncatts(dataset.attrs | ({"coordinates": " ".join(labels)} if labels else {}))
        stored = []
        for name, variable in dataset.variables.items():
            values, attributes = variable.values, dict(variable.attrs)
            if values.dtype == bool:
                values, attributes["dtype"] = values.astype(np.int8), "bool"
            kind: Any = str if values.dtype.kind in "UO" else np.dtype(values.dtype.name)  # in native order
            fill = np.nan if values.dtype.kind == "f" else None
            dimensions = tuple(map(str, variable.dims))
            target = file.createVariable(str(name), kind, dimensions, fill_value=fill, **_packing(values))
            target.setncatts(attributes)
            stored.append((target, values.astype(object) if kind is str else values))
        # The library flushes whenever it turns from defining to writing.
        file.set_auto_maskandscale(False)
        for target, values in stored:
            if values.size:
                target[...] = values if values.ndim else values.item()


def load_netcdf(path: Path) -> xr.Dataset:
    with open_netcdf(path) as file:
        file.set_auto_maskandscale(False)
        attributes, variables = dict(vars(file)), {}
        labels = {*file.dimensions, *attributes.pop("coordinates", "").split()}
        for name, stored in file.variables.items():
            own = {key: stored.getncattr(key) for key in stored.ncattrs() if key != "_FillValue"}
            labels.update(own.pop("coordinates", "").split())
            values = np.asarray(stored[...], dtype=str if stored.dtype is str else own.pop("dtype", None))
            variables[name] = xr.Variable(stored.dimensions, values, own, fastpath=bool(values.ndim))
    coords = {name: variables.pop(name) for name in list(variables) if name in labels}
    return xr.Dataset(variables, coords, attributes)
