"""Each kind of recording as a labelled array: the form of the `read` artifacts, whatever they were read from."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.signals.padding import lengths_of

COMPONENTS = ("anteroposterior", "vertical", "mediolateral")
SIGNAL = ("force", "plate", "component", "time")  # what every artifact of a whole force has
MEANINGS = {"ST": ("s", "stride time"), "SL": ("m", "stride length"), "SS": ("m/s", "stride speed")}


def force_dataset(
    force_n: Array, plates: Sequence[str], components: Sequence[str], sampling_rate_hz: float
) -> xr.Dataset:
    """Label a (plate, component, time) array. Time starts at zero, load is positive, and a gap is NaN."""
    times_s = np.arange(force_n.shape[-1]) / sampling_rate_hz
    return xr.Dataset(
        {"force": variable(("plate", "component", "time"), force_n, "N", "ground reaction force")},
        coords={
            "plate": variable("plate", list(plates), "1", "force plate or belt"),
            "component": variable("component", list(components), "1", "force component"),
            "time": variable("time", times_s, "s", "time since the first sample"),
        },
        attrs={"sampling_rate_hz": float(sampling_rate_hz)},
    )


def with_centres(signal: xr.Dataset, centres_m: Sequence[Array | None]) -> xr.Dataset:
    """Add each plate's sideways centre of pressure, if any has one. It only tells the feet apart."""
    if all(each is None for each in centres_m):
        return signal
    values = np.array([np.full(signal.sizes["time"], np.nan) if each is None else each for each in centres_m], "f4")
    return signal.assign(cop_right=variable(("plate", "time"), values, "m", "centre of pressure, to the right"))


def acceleration_dataset(
    acceleration_g: Array, axes: Sequence[str], sampling_rate_hz: float, speed_m_s: Array | float | None = None
) -> xr.Dataset:
    """Label an (axis, time) array that holds gravity. Time starts at zero, and a gap is NaN."""
    times_s = np.arange(acceleration_g.shape[-1]) / sampling_rate_hz
    signal = xr.Dataset(
        {"acceleration": variable(("axis", "time"), acceleration_g, "g", "acceleration as read, with gravity")},
        coords={
            "axis": variable("axis", list(axes), "1", "axis"),
            "time": variable("time", times_s, "s", "time since the first sample"),
        },
        attrs={"sampling_rate_hz": float(sampling_rate_hz)},
    )
    if isinstance(speed_m_s, np.ndarray):
        return signal.assign(speed=variable("time", speed_m_s, "m/s", "speed"))
    return signal if speed_m_s is None else signal.assign_attrs(speed_m_s=float(speed_m_s))


def strides_of(columns: Mapping[str, Array]) -> xr.Dataset:
    """The artifact that the path starts from, for any of ST, SL and SS."""
    return xr.Dataset({name: variable("stride", values, *MEANINGS[name]) for name, values in columns.items()})


def recorded_dataset(values: Array, trials: Iterable[str], units: str) -> xr.Dataset:
    """One subject's (trial, sample) curves in one condition, padded with NaN."""
    variables = {
        "curves": variable(("trial", "sample"), values, units, "curves as recorded"),
        "length": variable("trial", lengths_of(values), "1", "samples in the curve as recorded"),
    }
    return xr.Dataset(variables, {"trial": text_variable("trial", trials, "trial")})


def contacts_dataset(contacts: Iterable[tuple[str, str, float, str]]) -> xr.Dataset:
    """Foot contacts to cut curves at: each one's trial, foot, time on its file's clock, and why it is in doubt."""
    trials, feet, times_s, doubts = list(zip(*contacts, strict=True)) or [()] * 4
    return xr.Dataset(
        {
            "contact": variable("event", np.array(times_s, dtype=float), "s", "foot contact, on its file's clock"),
            "contact_trial": text_variable("event", trials, "the contact's trial"),
            "contact_foot": text_variable("event", feet, "left, right, or another label for a foot that is not named"),
            "contact_doubt": text_variable("event", doubts, "why its time is in doubt; empty if it is not"),
        }
    )


def common_units(units: Iterable[str], place: str) -> str:
    """The unit that the curves state, or "1" if none does."""
    stated = sorted(set(units) - {"", "1"})
    if len(stated) > 1:
        cure = "Save them all in one, or give each unit a dataset."
        raise InputError(f"{place}: curves in different units ({', '.join(stated)}). {cure}")
    return stated[0] if stated else "1"
