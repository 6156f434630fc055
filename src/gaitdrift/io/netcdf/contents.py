"""What a netCDF file holds, and its conversion from and to a dataset. These are xarray's conventions."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr

LARGE_BYTES = 2**13
_MISSING = np.int32(np.iinfo(np.int32).min)


@dataclass(frozen=True)
class Stored:
    """A variable."""

    dims: tuple[str, ...]
    values: np.ndarray
    attributes: dict[str, Any]


@dataclass(frozen=True)
class Contents:
    variables: dict[str, Stored]
    attributes: dict[str, Any]

    @property
    def nbytes(self) -> int:
        return sum(each.values.nbytes for each in self.variables.values())


def rounded(variable: xr.Variable) -> xr.Variable:
    """Have a large array stored in under half the space, within a billionth of its largest value.

    That is for what users and figures look at. No reported number may come from it.
    """
    variable.encoding["rounded"] = True
    return variable


def as_attribute(value: Any) -> Any:
    """In the type that it is read back in."""
    if isinstance(value, str):
        return str(value)
    values = np.ravel(value)
    if values.dtype.kind in "UO":
        return values.item() if values.size == 1 else values.tolist()
    return values[0] if values.size == 1 else values


def _in_steps(values: np.ndarray) -> tuple[np.ndarray, dict[str, Any]]:
    """As whole numbers of a step, which every netCDF reader multiplies out again. A power of two does so exactly."""
    step = 2.0 ** (np.frexp(1.001 * np.fmax.reduce(np.abs(values), axis=None, initial=0))[1] - 31)
    steps = np.rint(values / step)
    steps[np.isnan(steps)] = _MISSING
    return steps.astype(np.int32), {"scale_factor": step, "_FillValue": _MISSING}


def _stored(variable: xr.Variable) -> Stored:
    values, encoding = variable.values, {}
    if values.dtype == bool:
        values, encoding = values.astype(np.int8), {"dtype": "bool"}
    elif values.dtype.kind in "UO":
        values = np.array(values.tolist(), dtype=str).reshape(values.shape)
    elif variable.encoding.get("rounded") and values.nbytes >= LARGE_BYTES and not np.isinf(values).any():
        values, encoding = _in_steps(values)
    attributes = {name: as_attribute(value) for name, value in variable.attrs.items()} | encoding
    in_native_order = np.array(values, values.dtype.str[1:], order="C")
    return Stored(tuple(map(str, variable.dims)), in_native_order, attributes)


def contents_of(dataset: xr.Dataset, attributes: dict[str, Any]) -> Contents:
    """A copy of a dataset, with further attributes."""
    labels = [str(name) for name in dataset.coords if name not in dataset.dims]
    attributes = dataset.attrs | attributes | ({"coordinates": " ".join(labels)} if labels else {})
    return Contents(
        {str(name): _stored(variable) for name, variable in dataset.variables.items()},
        {name: as_attribute(value) for name, value in attributes.items()},
    )


@lru_cache(maxsize=512)
def _index_of_few(name: str, kind: np.dtype, labels: bytes) -> tuple[xr.Variable, xr.Index]:
    return _index(name, np.frombuffer(labels, kind))


def _index(name: str, labels: np.ndarray) -> tuple[xr.Variable, xr.Index]:
    coordinates = xr.Coordinates({name: xr.Variable(name, labels)})
    return coordinates.variables[name], coordinates.xindexes[name]


def _indexed(name: str, variable: xr.Variable) -> tuple[xr.Variable, xr.Index]:
    """Most files have the same few labels, and pandas is slow to index them."""
    labels = variable.values
    is_few = 0 < labels.nbytes < LARGE_BYTES
    indexed, index = _index_of_few(name, labels.dtype, labels.tobytes()) if is_few else _index(name, labels)
    indexed = indexed.copy(deep=False)
    indexed.attrs = variable.attrs
    return indexed, index


def _variable(stored: Stored, *, described: bool) -> xr.Variable:
    attributes = {key: value for key, value in stored.attributes.items() if key not in ("_FillValue", "coordinates")}
    if "scale_factor" in attributes:
        values = stored.values * attributes.pop("scale_factor")
        values[stored.values == stored.attributes.get("_FillValue")] = np.nan
    else:
        values = np.array(stored.values, attributes.pop("dtype", None))
    return xr.Variable(stored.dims, values, attributes if described else {}, fastpath=bool(values.ndim))


def dataset_of(contents: Contents, only: Collection[str] | None = None) -> xr.Dataset:
    """A copy of all, or `only` of some variables and coordinates. Then only dimensions keep their attributes."""
    attributes = dict(contents.attributes)
    labels = set(attributes.pop("coordinates", "").split())
    for each in contents.variables.values():
        labels.update(each.dims, each.attributes.get("coordinates", "").split())
    wanted = [name for name in contents.variables if only is None or name in only]
    variables: dict[Any, xr.Variable] = {}
    indexes: dict[Any, xr.Index] = {}
    for name in sorted(wanted, key=labels.__contains__):
        is_dimension = contents.variables[name].dims == (name,)
        variables[name] = _variable(contents.variables[name], described=is_dimension or only is None)
        if is_dimension:
            variables[name], indexes[name] = _indexed(name, variables[name])
    # The public constructor aligns and merges what is already one whole, which takes most of the time.
    return xr.Dataset._construct_direct(variables, variables.keys() & labels, attrs=attributes, indexes=indexes)
