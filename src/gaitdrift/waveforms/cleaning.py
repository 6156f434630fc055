"""The stages that take each curve alone: cleaning and smoothing."""

import numpy as np

from gaitdrift.arrays import Mask
from gaitdrift.signals.padding import left_justified, lengths_of
from gaitdrift.waveforms.curves import Curves
from gaitdrift.waveforms.outliers import fill_gaps, find_outliers
from gaitdrift.waveforms.settings import Outliers, Smoothing
from gaitdrift.waveforms.smoothing import smooth

FEWEST_SAMPLES = 4


def clean_curves(curves: Curves, options: Outliers) -> tuple[Curves, Mask]:
    """Replace outliers and gaps by the `outliers` options. Also returns the mask of outliers.

    A curve runs from its first sample to its last. One that would be mostly made up is emptied, with a reason.
    """
    values = left_justified(curves.values)
    lengths = lengths_of(values)
    mask = find_outliers(values, options.method, threshold=options.threshold, window=options.window)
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
    values[mask | (reasons != "")[:, None]] = np.nan
    for row in np.flatnonzero((reasons == "") & (missing + outliers > 0)):
        values[row, : lengths[row]] = fill_gaps(values[row, : lengths[row]], options.fill, options.fill_value)
    return curves.changed(values, length=lengths, n_missing=missing, n_outliers=outliers, reason=reasons), mask


def smooth_curves(curves: Curves, options: Smoothing) -> Curves:
    """Smooth by the `smoothing` options, and record how much that changed each curve."""
    smoothed = smooth(curves.values, **vars(options))
    mean = np.nansum(curves.values, axis=1) / np.maximum(lengths_of(curves.values), 1)
    change = np.nansum((smoothed - curves.values) ** 2, axis=1)
    spread = np.nansum((curves.values - mean[:, None]) ** 2, axis=1)
    ratio = np.divide(change, spread, out=np.full(len(mean), np.nan), where=spread > 1e-18 * mean**2)
    return curves.changed(smoothed, smoothing_change_percent=100 * np.sqrt(ratio))
