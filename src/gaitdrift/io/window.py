"""`window_s`: keep a part of a recording as it was read."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.readers.recordings import read_recording
from gaitdrift.io.rescaling import rescaled
from gaitdrift.options.settings import ReadOptions

Window = Sequence[float | None] | None


def _stride_starts_s(strides: xr.Dataset) -> Array | None:
    """Pauses between bouts are not known, so they do not count. A missing stride lasts as long as the median one."""
    if "ST" in strides:
        durations_s = strides["ST"].values
    elif "SL" in strides and "SS" in strides:
        durations_s = strides["SL"].values / strides["SS"].values
    else:
        return None
    durations_s = np.where(np.isfinite(durations_s), durations_s, np.nanmedian(durations_s))
    return np.cumsum(durations_s) - durations_s


def _clock(recording: xr.Dataset) -> tuple[str, Array | None]:
    """The dimension along which time passes, and the seconds since the recording began."""
    if "stride" in recording.dims:
        return "stride", _stride_starts_s(recording)
    if "time_s" in recording.coords:
        return "cycle", recording["time_s"].values
    if "time" in recording.dims:
        return "time", recording["time"].values - recording["time"].values[0]
    return "", None


def windowed(recording: xr.Dataset, window_s: Window, place: object) -> xr.Dataset:
    """The samples or strides from the window's start up to its end. Either may be None."""
    if not window_s or not any(edge is not None for edge in window_s):
        return recording
    start_s, end_s = window_s[0] or 0.0, np.inf if window_s[1] is None else window_s[1]
    if end_s <= start_s:
        raise InputError(f"window_s: it ends at {end_s:g} s, but starts at {start_s:g} s. Give [start, end].")
    dimension, times_s = _clock(recording)
    if times_s is None:
        raise InputError(f"{place}: it has no times in seconds, so window_s cannot cut it. Use `exclude` for trials.")
    if dimension == "cycle":  # a table's rows need not be in order of time
        inside = np.flatnonzero((times_s >= start_s) & (times_s < end_s))
    else:
        inside = np.arange(*np.searchsorted(times_s, [start_s - 1e-9, end_s - 1e-9]))
    if inside.size < 2:
        cure = "Move the window, or exclude this recording."
        raise InputError(
            f"{place}: it lasts {np.nanmax(times_s):.3g} s, so window_s, from {start_s:g} s, leaves nothing. {cure}"
        )
    return recording.isel({dimension: inside})


def read_window(kind: str, paths: Sequence[Path], options: ReadOptions, dataset: str) -> tuple[xr.Dataset, list[str]]:
    """`read_recording`, on the dataset's scale and cut to the option `window_s`."""
    recording, notes = read_recording(kind, paths, options, dataset)
    recording, changes = rescaled(recording, options, paths[0])
    notes = [*notes, *changes]
    if options.window_s and "bout" in recording.coords and np.ptp(recording["bout"].values):
        notes = [*notes, "window_s counts the strides' own time, without the pauses between bouts."]
    return windowed(recording, options.window_s, paths[0]), notes
