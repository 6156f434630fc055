"""How large the drift is."""

from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.cohort.summaries import SubjectLevels


@dataclass(frozen=True)
class Drift:
    """The change from a recording's first cycle to its last, at the node where it is largest."""

    node: int
    span: float  # the length of a recording, as RMS
    change: float  # RMS over the recordings, less what the scatter between cycles explains
    of_sensor: float  # the same of the part that the unloaded plate shows; NaN if nothing does
    of_person: float
    scatter: float  # SD between cycles


def _inflation(levels: SubjectLevels) -> float:
    """By how much the variance of a mean grows, since each cycle resembles the last."""
    if not (known := np.isfinite(levels.serial)).any():
        return 1.0
    # About a line, the correlation reads too low by some 2 / cycles.
    serial = levels.serial[known] + 2 * levels.series[known] / levels.cycles[known]
    likeness = float(np.clip(serial.mean(), 0, 0.9))
    return (1 + likeness) / (1 - likeness)


def drift_of(levels: SubjectLevels) -> Drift | None:
    """None if the cycles have no order in time."""
    if "slope" not in levels.variants:
        return None
    timed = np.isfinite(levels.variants["slope"][:, 0])
    spans, cycles = (levels.end - levels.start)[timed, None], levels.cycles[timed, None]
    changes = levels.variants["slope"][timed] * spans
    # A straight change c adds c² / 12 to the variance, and is itself known to 12 variances / cycles.
    variances = np.maximum(levels.sd[timed] ** 2 - changes**2 / 12, 0)
    noise = np.mean(12 * variances * _inflation(levels) / cycles, axis=0)

    def beyond_noise(values: Array) -> Array:
        return np.sqrt(np.maximum(np.nanmean(values**2, axis=0) - noise, 0))

    node, of_sensor, of_person = int(beyond_noise(changes).argmax()), np.nan, np.nan
    if "aerial_slope" in levels.variants and np.isfinite(own := levels.variants["aerial_slope"][timed] * spans).any():
        of_sensor, of_person = np.sqrt(np.nanmean((changes - own)[:, node] ** 2)), beyond_noise(own)[node]
    sizes = beyond_noise(changes)[node], of_sensor, of_person, np.sqrt(variances[:, node].mean())
    return Drift(node, float(np.sqrt(np.mean(spans**2))), *map(float, sizes))


def size_of(levels: SubjectLevels) -> float:
    """A curve's range, or a number's distance from zero, in a typical recording."""
    means = levels.variants["none"]
    return float(np.nanmedian(np.ptp(means, axis=1) if levels.nodes > 1 else np.abs(means)))
