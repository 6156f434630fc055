"""All stages at once, in memory. The workflow calls the same functions, a recording at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from gaitdrift.arrays import Mask
from gaitdrift.options.settings import Settings
from gaitdrift.signals.padding import left_justified, lengths_of, stack
from gaitdrift.waveforms.by_hand import emptied
from gaitdrift.waveforms.cleaning import clean_curves, smooth_curves
from gaitdrift.waveforms.curves import Curves, from_datasets
from gaitdrift.waveforms.synchronizing import lowest_angles, normalize_curves, on_one_turn, synchronize_curves

OPTIONS = ("outliers", "smoothing", "curve_nodes", "synchronize")
STAGES = ("recorded", "cleaned", "smoothed", "normalised", "aligned")


@dataclass(frozen=True)
class Processed:
    """The same curves after each of STAGES, and which recorded samples were outliers."""

    stages: dict[str, Curves]
    outliers: Mask

    @property
    def remaining(self) -> "Processed":
        """Without the curves that were left out at any stage."""
        return self.subset(lengths_of(self.stages[STAGES[-1]].values) > 0)

    def subset(self, rows: Mask) -> "Processed":
        return Processed({name: curves.subset(rows) for name, curves in self.stages.items()}, self.outliers[rows])


def process(recorded: Curves, settings: Settings, by_hand: np.ndarray | None = None) -> Processed:
    """Take a cohort's curves through the chain. Those that have a reason in `by_hand` are left out."""
    cleaned, outliers = clean_curves(recorded, settings.outliers)
    smoothed = smooth_curves(cleaned, settings.smoothing)
    normalised = normalize_curves(smoothed, settings.curve_nodes)
    lowest = lowest_angles(normalised)
    if by_hand is not None:
        normalised = normalize_curves(emptied(smoothed, by_hand), normalised.values.shape[1])
    aligned = synchronize_curves(on_one_turn(normalised, lowest), settings.synchronize)
    stages = recorded.changed(left_justified(recorded.values)), cleaned, smoothed, normalised, aligned
    return Processed(dict(zip(STAGES, stages, strict=True)), outliers)


def from_artifacts(read: Sequence[xr.Dataset], cleaned: Sequence[xr.Dataset], aligned: Curves) -> Processed:
    """The same, as the workflow stored it."""
    recorded, smoothed = from_datasets(read), from_datasets(cleaned)
    filled = smoothed.changed(stack([each.filled.values for each in cleaned]))
    normalised = normalize_curves(smoothed, aligned.values.shape[1])
    stages = recorded.changed(left_justified(recorded.values)), filled, smoothed, normalised, aligned
    return Processed(dict(zip(STAGES, stages, strict=True)), stack([each.outlier.values for each in cleaned]) == 1)
