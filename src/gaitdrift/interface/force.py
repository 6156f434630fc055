"""From an array of force to its cycles, in memory."""

import json
import math
from numbers import Real
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from gaitdrift.arrays import Array
from gaitdrift.cycles.model import with_identity
from gaitdrift.cycles.own_measures import with_checked_own_measures
from gaitdrift.cycles.scales import in_body_weights
from gaitdrift.errors import InputError
from gaitdrift.force.correction import without_drift
from gaitdrift.force.cycles import stance_cycles, with_drift_removed
from gaitdrift.force.filtering import filtered
from gaitdrift.force.gaits import gait_of
from gaitdrift.force.measures import impact_force, impact_notes, less_drift
from gaitdrift.force.segments import segment, segment_corrected
from gaitdrift.io.artifacts import notes_of
from gaitdrift.io.formats.table import label_of
from gaitdrift.io.forms import force_dataset
from gaitdrift.options.checking import checked_settings

_MOST_PLATES = 8
_FEWEST_SAMPLES = 50


def _by_plate(name: str, given: ArrayLike) -> Array:
    """As (plate, sample), with NaN for a gap."""
    try:
        force_n: Array = np.ma.masked_invalid(np.ma.array(given, dtype=float, ndmin=2)).filled(np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold numbers, in N. Convert it, with NaN for what is missing.") from None
    force_n = force_n.T if force_n.shape[0] > force_n.shape[1] else force_n
    if force_n.ndim > 2 or len(force_n) > _MOST_PLATES or force_n.shape[1] < _FEWEST_SAMPLES:
        cure = f"Give a continuous signal of at least {_FEWEST_SAMPLES} samples, or one for each plate."
        raise InputError(f"{name} has the shape {np.shape(given)}. {cure}")
    if np.isnan(force_n).all():
        raise InputError(f"{name} holds only NaN. Check the column that it came from.")
    return np.ascontiguousarray(force_n)


def _positive(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} is {value!r}. Give a number above 0.")
    return float(value)


def _signal(vertical_n: ArrayLike, anteroposterior_n: ArrayLike | None, sampling_rate_hz: float) -> xr.Dataset:
    components = {"vertical": _by_plate("vertical_n", vertical_n)}
    if -np.nanmin(components["vertical"]) > np.nanmax(components["vertical"]):
        raise InputError("vertical_n is negative under load. Change its sign.")
    if anteroposterior_n is not None:
        components = {"anteroposterior": _by_plate("anteroposterior_n", anteroposterior_n)} | components
        if components["anteroposterior"].shape != components["vertical"].shape:
            raise InputError("anteroposterior_n has another shape than vertical_n. Give the same samples of both.")
    plates = [str(number + 1) for number in range(len(components["vertical"]))]
    return force_dataset(np.stack(list(components.values()), axis=1), plates, list(components), sampling_rate_hz)


def force_cycles(
    vertical_n: ArrayLike,
    sampling_rate_hz: float,
    mass_kg: float | None = None,
    *,
    anteroposterior_n: ArrayLike | None = None,
    speed_m_s: float | None = None,
    subject: str | int = "1",
    condition: str | float = "all",
    trial: str | int = "",
    **options: Any,
) -> xr.Dataset:
    """Filter one recording of ground reaction force, find its stances, and measure each, as the pipeline does.

    Parameters
    ----------
    vertical_n
        The unfiltered vertical force in N, positive under load. Give one series, or a row or a column for each plate.
        NaN marks a gap, and a stance that touches one is not accepted.
    sampling_rate_hz
        Samples per second.
    mass_kg
        The subject's mass. With it, forces are in body weights; without it, in N.
    anteroposterior_n
        The fore-aft force, in the same shape.
    speed_m_s
        The treadmill's speed, which gives the lengths of steps and strides.
    subject, condition, trial
        The labels that `compare` tells recordings apart by.
    **options
        Any options of a study file, such as ``impact={"cutoff_hz": 100}`` or `measures` of your own. Unless `gait` is
        given, the contact times decide between walking and running.

    Returns
    -------
    xarray.Dataset
        A cycle for each stance, with its curves and the measures of docs/measures.md. A measure whose name ends in
        ``_aerial`` was taken after removing the plate's drift.
        ``attrs["notes"]`` has the remarks that a report would print, as JSON.

    Raises
    ------
    ValueError
        If an argument cannot be used, or the force holds no whole stance.

    Examples
    --------
    Twenty simulated running steps of 0.25 s, which peak at 1750 N:

    >>> import numpy as np, gaitdrift
    >>> since_contact_s = (np.arange(7200) / 1000 - 0.05) % 0.36
    >>> force_n = 1750 * np.sin(np.pi * np.minimum(since_contact_s / 0.25, 1))
    >>> cycles = gaitdrift.force_cycles(force_n, sampling_rate_hz=1000, mass_kg=70)
    >>> cycles.sizes["cycle"], round(float(cycles.vertical_peak.median()), 1), cycles.vertical_peak.units
    (20, 2.5, 'BW')
    """
    raw = _signal(vertical_n, anteroposterior_n, _positive("sampling_rate_hz", sampling_rate_hz))
    known = {"mass_kg": mass_kg, "speed_m_s": speed_m_s}
    raw.attrs |= {name: _positive(name, value) for name, value in known.items() if value is not None}
    settings = checked_settings({"gait": gait_of(raw)}, options)

    signal = filtered(raw, settings, "vertical_n").assign_attrs(raw.attrs)
    stances, notes = segment(signal, settings, raw)
    impact_n = impact_force(raw, signal, settings)
    cycles = stance_cycles(stances.assign_attrs(raw.attrs), signal, settings.gait, impact_n)
    notes += [*impact_notes(signal.attrs["sampling_rate_hz"], settings), *notes_of(cycles)]
    if not cycles.sizes["cycle"]:
        cure = "Check that it is in N, and that sampling_rate_hz is right."
        raise InputError(f"vertical_n has no whole stance above {settings.stance.threshold_n:g} N. {cure}")
    if settings.drift.method != "none":
        corrected, remarks = without_drift(signal, raw, **vars(settings.drift))
        corrected.attrs = raw.attrs
        again, more = segment_corrected(corrected, settings, lambda: raw, stances)
        impact_n = less_drift(impact_n, signal, corrected)
        without = stance_cycles(again.assign_attrs(raw.attrs), corrected, settings.gait, impact_n)
        cycles = with_drift_removed(cycles, without)
        notes += remarks + more

    labels: dict[str, Any] = {"subject": label_of(subject), "condition": label_of(condition), "trial": label_of(trial)}
    if mass_kg is not None:
        cycles, labels = in_body_weights(cycles, mass_kg), labels | {"mass_kg": float(mass_kg)}
    cycles = with_checked_own_measures(with_identity(cycles, labels), settings.measures)
    cycles.attrs = {"notes": json.dumps(notes)}
    return cycles
