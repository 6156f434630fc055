"""A recording with its drift removed, as a labelled array: the form of the `drift` artifacts."""

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Mask, stacked
from gaitdrift.io.artifacts import variable
from gaitdrift.io.netcdf.contents import rounded
from gaitdrift.signals.aerial.curves import drift_through
from gaitdrift.signals.aerial.phases import NoUnloadedPhaseError, find_unloaded_phases
from gaitdrift.signals.aerial.spans import NO_SPANS, Spans


def _within_reach(phases: Spans, size: int, reach: int) -> Mask:
    near = np.zeros(size, dtype=bool)
    for start, stop in zip(phases.start, phases.stop, strict=True):
        near[max(start - reach, 0) : stop + reach] = True
    return near


def _drift(raw_n: Array, phases: Spans, method: str, reach: int) -> tuple[Array, Array, Array]:
    """One component's drift, and its mean in each phase before and after that is removed."""
    before_n = phases.means(raw_n)
    drift_n = drift_through(phases.middles, before_n, raw_n.size, method)
    drift_n[~_within_reach(phases[np.isfinite(before_n)], raw_n.size, reach)] = np.nan
    return drift_n, before_n, phases.means(raw_n - drift_n)


def without_drift(
    filtered: xr.Dataset, raw: xr.Dataset, *, method: str, reach_s: float
) -> tuple[xr.Dataset, list[str]]:
    """Read each plate's drift from the raw force, and take it from the filtered. Where it is unknown, force is NaN.

    Also returns what the report should say about that.
    """
    rate_hz = filtered.attrs["sampling_rate_hz"]
    vertical = list(filtered.component.values).index("vertical")
    raw_n = raw.force.sel(plate=filtered.plate.values, component=filtered.component.values).values
    phases, results, notes = [], [], []
    for plate, plate_n in zip(filtered.plate.values, raw_n, strict=True):
        try:
            phases.append(find_unloaded_phases(plate_n[vertical], rate_hz))
        except NoUnloadedPhaseError as error:
            phases.append(NO_SPANS)
            notes.append(f"Plate {plate}: drift not removed, so the variant aerial has no data. It has {error}")
        results.append([_drift(series_n, phases[-1], method, round(reach_s * rate_hz)) for series_n in plate_n])
        unknown_s = np.sum(np.isfinite(plate_n[vertical]) & np.isnan(results[-1][vertical][0])) / rate_hz
        if unknown_s and len(phases[-1]):
            notes.append(
                f"Plate {plate}: {unknown_s:.3g} s lie more than {reach_s:g} s from any unloaded phase, and are left "
                "out of the variant aerial (drift.reach_s)."
            )
    drift_n, before_n, after_n = (
        stacked([np.array([component[part] for component in plate]) for plate in results], axis=1) for part in range(3)
    )
    each, levels, samples = ("plate", "phase"), ("plate", "component", "phase"), ("plate", "component", "time")
    corrected = filtered.drop_attrs(deep=False).assign(
        force=variable(samples, filtered.force.values - drift_n, "N", "ground reaction force, less drift"),
        drift=rounded(variable(samples, drift_n, "N", "drift")),
        phase_first_sample=variable(each, stacked([p.start for p in phases], -1), "1", "first sample used, from 0"),
        phase_last_sample=variable(each, stacked([p.stop - 1 for p in phases], -1), "1", "last sample used, from 0"),
        unloaded_before=variable(levels, before_n, "N", "mean raw force in the unloaded phase"),
        unloaded_after=variable(levels, after_n, "N", "mean raw force in the unloaded phase, less drift"),
    )
    numbers = variable("phase", np.arange(corrected.sizes["phase"]) + 1, "1", "unloaded phase number")
    return corrected.assign_coords(phase=numbers), notes


def unloaded_levels(series: xr.Dataset) -> tuple[Array, Array]:
    """For one plate and component of an artifact: the middle sample of each phase, and the raw force there."""
    levels_n = series.unloaded_before.values
    middles = (series.phase_first_sample.values + series.phase_last_sample.values) / 2
    return middles[np.isfinite(levels_n)], levels_n[np.isfinite(levels_n)]


def first_vertical(corrected: xr.Dataset) -> xr.Dataset:
    """The vertical series of an artifact that has one plate."""
    return corrected.isel(plate=0).sel(component="vertical")
