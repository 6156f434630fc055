"""Keep a part of a recording as it was read: one of its blocks, or what `window_s` says."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.readers.recordings import read_recording
from gaitdrift.io.rescaling import rescaled
from gaitdrift.options.settings import Block, ReadOptions

Window = Sequence[float | None] | None
_EVENTS_AROUND_S = 15.0  # kept on either side, to show the pace before the first stride and after the last
_BEYOND_THE_END_S = 2.0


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
        return str(recording["time_s"].dims[0]), recording["time_s"].values
    if "time" in recording.dims:
        return "time", recording["time"].values - recording["time"].values[0]
    return "", None


def _span_s(window_s: Window, block: Block | None) -> tuple[float, float]:
    """A block is a recording, so a window counts from the block's start."""
    start_s, end_s = window_s or (None, None)
    if end_s is not None and end_s <= (start_s or 0):
        raise InputError(f"window_s: it ends at {end_s:g} s, but starts at {start_s or 0:g} s. Give [start, end].")
    zero_s, last_s = (block["start_s"] or 0.0, block["end_s"]) if block else (0.0, None)
    return zero_s + (start_s or 0), min(np.inf if end_s is None else zero_s + end_s, last_s or np.inf)


def windowed(recording: xr.Dataset, window_s: Window, place: object, block: Block | None = None) -> xr.Dataset:
    """The samples, strides or events from the start of the block or window up to its end."""
    if not block and not any(edge is not None for edge in window_s or ()):
        return recording
    start_s, end_s = _span_s(window_s, block)
    dimension, times_s = _clock(recording)
    what = f'the block "{block["name"]}"' if block else "window_s"
    if times_s is None:
        raise InputError(f"{place}: it has no times in seconds, so {what} cannot cut it. Use `exclude` for trials.")
    if dimension in ("cycle", "mark"):  # a table's rows need not be in order of time
        inside = np.flatnonzero((times_s >= start_s) & (times_s < end_s))
    else:
        inside = np.arange(*np.searchsorted(times_s, [start_s - 1e-9, end_s - 1e-9]))
    if inside.size < 2 and not (dimension == "mark" and block and start_s < times_s[-1]):
        cure = f"Move the {'block' if block else 'window'}, or exclude this recording."
        raise InputError(
            f"{place}: it lasts {np.nanmax(times_s):.3g} s, so {what}, from {start_s:g} s, leaves nothing. {cure}"
        )
    about: dict[str, Any] = {}
    if block:
        about["block_start_s"] = float(times_s[inside].min() if block["start_s"] is None else block["start_s"])
    if dimension == "mark":
        about["analysed_s"] = np.array([start_s, end_s])
        inside = np.flatnonzero((times_s >= start_s - _EVENTS_AROUND_S) & (times_s < end_s + _EVENTS_AROUND_S))
    return recording.isel({dimension: inside}).assign_attrs(about)


def read_window(kind: str, paths: Sequence[Path], options: ReadOptions, dataset: str) -> tuple[xr.Dataset, list[str]]:
    """`read_recording`, on the dataset's scale, and cut to its block and to the option `window_s`."""
    recording, notes = read_recording(kind, paths, options, dataset)
    recording, changes = rescaled(recording, options, paths[0])
    notes = [*notes, *changes]
    if options.window_s and "bout" in recording.coords and np.ptp(recording["bout"].values):
        notes = [*notes, "window_s counts the strides' own time, without the pauses between bouts."]
    return windowed(recording, options.window_s, paths[0], options.block), notes
