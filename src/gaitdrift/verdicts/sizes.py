"""How large the drift is, and how many cycles and subjects a study needs."""

from dataclasses import dataclass

import numpy as np
from scipy.special import nctdtr, ndtri

from gaitdrift.arrays import Array
from gaitdrift.cohort.inference import Result
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.stats.random_fields import TField

STABLE_SHARE = 0.02  # of a measure's size: half the width of a stable mean's 95 % interval
POWER = 0.8
MOST_SUBJECTS = 1000
_MOST_CYCLES = 2000  # more are needed only by a number near zero, of which a share means nothing
_SAFEGUARD = float(ndtri(0.8))  # a difference that was picked for being significant is larger than the true one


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


def cycles_needed(levels: SubjectLevels) -> float:
    """For a mean within `STABLE_SHARE` of its size at the noisiest node, in a typical recording."""
    known = np.isfinite(levels.sd[:, 0])
    if not known.any() or not size_of(levels):
        return np.nan
    noisiest = np.median(levels.sd[known].max(axis=1))
    needed = (ndtri(0.975) * noisiest / STABLE_SHARE / size_of(levels)) ** 2 * _inflation(levels)
    return max(float(np.ceil(needed)), 2) if needed < _MOST_CYCLES else np.nan


def subjects_needed(result: Result, node: int, alpha: float) -> float:
    """For `POWER` to find this difference again, at the low end of its 60 % interval. Infinite if too many."""
    found, t = int(result.entered.sum()), abs(result.difference[node]) / result.margin[node]
    t *= np.sqrt(result.threshold) if result.statistic == "F" else result.threshold
    subjects = np.arange(3, MOST_SUBJECTS + 1)
    df = (result.df_error + 1) * subjects / found - 1
    subjects, df, nodes = subjects[df >= 2], df[df >= 2], result.curve.size
    roughness = np.full(df.size, np.nan_to_num(1 / result.fwhm))
    field = TField(np.zeros((df.size, nodes)), df, roughness, np.ones(nodes, dtype=bool))
    threshold = field.threshold(alpha / result.hypothesis.family)
    missed = np.nan_to_num(nctdtr(df, max(t - _SAFEGUARD, 0) * np.sqrt(subjects / found), threshold))
    enough = subjects[missed <= 1 - POWER]
    return float(enough[0]) if enough.size else np.inf
