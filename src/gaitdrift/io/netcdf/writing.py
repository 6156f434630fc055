"""Write a netCDF-4 file, in little space."""

import zlib
from contextlib import chdir
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from gaitdrift.io.netcdf.contents import LARGE_BYTES, Contents, Stored

_WORTH_COMPRESSING = 0.75  # of its size; filtered noise shrinks by a sixth, which is not worth the time
_SAMPLE = 512  # values, which show how well an array compresses


def _create(path: Path) -> netCDF4.Dataset:
    """On Windows the C library misreads a path that is not ASCII. A file made in memory loses its variables' order."""
    if str(path).isascii():
        return netCDF4.Dataset(path, "w")
    with chdir(path.parent):
        return netCDF4.Dataset(path.name, "w")


def _compression(stored: Stored) -> dict[str, Any]:
    """Lossless. Most arrays shrink most with their bytes shuffled into planes, and numbers of few decimals without."""
    values, shuffled = stored.values.ravel(), {"compression": "zlib", "complevel": 1, "shuffle": True}
    if values.nbytes < LARGE_BYTES or values.dtype.kind not in "fiu":
        return {}
    if values.itemsize < 8:
        return shuffled
    sample = values[values.size // 3 :][:_SAMPLE]
    planes = sample.view(np.uint8).reshape(sample.size, -1).T
    plain_size, shuffled_size = (len(zlib.compress(each.tobytes(), 1)) for each in (sample, planes))
    if min(plain_size, shuffled_size) > _WORTH_COMPRESSING * sample.nbytes:
        return {}
    return shuffled | {"shuffle": shuffled_size <= plain_size}


def _define(file: netCDF4.Dataset, name: str, stored: Stored) -> netCDF4.Variable:
    kind, attributes = stored.values.dtype, dict(stored.attributes)
    fill = attributes.pop("_FillValue", np.nan if kind.kind == "f" else None)
    datatype: Any = str if kind.kind == "U" else kind.str[1:]
    target = file.createVariable(name, datatype, stored.dims, fill_value=fill, **_compression(stored))
    target.setncatts(attributes)
    return target


def _fill(target: Any, values: np.ndarray) -> None:
    """What `target[...] = values` comes to, which takes longer to work out than to write."""
    target._put(values, [0] * values.ndim, list(values.shape), [1] * values.ndim)


def write_netcdf(contents: Contents, path: Path) -> None:
    sizes: dict[str, int] = {}
    for each in contents.variables.values():
        sizes.update(zip(each.dims, each.values.shape, strict=True))
    with _create(path) as file:
        for dimension, size in sizes.items():
            file.createDimension(dimension, size)
        file.setncatts(contents.attributes)
        # The library flushes whenever it turns from defining to writing.
        targets = [(_define(file, name, each), each.values) for name, each in contents.variables.items()]
        file.set_auto_maskandscale(False)
        for target, values in targets:
            if not values.ndim:
                target[...] = values.item()
            elif values.size:
                _fill(target, values.astype(object) if values.dtype.kind == "U" else values)
