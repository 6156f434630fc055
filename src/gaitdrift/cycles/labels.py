"""The labels of a series and of a pair of recordings, as tables spell them and as the report words them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from gaitdrift.io.artifacts import text_variable

DIMS = ("foot", "component", "variant")  # of a result for each series
KEY = ("plate", "component", "variant", "side")  # its coordinates; two feet may share a plate


class Foot(NamedTuple):
    plate: str
    side: str


class SeriesKey(NamedTuple):
    plate: str
    component: str
    variant: str
    side: str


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


def frame_of(feet: Sequence[Foot], components: Sequence[str], variants: Sequence[str]) -> dict[str, xr.Variable]:
    """The coordinates of a result for each series."""
    return {
        "plate": text_variable("foot", [foot.plate for foot in feet], "force plate or belt; empty for curves"),
        "component": text_variable("component", components, "force component, or what a curve measures"),
        "variant": text_variable("variant", variants, "treatment of drift"),
        "side": text_variable("foot", [foot.side for foot in feet], "foot"),
    }


def feet_of(artifact: xr.Dataset) -> list[Foot]:
    """Each plate and side of a result. Artifacts of the first release have no sides."""
    plates = artifact.variables["plate"].values.tolist()
    sides = artifact.variables["side"].values.tolist() if "side" in artifact.variables else [""] * len(plates)
    return list(map(Foot, plates, sides))


def series_keys(artifact: xr.Dataset) -> Iterator[tuple[tuple[int, ...], SeriesKey]]:
    """The index and the labels of each foot, component and variant of a result."""
    feet, (components, variants) = feet_of(artifact), (artifact.variables[name].values.tolist() for name in DIMS[1:])
    for f, c, v in np.ndindex(len(feet), len(components), len(variants)):
        yield (f, c, v), SeriesKey(feet[f].plate, components[c], variants[v], feet[f].side)


def foot_label(plate: str, side: str) -> str:
    """As in "1, left" or "1, foot a"."""
    if side in ("", plate):
        return plate
    return f"{plate}, foot {side}" if side in ("a", "b") else f"{plate}, {side}"


def series_label(plate: str, component: str, side: str = "") -> str:
    """As in "Plate 1, left, vertical". Curves lie on no plate."""
    return f"Plate {foot_label(plate, side)}, {component}" if plate else component.capitalize()
