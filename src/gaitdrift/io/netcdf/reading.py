"""Read a netCDF-4 file, or some of its variables."""

import json
from collections.abc import Collection
from contextlib import chdir
from pathlib import Path
from typing import Any, Literal

import netCDF4
import numpy as np

from gaitdrift.io.netcdf.contents import Contents, Stored, as_attribute
from gaitdrift.io.netcdf.names import TRUE_NAMES


def open_netcdf(path: Path, mode: Literal["r", "w"] = "r") -> netCDF4.Dataset:
    """On Windows the C library misreads a path that is not ASCII, so it never gets one."""
    if str(path).isascii():
        return netCDF4.Dataset(path, mode)
    if mode == "r":
        return netCDF4.Dataset("file", memory=path.read_bytes())
    with chdir(path.parent):  # a file that is made in memory loses the order of its variables
        return netCDF4.Dataset(path.name, mode)


def _attributes(owner: netCDF4.Dataset | netCDF4.Variable) -> dict[str, Any]:
    return {name: as_attribute(owner.getncattr(name)) for name in owner.ncattrs()}


def _stored(variable: netCDF4.Variable) -> Stored:
    variable.set_auto_maskandscale(False)
    return Stored(np.asarray(variable[...], variable.dtype), _attributes(variable))


def read_netcdf(path: Path, only: Collection[str] | None = None) -> Contents:
    """A whole file, or its attributes and `only` some of its variables."""
    with open_netcdf(path) as file:
        attributes = _attributes(file)
        true_names = json.loads(attributes.pop(TRUE_NAMES, "{}"))
        found = {true_names.get(name, name): each for name, each in file.variables.items()}
        dims = {name: each.dimensions for name, each in found.items()}
        variables = {name: _stored(each) for name, each in found.items() if only is None or name in only}
        # gaitdrift lists the coordinates on the file, and xarray on each variable.
        lists = [each.get("coordinates", "") for each in (attributes, *(own.attributes for own in variables.values()))]
        coordinates = {true_names.get(name, name) for name in (*" ".join(lists).split(), *file.dimensions)}
    attributes.pop("coordinates", None)
    return Contents(dims, frozenset(coordinates & dims.keys()), variables, attributes)
