"""All stages at once, in memory. The workflow calls the same functions, a recording at a time."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gaitdrift.arrays import Mask
from gaitdrift.waveforms.cleaning import clean_curves, smooth_curves
from gaitdrift.waveforms.curves import Curves
from gaitdrift.waveforms.padding import left_justified
from gaitdrift.waveforms.synchronizing import normalize_curves, synchronize_curves

OPTIONS = ("outliers", "smoothing", "curve_nodes", "synchronize")
STAGES = ("recorded", "cleaned", "smoothed", "normalised", "aligned")


@dataclass(frozen=True)
class Processed:
    """The same curves after each of STAGES, and which recorded samples were outliers."""

    stages: dict[str, Curves]
    outliers: Mask

    def subset(self, rows: Mask) -> "Processed":
        return Processed({name: curves.subset(rows) for name, curves in self.stages.items()}, self.outliers[rows])


def process(recorded: Curves, settings: Mapping[str, Any]) -> Processed:
    """Take a cohort's curves through the chain. `settings` holds the OPTIONS, as config.yaml spells them."""
    cleaned, outliers = clean_curves(recorded, settings["outliers"])
    smoothed = smooth_curves(cleaned, settings["smoothing"])
    normalised = normalize_curves(smoothed, settings["curve_nodes"])
    aligned = synchronize_curves(normalised, settings["synchronize"])
    stages = recorded.changed(left_justified(recorded.values)), cleaned, smoothed, normalised, aligned
    return Processed(dict(zip(STAGES, stages, strict=True)), outliers)
