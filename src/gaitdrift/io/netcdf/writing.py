"""Write a netCDF-4 file, in little space."""

import json
import zlib
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from gaitdrift.io.netcdf.contents import LARGE_BYTES, Contents, Stored
from gaitdrift.io.netcdf.names import TRUE_NAMES, stored_names
from gaitdrift.io.netcdf.reading import open_netcdf

_WORTH_COMPRESSING = 0.75  # of its size; filtered noise shrinks by a sixth, which is not worth the time
_SAMPLE = 512  # values, which show how well an array compresses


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


def _define(file: netCDF4.Dataset, name: str, dims: tuple[str, ...], stored: Stored) -> netCDF4.Variable:
    kind, attributes = stored.values.dtype, dict(stored.attributes)
    datatype: Any = str if kind.kind == "U" else kind.str[1:]
    fill = attributes.pop("_FillValue", None)  # only packed values need one: a missing float is NaN
    target = file.createVariable(name, datatype, dims, fill_value=fill, **_compression(stored))
    target.setncatts(attributes)
    target.set_auto_maskandscale(False)
    return target


def write_netcdf(contents: Contents, path: Path) -> None:
    sizes: dict[str, int] = {}
    for name, dims in contents.dims.items():
        sizes.update(zip(dims, contents.variables[name].values.shape, strict=True))
    renamed, attributes = stored_names(contents.dims, sizes), dict(contents.attributes)
    if labels := [name for name in contents.names(contents.coordinates) if name not in sizes]:
        attributes["coordinates"] = " ".join(renamed.get(name, name) for name in labels)
    if renamed:
        attributes[TRUE_NAMES] = json.dumps({stored: name for name, stored in renamed.items()})
    with open_netcdf(path, "w") as file:
        file.set_fill_off()  # every value is written, so none need be filled in first
        for dimension, size in sizes.items():
            file.createDimension(dimension, size)
        file.setncatts(attributes)
        # All are defined first, since the library flushes whenever it turns from defining to writing.
        targets = [
            (_define(file, renamed.get(name, name), contents.dims[name], each), each.values)
            for name, each in contents.variables.items()
        ]
        for target, values in targets:
            if not values.ndim:
                target[...] = values.item()
            elif values.size:
                target[...] = values.astype(object) if values.dtype.kind == "U" else values
