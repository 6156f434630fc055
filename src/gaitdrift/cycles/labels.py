"""The labels of a series and of a pair of recordings, as tables spell them and as the report words them."""

from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

from gaitdrift.io.artifacts import variable

DIMS = ("plate", "component", "variant")
Key = tuple[str, str, str]

VARIANTS = {
    "none": "no detrending",
    "trial": "trial-level detrending",
    "cycle": "cycle-level detrending",
    "aerial": "aerial-phase drift removal",
    "adjusted": "adjusting for time in the model",
}
TREND_TESTS = {
    "trial": "trial level",
    "cycle": "cycle level",
    "trial_means": "trial level, on cycle means",
    "cycle_serial": "cycle level, allowing for serial correlation",
}
RESULTS = {"decision_changed": "H0 rejection", "regions_changed": "regional interpretation"}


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


def series_label(plate: str, component: str) -> str:
    """As in "Plate 1, vertical". Curves lie on no plate."""
    return f"Plate {plate}, {component}" if plate else component.capitalize()
