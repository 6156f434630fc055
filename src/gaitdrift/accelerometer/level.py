"""Prepare a recording for finding steps: the `level` artifact, and what the report should say of the signal."""

import numpy as np
import xarray as xr

from gaitdrift.accelerometer.smoothing import bandpass
from gaitdrift.accelerometer.tilt import correct_tilt
from gaitdrift.arrays import Array, true_runs
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import variable

_STEEP_DEG = 60
_COARSE_BELOW_HZ = 50


def level(read: xr.Dataset, band_hz: tuple[float, float]) -> xr.Dataset:
    """Correct the tilt of a `read` artifact, which needs its gravity, and then band-pass it."""
    rate_hz, (low_hz, high_hz) = read.sampling_rate_hz, band_hz
    if low_hz >= min(high_hz, rate_hz / 2):
        raise InputError(
            f"the band starts at {low_hz:g} Hz, which is not below both its end ({high_hz:g} Hz) and half the sampling "
            f"rate ({rate_hz / 2:g} Hz). Lower accelerometer.highpass_hz, or check the rate."
        )
    acceleration_g = read.acceleration.transpose("axis", "time").values.astype(float)
    levelled, tilt_deg = correct_tilt(acceleration_g, list(read.axis.values), rate_hz)
    bandpassed = np.full(levelled.shape, np.nan)
    for row, values in enumerate(levelled):
        for start, stop in zip(*true_runs(np.isfinite(values)), strict=True):
            bandpassed[row, start:stop] = bandpass(values[start:stop], rate_hz, low_hz, high_hz)
    measured = "speed" in read and bool(np.isfinite(read.speed).any())
    constant = np.isfinite(read.attrs.get("speed_m_s", np.nan))
    return (
        read.drop_vars(["acceleration", *([] if measured else ["speed"])], errors="ignore")
        .assign(
            levelled=variable(("axis", "time"), levelled, "g", "acceleration after tilt correction, with gravity"),
            bandpassed=variable(("axis", "time"), bandpassed, "g", "acceleration after tilt correction and band-pass"),
            tilt=variable("time", tilt_deg, "degree", "angle between up and the sensor's vertical axis"),
        )
        .assign_attrs(speed_source="measured" if measured else "constant" if constant else "none")
    )


def _is_clipped(vertical_g: Array) -> bool:
    size_g = np.abs(vertical_g)
    return bool(size_g.max() > 1.5 and np.count_nonzero(size_g == size_g.max()) > max(0.002 * size_g.size, 10))


def signal_notes(read: xr.Dataset, levelled: xr.Dataset) -> list[str]:
    """What a user should know before trusting this recording's events."""
    vertical_g, tilt_deg = read.acceleration.sel(axis="vertical").values, levelled.tilt.values
    recorded, upright = np.isfinite(vertical_g), np.isfinite(tilt_deg)
    notes = []
    if (lost_s := np.count_nonzero(recorded & ~upright) / read.sampling_rate_hz) > 0:
        notes.append(
            f"For {lost_s:.1f} s the axes do not read about 1 g on average, so the vertical is unknown and no "
            "steps were sought. "
            "Check the units and the axes; the signal must include gravity."
        )
    if upright.any():
        usual_deg = float(np.median(tilt_deg[upright]))
        if usual_deg > 180 - _STEEP_DEG and "mediolateral" in read.axis:
            notes.append(
                "The vertical axis points down, which was corrected. If the sensor was upside down by mistake, left "
                "and right may be swapped: accelerometer.mediolateral_positive is the direction as it was worn."
            )
        elif _STEEP_DEG < usual_deg < 180 - _STEEP_DEG:
            notes.append(f"The vertical axis is {usual_deg:.0f}° from upright. Check which column is which axis.")
        if _is_clipped(vertical_g[recorded]):
            notes.append("The vertical acceleration is clipped at the sensor's range.")
    if read.sampling_rate_hz < _COARSE_BELOW_HZ:
        notes.append(f"At {read.sampling_rate_hz:g} Hz, timing error adds to the variability and lowers the exponents.")
    return notes
