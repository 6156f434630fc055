"""What is measured on each stance's force. `cycles/definitions.py` has the definitions of the named measures."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Indices
from gaitdrift.cycles.measures import Measure
from gaitdrift.options.settings import Settings
from gaitdrift.signals import loading
from gaitdrift.signals.filters import lowpass
from gaitdrift.signals.stances import Stances

LOWEST_IMPACT_RATE_HZ = 200  # the rise of an impact lasts about 15 ms, which is then three samples
_CLEAR_BRAKING = 0.02  # of the load
_EARLY = 0.25  # of stance: a runner's highest force before this is the impact's


def _impulse(force_n: Array, durations_s: Array) -> Array:
    return np.trapezoid(force_n, axis=1) * durations_s / (force_n.shape[1] - 1)


_PEAK = Measure("peak", "peak {} force", "{}", lambda force_n, _: force_n.max(axis=1))
_TROUGH = Measure("trough", "lowest {} force", "{}", lambda force_n, _: force_n.min(axis=1))
_IMPULSE = Measure("impulse", "{} impulse", "{} s", _impulse)

BY_COMPONENT = {
    "anteroposterior": (_PEAK, _TROUGH, _IMPULSE),
    "vertical": (_PEAK, _IMPULSE),
    "mediolateral": (_PEAK, _TROUGH, _IMPULSE),
}
# The extremes of the fore-aft force in the field's words, by the sign of a forward force.
FORE_AFT_LABELS = {
    1: {"anteroposterior_peak": "propulsive peak", "anteroposterior_trough": "braking peak (negative)"},
    -1: {"anteroposterior_peak": "braking peak", "anteroposterior_trough": "propulsive peak (negative)"},
}


def forward_signs(fore_aft_n: Array, vertical_n: Array) -> tuple[int, Array]:
    """The sign of a forward force in most stances, and in each. A foot brakes first; 0 is where that does not show."""
    half, loads_n = fore_aft_n.shape[1] // 2, vertical_n.sum(axis=1)
    turns = (fore_aft_n[:, -half:].sum(axis=1) - fore_aft_n[:, :half].sum(axis=1)) / np.where(
        loads_n > 0, loads_n, np.nan
    )
    known = turns[np.isfinite(turns)]
    usual = int(np.sign(np.median(known))) if known.size and np.median(np.abs(known)) > _CLEAR_BRAKING else 0
    # On a walkway, some stances go the other way.
    return usual, np.where(np.abs(turns) > 2 * _CLEAR_BRAKING, np.sign(turns), usual)


def fore_aft_impulses(forward_n: Array, durations_s: Array) -> dict[str, Array]:
    return {
        "braking_impulse": _impulse(np.maximum(-forward_n, 0), durations_s),
        "propulsive_impulse": _impulse(np.maximum(forward_n, 0), durations_s),
    }


def impact_notes(rate_hz: float, settings: Settings) -> list[str]:
    """A note if this sampling rate cannot support a runner's impact measures."""
    lacking = "The impact peak and the loading rates are left out"
    if settings.gait != "running":
        return []
    if round(rate_hz) < LOWEST_IMPACT_RATE_HZ:
        return [f"{lacking}: they need a sampling rate of {LOWEST_IMPACT_RATE_HZ} Hz or more, not {rate_hz:g} Hz."]
    if settings.impact.cutoff_hz >= rate_hz / 2:
        cause = f"impact.cutoff_hz is {settings.impact.cutoff_hz:g} Hz, which is not below half the sampling rate"
        return [f"{lacking}: {cause} of {rate_hz:g} Hz. Lower the cutoff."]
    return []


def vertical_of(signal: xr.Dataset, plates: np.ndarray) -> Array:
    """The (plate, sample) vertical force of these plates."""
    recorded, components = (signal.variables[name].values.tolist() for name in ("plate", "component"))
    return signal.variables["force"].values[[recorded.index(each) for each in plates], components.index("vertical")]


def impact_force(raw: xr.Dataset, filtered: xr.Dataset, settings: Settings) -> Array | None:
    """The (plate, sample) vertical force at the impacts' own cutoff. None unless impacts can be measured."""
    rate_hz = filtered.attrs["sampling_rate_hz"]
    if settings.gait != "running" or impact_notes(rate_hz, settings):
        return None
    raw_n = vertical_of(raw, filtered.variables["plate"].values)
    return lowpass(raw_n, rate_hz, settings.impact.cutoff_hz, order=settings.filter.order)


def less_drift(impact_n: Array | None, filtered: xr.Dataset, corrected: xr.Dataset) -> Array | None:
    """Take from the impacts' force the drift that was taken from the filtered force."""
    plates = filtered.variables["plate"].values
    return None if impact_n is None else impact_n - (vertical_of(filtered, plates) - vertical_of(corrected, plates))


def _loads(force_n: Array, on_plate: Indices, stances: Stances) -> tuple[Array, Array]:
    """Each stance's force above the unloaded plate's reading, finely sampled; and that reading."""
    parts, levels_n = [], np.full(len(stances), np.nan)
    for plate, plate_n in enumerate(force_n):  # the stances come plate by plate
        parts.append(loading.finely(plate_n, stances[on_plate == plate]))
        levels_n[on_plate == plate] = loading.level_before(plate_n, stances[on_plate == plate])
    return np.concatenate(parts) - levels_n[:, None], levels_n


def of_impacts(impact_n: Array, on_plate: Indices, stances: Stances, rate_hz: float) -> dict[str, Array]:
    """A step without an impact peak has NaN for it, and its loading rates lead up to 13 % of stance."""
    load_n, levels_n = _loads(impact_n, on_plate, stances)
    peaks = loading.impact_nodes(load_n)
    ends = np.where(peaks >= 0, peaks, loading.usual_impact_nodes(load_n))
    mean_n_s, steepest_n_s = loading.loading_rates(load_n, ends, (stances.last - stances.first) / rate_hz)
    peaks_n = np.where(peaks >= 0, load_n[np.arange(len(stances)), peaks] + levels_n, np.nan)
    return {"impact_peak": peaks_n, "loading_rate": mean_n_s, "peak_loading_rate": steepest_n_s}


def of_walking(
    curves_n: Array, force_n: Array, on_plate: Indices, stances: Stances, rate_hz: float
) -> dict[str, Array]:
    """The loading rate leads up to the highest force of the first half of stance, whether that is a peak or not."""
    load_n, _ = _loads(force_n, on_plate, stances)
    ends = load_n[:, : load_n.shape[1] // 2 + 1].argmax(axis=1)
    rates_n_s, _ = loading.loading_rates(load_n, ends, (stances.last - stances.first) / rate_hz)
    first_n, valley_n, second_n = loading.walking_peaks(curves_n)
    return {"first_peak": first_n, "valley": valley_n, "second_peak": second_n, "loading_rate": rates_n_s}


def active_peak_notes(accepted_n: Array) -> Iterator[str]:
    """A runner's peak vertical force is the active peak, unless the impact is higher."""
    if count := np.sum(accepted_n.argmax(axis=1) < _EARLY * (accepted_n.shape[1] - 1)):
        yield (
            f"In {count} of {len(accepted_n)} steps the vertical force is highest at the impact, so vertical_peak is "
            "not their active peak. For that, add `measures: {active_peak: {of: vertical, take: max, "
            "between_percent: [30, 70]}}`."
        )
