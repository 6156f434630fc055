"""What a netCDF file holds, and its conversion from and to a dataset. These are xarray's conventions."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr

LARGE_BYTES = 2**13
_MISSING = np.int32(np.iinfo(np.int32).min)


@dataclass(frozen=True)
class Stored:
    """A variable's values and attributes, as they are in the file."""

    values: np.ndarray
    attributes: dict[str, Any]


@dataclass(frozen=True)
class Contents:
    """`dims` lists every variable of the file, in its order. `variables` has those that are in memory."""

    dims: dict[str, tuple[str, ...]]
    coordinates: frozenset[str]
    variables: dict[str, Stored]
    attributes: dict[str, Any]

    @property
    def nbytes(self) -> int:
        return sum(each.values.nbytes for each in self.variables.values())

    def names(self, only: Collection[str] | None) -> list[str]:
        """The file's variables, or those of them that are among `only`."""
        return [name for name in self.dims if only is None or name in only]

    def up_to(self, most_bytes: int) -> "Contents":
        """The same without the values of the larger variables."""
        small = {name: each for name, each in self.variables.items() if each.values.nbytes <= most_bytes}
        return replace(self, variables=small)


def rounded(variable: xr.Variable) -> xr.Variable:
    """Have a large array stored in under half the space, within a billionth of its largest value.

    That is for what users and figures look at. No reported number may come from it.
    """
    variable.encoding["rounded"] = True
    return variable


def as_attribute(value: Any) -> Any:
    """Convert a value to the type in which it is read back from a file."""
    if isinstance(value, str):
        return str(value)
    values = np.ravel(value)
    if values.dtype.kind in "UO":
        return values.item() if values.size == 1 else values.tolist()
    return values[0] if values.size == 1 else values


def _in_steps(values: np.ndarray) -> tuple[np.ndarray, dict[str, Any]]:
    """Pack values as whole multiples of a step. The step is a power of two, so every reader unpacks them alike."""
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
    return Stored(np.array(values, values.dtype.str[1:], order="C"), attributes)  # in the machine's byte order


def contents_of(dataset: xr.Dataset, attributes: dict[str, Any]) -> Contents:
    """A copy of a dataset, with further attributes."""
    variables = {str(name): each for name, each in dataset.variables.items()}
    return Contents(
        {name: tuple(map(str, each.dims)) for name, each in variables.items()},
        frozenset(map(str, dataset.coords)),
        {name: _stored(each) for name, each in variables.items()},
        {name: as_attribute(value) for name, value in (dataset.attrs | attributes).items()},
    )


def _variable(dims: tuple[str, ...], stored: Stored) -> xr.Variable:
    attributes = {key: value for key, value in stored.attributes.items() if key not in ("_FillValue", "coordinates")}
    if "scale_factor" in attributes:
        values = stored.values * attributes.pop("scale_factor")
        values[stored.values == stored.attributes.get("_FillValue")] = np.nan
    else:
        values = np.array(stored.values, attributes.pop("dtype", None))
    return xr.Variable(dims, values, attributes)


def _index(name: str, labels: np.ndarray) -> xr.Coordinates:
    return xr.Coordinates({name: xr.Variable(name, labels)})


@lru_cache(maxsize=512)
def _index_of_few(name: str, kind: np.dtype, labels: bytes) -> xr.Coordinates:
    return _index(name, np.frombuffer(labels, kind))


def _indexed(name: str, variable: xr.Variable) -> tuple[xr.Variable, xr.Index]:
    """Most files have the same few labels, and indexing them again would double the time that a dataset takes."""
    labels = variable.values
    is_few = 0 < labels.nbytes < LARGE_BYTES
    known = _index_of_few(name, labels.dtype, labels.tobytes()) if is_few else _index(name, labels)
    indexed = known.variables[name].copy(deep=False)
    indexed.attrs = variable.attrs
    return indexed, known.xindexes[name]


def dataset_of(contents: Contents, only: Collection[str] | None = None) -> xr.Dataset:
    """A copy of the variables and coordinates that are in memory, or `only` of some."""
    names = [name for name in contents.names(only) if name in contents.variables]
    variables = {name: _variable(contents.dims[name], contents.variables[name]) for name in names}
    coordinates = {name: variables.pop(name) for name in names if name in contents.coordinates}
    indexes = {}
    for name, each in coordinates.items():
        if each.dims == (name,):
            coordinates[name], indexes[name] = _indexed(name, each)
    return xr.Dataset(variables, xr.Coordinates(coordinates, indexes), contents.attributes)
