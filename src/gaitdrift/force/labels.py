"""The labels of a force series within an artifact, and of a pair of recordings."""

from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

from gaitdrift.artifacts import variable

DIMS = ("plate", "component", "variant")
Key = tuple[str, str, str]


def series_keys(artifact: xr.Dataset) -> Iterator[tuple[tuple[int, ...], Key]]:
    """The index and the labels of each plate, component and variant."""
    plates, components, variants = (artifact.variables[name].values.tolist() for name in DIMS)
    for p, c, v in np.ndindex(len(plates), len(components), len(variants)):
        yield (p, c, v), (plates[p], components[c], variants[v])


def shared_labels(a: xr.Dataset, b: xr.Dataset) -> dict[str, list[str]]:
    """The plates, components and variants that two recordings both have."""
    return {
        name: [str(label) for label in a.variables[name].values if label in b.variables[name].values] for name in DIMS
    }


def pair_frame(a: xr.Dataset, b: xr.Dataset, labels: Mapping[str, list[str]]) -> xr.Dataset:
    """The coordinates and attributes of an artifact about two recordings."""
    coords = {name: variable(name, np.array(labels[name], dtype=str), "1", a[name].long_name) for name in DIMS}
    attributes = {
        f"{name}_{side}": artifact.attrs[name]
        for side, artifact in (("a", a), ("b", b))
        for name in ("condition", "trial", "speed_m_s")
        if name in artifact.attrs
    }
    return xr.Dataset(coords=coords, attrs=attributes)
