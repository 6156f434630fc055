"""Read a netCDF-4 file as the HDF5 file that it is, which takes half the netCDF library's time.

The names of the hidden attributes are those of the netCDF User's Guide, "The NetCDF-4 Format".
"""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
from h5py import h5, h5a, h5d, h5f, h5g, h5s, h5t

from gaitdrift.io.netcdf.contents import Contents, Stored, as_attribute

_OWN_ID, _DIMENSION_IDS = b"_Netcdf4Dimid", b"_Netcdf4Coordinates"
_HIDDEN = {b"CLASS", b"NAME", b"DIMENSION_LIST", b"REFERENCE_LIST", b"_NCProperties", _OWN_ID, _DIMENSION_IDS}
_NO_VARIABLE = "This is a netCDF dimension but not a netCDF variable"


def _decoded(values: np.ndarray) -> np.ndarray:
    """HDF5 gives text as bytes."""
    if values.dtype.kind not in "OS":
        return values
    return np.array([each.decode() for each in values.flat], dtype=str).reshape(values.shape)


def _attribute(owner: Any, name: bytes) -> Any:
    stored = h5a.open(owner, name)
    kind = stored.get_type()
    if isinstance(kind, h5t.TypeStringID) and not kind.is_variable_str():
        text = np.zeros((), f"S{kind.get_size()}")
        stored.read(text, kind)
        return text.item().decode()
    values = np.empty((0,) if stored.shape is None else stored.shape, kind.dtype)
    if values.size:
        stored.read(values)
    return as_attribute(_decoded(values))


def _attributes(owner: Any, unwanted: set[bytes]) -> dict[str, Any]:
    names: list[bytes] = []
    h5a.iterate(owner, names.append, index_type=h5.INDEX_CRT_ORDER)
    return {name.decode(): _attribute(owner, name) for name in names if name not in _HIDDEN and name not in unwanted}


def _ids(owner: Any, name: bytes, count: int) -> list[int]:
    ids = np.empty(count, np.int32)
    h5a.open(owner, name).read(ids, h5t.NATIVE_INT32)
    return ids.tolist()


def _stored(variable: Any, dimension_names: dict[int, str], *, described: bool) -> Stored:
    kind = variable.get_type()
    values, attributes = np.empty(variable.shape, kind.dtype), {}
    if values.size:
        variable.read(h5s.ALL, h5s.ALL, values, None if values.dtype == object else kind)
    ids = _ids(variable, _DIMENSION_IDS, values.ndim) if values.ndim else []
    if described or h5a.exists(variable, b"scale_factor") or h5a.exists(variable, b"dtype"):
        # Missing floats are NaN as it is.
        attributes = _attributes(variable, {b"_FillValue"} if values.dtype.kind == "f" else set())
    return Stored(tuple(dimension_names[each] for each in ids), _decoded(values), attributes)


def _contents(root: Any, only: Collection[str] | None) -> Contents:
    links: list[bytes] = []
    root.links.iterate(links.append, idx_type=h5.INDEX_CRT_ORDER)
    wanted, dimension_names = {}, {}
    for link in links:
        name, each = link.decode().removeprefix("_nc4_non_coord_"), h5d.open(root, link)
        is_dimension, is_wanted = h5a.exists(each, b"CLASS"), only is None or name in only
        if is_dimension:
            dimension_names[_ids(each, _OWN_ID, 1)[0]] = name
        if is_wanted and not (is_dimension and _attribute(each, b"NAME").startswith(_NO_VARIABLE)):
            wanted[name] = each
    described = wanted if only is None else dimension_names.values()
    variables = {name: _stored(each, dimension_names, described=name in described) for name, each in wanted.items()}
    return Contents(variables, _attributes(root, set()))


def read_netcdf(path: Path, only: Collection[str] | None = None) -> Contents:
    """A whole file, or `only` what `dataset_of` needs for some of its variables and coordinates."""
    file = h5f.open(os.fsencode(path), h5f.ACC_RDONLY)
    try:
        return _contents(h5g.open(file, b"/"), only)
    finally:
        file.close()
