"""Put a recording, as it was read, on the scale of the others: by the unit that it states, or by `multiply`."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.io.readers.names import ACCELERATION_G, FORCE_N, FORCE_N_PER_KG, LENGTH_M, SPEED_M_S, TIME_S
from gaitdrift.options.settings import ReadOptions

_ANGLE_DEG = {"deg": 1.0, "rad": 180 / np.pi}
_OTHERS = ({"deg/s": 1.0, "rad/s": 180 / np.pi}, {"Nm": 1.0, "Nmm": 1e-3}, {"V": 1.0, "mV": 1e-3, "uV": 1e-6})
_QUANTITIES = (_ANGLE_DEG, TIME_S, LENGTH_M, SPEED_M_S, FORCE_N, FORCE_N_PER_KG, ACCELERATION_G, *_OTHERS)


def is_base_unit(unit: str) -> bool:
    """True for degrees, seconds, metres and the like, which are preferred where two units are as common."""
    return any(sizes.get(unit) == 1 for sizes in _QUANTITIES)


def conversion(unit: str, wanted: str) -> float | None:
    """The factor from one unit to another. None if they are the same, or are not of one quantity."""
    sizes = next((each for each in _QUANTITIES if unit != wanted and {unit, wanted} <= each.keys()), None)
    return None if sizes is None else sizes[unit] / sizes[wanted]


def _convert_measures(recording: xr.Dataset, usual: Mapping[str, str]) -> Iterator[str]:
    for name in (name for name in usual if name in recording):
        own = recording.variables[name]
        if factor := conversion(own.attrs["units"], usual[name]):
            recording[name] = xr.Variable(own.dims, own.values * factor, own.attrs | {"units": usual[name]})
            yield f"Converted {name} from {own.attrs['units']} to {usual[name]}, the other recordings' unit."


def _parts(recording: xr.Dataset, trial: str) -> dict[str, tuple[str, Any]]:
    """What `multiply` can name: for each name a variable, and an index into its values."""
    if "curves" in recording:
        trials = recording["trial"].values
        measures = recording["measure"].values if "measure" in recording else np.full(trials.size, ONLY_MEASURE)
        rows = np.array([not trial or each == trial or each.startswith(f"{trial}.") for each in trials])
        return {name: ("curves", rows & (measures == name)) for name in measures[rows].tolist()}
    if "force" in recording:
        return {name: ("force", np.s_[:, at]) for at, name in enumerate(recording["component"].values.tolist())}
    if "acceleration" in recording:
        return {name: ("acceleration", at) for at, name in enumerate(recording["axis"].values.tolist())}
    return {str(name): (str(name), ...) for name in recording.data_vars}


def _multiply(recording: xr.Dataset, trial: str, factors: float | dict[str, float], place: object) -> Iterator[str]:
    if not (parts := _parts(recording, trial)):
        raise InputError(
            f'{place}: multiply: there is no trial "{trial}". {did_you_mean(trial, recording.trial.values)}'
        )
    by_name = factors if isinstance(factors, dict) else dict.fromkeys(parts, factors)
    parts |= {name: (own, ...) for name, own in (("time", "time_s"), ("speed", "speed")) if own in recording.variables}
    for name, factor in by_name.items():
        if name not in parts:
            raise InputError(f'{place}: multiply: there is no "{name}" to multiply. {did_you_mean(name, parts)}')
        variable, index = parts[name]
        values = recording[variable].values.copy()
        values[index] *= factor
        recording[variable] = recording.variables[variable].copy(data=values)
    if (
        "curves" in recording
        and recording.curves.units == "rad"
        and np.allclose(np.abs([*by_name.values()]), 57.3, 0.01)
    ):
        recording["curves"].attrs["units"] = "deg"
    said = ", ".join(f"{name} by {factor:g}" for name, factor in by_name.items())
    what = said if isinstance(factors, dict) else f"all values by {factors:g}"
    yield f"Multiplied {what}{f' in trial {trial}' if trial else ''}, as the study file says."


def rescaled(recording: xr.Dataset, options: ReadOptions, place: object) -> tuple[xr.Dataset, list[str]]:
    """The recording in the dataset's units and times its own factors, with a note on each change."""
    recording = recording.copy()
    notes = list(_convert_measures(recording, options.usual_units))
    for trial, factors in options.multiplied_by.items():
        notes += _multiply(recording, trial, factors, place)
    return recording, notes
