"""Keep a part of a recording as it was read: one of its blocks, or what `window_s` says."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.formats.opening import stamp_of
from gaitdrift.io.readers.recordings import read_recording
from gaitdrift.io.readers.stride_starts import summed_starts_s
from gaitdrift.io.readers.strides import handle_outliers
from gaitdrift.io.rescaling import rescaled
from gaitdrift.options.settings import Block, ReadOptions

Window = Sequence[float | None] | None
_EVENTS_AROUND_S = 15.0  # kept on either side, to show the pace before the first stride and after the last
_BEYOND_THE_END_S = 5.0  # a block may end this long after the last sample or stride without a remark
_MOST_HELD_BYTES = 2**27  # of whole recordings, beside the one that was read last

_held: dict[str, tuple[xr.Dataset, list[str]]] = {}


def _clock(recording: xr.Dataset) -> tuple[str, Array | None]:
    """The dimension along which time passes, and the seconds since the recording began."""
    if "stride" in recording.dims:
        return "stride", recording["start"].values if "start" in recording.coords else summed_starts_s(recording)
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
        cure = "Give each part's rows a condition instead." if block else "Use `exclude` for trials."
        raise InputError(f"{place}: it has no times in seconds, so {what} cannot cut it. {cure}")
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


def _read_once(kind: str, paths: Sequence[Path], options: ReadOptions, dataset: str) -> tuple[xr.Dataset, list[str]]:
    """`read_recording` for a block. The process keeps the whole recording for the jobs of the file's other blocks."""
    # A file's blocks differ in these. Of the speed, a reader needs to know only whether one is given.
    shared = options.replaced(notes=[], multiplied_by={}, speed_m_s=options.speed_m_s and 1.0)
    settings = sorted((name, value) for name, value in vars(shared).items() if name != "block")
    belts = [paths[0].parent / name for name in options.belts.values()]
    key = repr([kind, dataset, paths, [stamp_of(path) for path in (*paths, *belts)], settings])
    if key not in _held:
        while sum(recording.nbytes for recording, _ in _held.values()) > _MOST_HELD_BYTES:
            del _held[next(iter(_held))]
        _held[key] = read_recording(kind, paths, shared, dataset)
    recording, notes = _held[key]
    speed = {} if options.speed_m_s is None else {"speed_m_s": options.speed_m_s}
    return recording.assign_attrs(speed), list(dict.fromkeys([*options.notes, *notes]))


def _cut_short(recording: xr.Dataset, block: Block) -> list[str]:
    times_s, end_s = _clock(recording)[1], block["end_s"]
    if times_s is None or end_s is None or end_s < np.nanmax(times_s) + _BEYOND_THE_END_S:
        return []
    return [f'The block "{block["name"]}" should end at {end_s:.6g} s, but the data end at {np.nanmax(times_s):.0f} s.']


def read_window(kind: str, paths: Sequence[Path], options: ReadOptions, dataset: str) -> tuple[xr.Dataset, list[str]]:
    """`read_recording`, on the dataset's scale, and cut to its block and to the option `window_s`."""
    recording, notes = (_read_once if options.block else read_recording)(kind, paths, options, dataset)
    recording, changes = rescaled(recording, options, paths[0])
    part, notes = windowed(recording, options.window_s, paths[0], options.block), [*notes, *changes]
    if options.block:
        notes += _cut_short(recording, options.block)
        notes += handle_outliers(part, options.stride_outliers) if kind == "strides" else []
    elif options.window_s and "bout" in recording.coords and np.ptp(recording["bout"].values):
        notes.append("window_s counts the strides' own time, without the pauses between bouts.")
    return part, notes
