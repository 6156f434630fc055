"""The labels of a series and of a pair of recordings, as tables spell them and as the report words them."""

from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

from gaitdrift.io.artifacts import text_variable

DIMS = ("plate", "component", "variant")
KEY = (*DIMS, "side")  # a plate that both feet land on is there twice, with a side each
Key = tuple[str, str, str, str]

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


def feet_of(artifact: xr.Dataset) -> list[tuple[str, str]]:
    """Each plate and side. Artifacts of the first release have no sides."""
    plates = artifact.variables["plate"].values.tolist()
    sides = artifact.variables["side"].values.tolist() if "side" in artifact.variables else [""] * len(plates)
    return list(zip(plates, sides, strict=True))


def series_keys(artifact: xr.Dataset) -> Iterator[tuple[tuple[int, ...], Key]]:
    """The index and the labels of each foot, component and variant."""
    feet, (components, variants) = feet_of(artifact), (artifact.variables[name].values.tolist() for name in DIMS[1:])
    for p, c, v in np.ndindex(len(feet), len(components), len(variants)):
        yield (p, c, v), (feet[p][0], components[c], variants[v], feet[p][1])


def shared_labels(a: xr.Dataset, b: xr.Dataset) -> dict[str, list[str]]:
    """The plates with their sides, the components and the variants that two recordings both have."""
    feet = [foot for foot in feet_of(a) if foot in feet_of(b)]
    return {"plate": [plate for plate, _ in feet], "side": [side for _, side in feet]} | {
        name: [str(label) for label in a.variables[name].values if label in b.variables[name].values]
        for name in DIMS[1:]
    }


def pair_frame(a: xr.Dataset, b: xr.Dataset, labels: Mapping[str, list[str]]) -> xr.Dataset:
    """The coordinates and attributes of an artifact about two recordings."""
    coords = {name: text_variable(name, labels[name], a.variables[name].attrs["long_name"]) for name in DIMS}
    coords["side"] = text_variable("plate", labels["side"], "foot")
    attributes = {
        f"{name}_{side}": artifact.attrs[name]
        for side, artifact in (("a", a), ("b", b))
        for name in ("condition", "trial", "speed_m_s")
        if name in artifact.attrs
    }
    return xr.Dataset(coords=coords, attrs=attributes)


def foot_label(plate: str, side: str) -> str:
    """As in "1, left" or "1, foot a"."""
    if side in ("", plate):
        return plate
    return f"{plate}, foot {side}" if side in ("a", "b") else f"{plate}, {side}"


def series_label(plate: str, component: str, side: str = "") -> str:
    """As in "Plate 1, left, vertical". Curves lie on no plate."""
    return f"Plate {foot_label(plate, side)}, {component}" if plate else component.capitalize()
