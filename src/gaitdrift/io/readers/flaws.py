"""Flaws of a sampled signal: bridge short gaps, and name long ones, clipping and codes for missing values."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import PchipInterpolator

from gaitdrift.arrays import Array, Mask, true_runs
from gaitdrift.io.formats.table import Table
from gaitdrift.phrases import listed

_USUAL_CODES = (-99999, -9999, -999, 999, 9999, 99999, 999999)


def bridge(series: Array, longest: int) -> Mask:
    """Fill, in place, each gap of up to `longest` samples that has data on both sides. Returns what was filled."""
    missing = np.isnan(series)
    starts, stops = true_runs(missing)
    short = (stops - starts <= longest) & (starts > 0) & (stops < series.size)
    filled = np.zeros(series.size, dtype=bool)
    if short.any():
        filled[missing] = np.repeat(short, stops - starts)
        around = np.concatenate([starts[short] - 2, starts[short] - 1, stops[short], stops[short] + 1])
        around = np.unique(around.clip(0, series.size - 1))
        around = around[~missing[around]]
        series[filled] = PchipInterpolator(around, series[around])(np.flatnonzero(filled))
    return filled


def clipped_at(series: Array) -> tuple[float, int] | None:
    """The ceiling at which samples pile up, and how many do. A true peak is no more common than the values below it."""
    top = np.nanmax(series)
    at_top = series == top
    count = int(at_top.sum())
    if top == 0 or count < 5 or not (at_top[1:] & at_top[:-1]).any():
        return None
    below = np.unique(series[series < top], return_counts=True)[1][-5:]
    return (float(top), count) if below.size == 5 and count >= 5 * below.max() else None


def _spans(gaps: Mask, rate_hz: float) -> tuple[int, str]:
    starts, stops = true_runs(gaps)
    spans = [f"{a / rate_hz:.2f} to {b / rate_hz:.2f} s" for a, b in zip(starts, stops, strict=True)]
    return starts.size, listed(spans, 3)


def note_codes(table: Table, column: int, series: Array) -> None:
    """Name an extreme such as -9999 that stands far from all other values."""
    for extreme in (np.nanmin(series), np.nanmax(series)):
        if extreme in _USUAL_CODES and np.nanmax(np.abs(series[series != extreme]), initial=0) < 0.8 * abs(extreme):
            cure = f"If it marks missing data, set missing_values: [{extreme:g}]."
            table.note(f"{table.title(column)} holds {extreme:g}, far from its other values. {cure}")


def mend(table: Table, columns: Sequence[int], values: Sequence[Array], rate_hz: float, max_gap_s: float) -> None:
    """Bridge short gaps in place, and note all flaws on the table."""
    bridged, left = np.zeros((2, values[0].size), dtype=bool)
    for column, series in zip(columns, values, strict=True):
        if np.isnan(series).all():
            table.note(f"{table.title(column)} holds no numbers.")
            continue
        note_codes(table, column, series)
        for sign in (1, -1):
            # An unloaded plate may well read one constant value.
            if (
                (clipped := clipped_at(sign * series))
                and clipped[0] > 0
                and clipped[0] > 0.2 * np.nanmax(np.abs(series))
            ):
                table.note(
                    f"{table.title(column)} is clipped: {clipped[1]} samples sit at {sign * clipped[0]:g}. "
                    "Peaks are too low; check the sensor's range."
                )
        bridged |= bridge(series, int(max_gap_s * rate_hz + 1e-6))
        left |= np.isnan(series)
    if bridged.any():
        count, spans = _spans(bridged, rate_hz)
        table.note(f"Bridged {count} short gap{'s' * (count > 1)}, {bridged.sum()} samples in all: {spans}.")
    if left.any():
        count, spans = _spans(left, rate_hz)
        table.note(f"{count} gap{'s' * (count > 1)} could not be bridged: {spans}. Cycles that touch one are dropped.")


def mark_dropouts(table: Table, column: int, load: Array) -> None:
    """A wireless sensor writes zeros for what it lost. No foot leaves a plate, and returns to it, within a sample."""
    starts, stops = true_runs(load == 0)
    inside = (starts > 2) & (stops < load.size - 2) & (stops - starts > 2)
    starts, stops = starts[inside], stops[inside]
    around = load[np.hstack([starts[:, None] - [1, 2, 3], stops[:, None] + [0, 1, 2]])]
    lowest = around.min(axis=1)
    sudden = (lowest > 0.3 * np.nanmax(load, initial=0)) & (lowest > 0.7 * around.max(axis=1))
    for start, stop in zip(starts[sudden], stops[sudden], strict=True):
        load[start:stop] = np.nan
    if sudden.any():
        table.note(
            f"{table.title(column)} drops from a load to exactly 0 and back {sudden.sum()} times, taken as gaps."
        )
