"""The stages that take each curve alone: cleaning and smoothing."""

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array, Mask
from gaitdrift.options.waveforms import Outliers, Smoothing
from gaitdrift.signals.padding import left_justified, lengths_of
from gaitdrift.waveforms.curves import RECORDING, Curves
from gaitdrift.waveforms.outliers import fill_gaps, find_outliers, scaled_defaults
from gaitdrift.waveforms.smoothing import smooth

FEWEST_SAMPLES = 4
_USUAL_SAMPLES, _NEARLY = 200, 0.1  # in a cycle of the Giessen report, for which its settings were chosen


def _scales(curves: Curves) -> Array:
    """Each curve's length beside the usual one. A recording of about that length gets the report's own settings."""
    lengths = pd.Series(lengths_of(curves.values) / _USUAL_SAMPLES).where(lambda each: each > 0)
    labels = [curves.facts[name].to_numpy() for name in RECORDING if name in curves.facts] or [np.zeros(len(lengths))]
    typical = lengths.groupby(labels).transform("median")
    return np.where((np.abs(typical - 1) <= _NEARLY + 1e-9) | lengths.isna(), 1.0, lengths)


def clean_curves(curves: Curves, options: Outliers) -> tuple[Curves, Mask]:
    """Replace outliers and gaps by the `outliers` options. Also returns the mask of outliers.

    A curve runs from its first sample to its last. One that would be mostly made up is emptied, with a reason.
    """
    values = left_justified(curves.values)
    lengths = lengths_of(values)
    mask, scales = np.zeros(values.shape, dtype=bool), _scales(curves.changed(values))
    for scale in () if options.method == "none" else np.unique(scales):
        threshold, window = scaled_defaults(options.method, scale)
        own = {"threshold": options.threshold or threshold, "window": options.window or window}
        mask[scales == scale] = find_outliers(values[scales == scale], options.method, **own)  # type: ignore[arg-type]
    missing, outliers = lengths - np.isfinite(values).sum(axis=1), mask.sum(axis=1)
    faults = {
        "no samples": lengths == 0,
        f"fewer than {FEWEST_SAMPLES} samples": lengths < FEWEST_SAMPLES,
        "over half of its samples are missing": missing > lengths / 2,
        "over half of its samples are outliers or missing (does outliers.threshold suit the units?)": (
            missing + outliers > lengths / 2
        ),
    }
    reasons = np.select(list(faults.values()), list(faults), "")
    if curves.were_cut:
        reasons = np.where(curves.facts.reason != "", curves.facts.reason.to_numpy(dtype=str), reasons)
    values[mask | (reasons != "")[:, None]] = np.nan
    for row in np.flatnonzero((reasons == "") & (missing + outliers > 0)):
        values[row, : lengths[row]] = fill_gaps(values[row, : lengths[row]], options.fill, options.fill_value)
    return curves.changed(values, length=lengths, n_missing=missing, n_outliers=outliers, reason=reasons), mask


def smooth_curves(curves: Curves, options: Smoothing) -> Curves:
    """Smooth by the `smoothing` options, and record how much that changed each curve."""
    smoothed, scales = curves.values.copy(), _scales(curves)
    for scale in np.unique(scales):
        smoothed[scales == scale] = smooth(curves.values[scales == scale], **vars(options), scale=scale)
    mean = np.nansum(curves.values, axis=1) / np.maximum(lengths_of(curves.values), 1)
    change = np.nansum((smoothed - curves.values) ** 2, axis=1)
    spread = np.nansum((curves.values - mean[:, None]) ** 2, axis=1)
    ratio = np.divide(change, spread, out=np.full(len(mean), np.nan), where=spread > 1e-18 * mean**2)
    return curves.changed(smoothed, smoothing_change_percent=100 * np.sqrt(ratio))
