"""Two-tailed SPM t tests on (curve, node) arrays, through spm1d and around its traps."""

from dataclasses import dataclass, field, replace

import numpy as np
from spm1d import rft1d, stats

from gaitdrift.arrays import Array, Mask, true_runs
from gaitdrift.clusters import Cluster, find_clusters
from gaitdrift.detrend import slopes

FEWEST_CURVES = 3
# A node is flat if its SD is this small beside the curve's 90th percentile, or beside a neighbour's.
_FLAT_BESIDE_CURVE = 0.005
_FLAT_BESIDE_NEIGHBOUR = 0.05
_UNBALANCED, _UNEQUAL_SPREAD = 1.2, 1.5


@dataclass(frozen=True)
class FieldTest:
    """A t curve and its inference. A node that was left out is NaN; a test that was not possible has no threshold."""

    t: Array
    threshold: float = float("nan")
    df: float = float("nan")
    fwhm: float = float("nan")
    clusters: list[Cluster] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def rejected(self) -> bool:
        return bool(self.clusters)


def untested(nodes: int, reason: str) -> FieldTest:
    return FieldTest(np.full(nodes, np.nan), notes=[f"not tested: {reason}"])


def varying_nodes(curves: Array, *, magnitude: float | None = None) -> Mask:
    """Nodes with real variance. spm1d fails on a node with none, and misjudges smoothness at one with almost none.

    For residuals, `magnitude` is the size of the values that they came from, below which all is rounding.
    """
    sd = curves.std(axis=0)
    padded = np.pad(sd, 1)
    rounding = 1e-11 * (np.abs(curves).max() if magnitude is None else magnitude)
    floor = max(_FLAT_BESIDE_CURVE * float(np.percentile(sd, 90)), rounding)
    return (sd > floor) & (sd > _FLAT_BESIDE_NEIGHBOUR * np.maximum(padded[:-2], padded[2:]))


def _resels(residuals: Array, kept: Mask) -> tuple[float, tuple[int, float]]:
    """The smoothness, and the resel counts of the kept stretches. No gradient is taken across a left-out node."""
    runs = [residuals[:, start:stop] for start, stop in zip(*true_runs(kept), strict=True)]
    wide = [run / run.std() for run in runs if run.shape[1] > 1]
    if not wide:
        return float("nan"), (len(runs), 0.0)
    widths = np.array([run.shape[1] for run in wide])
    fwhm = float(1 / np.average([1 / rft1d.geom.estimate_fwhm(run) for run in wide], weights=widths))
    return fwhm, (len(runs), float(np.sum(widths - 1) / fwhm))


def infer(t: Array, df: float, residuals: Array, kept: Mask, alpha: float) -> FieldTest:
    """Random-field inference on the kept nodes of a t curve, as spm1d's `inference(two_tailed=True)` does it."""
    if not kept.any():
        return untested(t.size, "the curves do not vary")
    t = np.where(kept, t, np.nan)
    fwhm, resels = _resels(residuals, kept)
    options = {"withBonf": True, "nNodes": int(kept.sum())}
    threshold = float(rft1d.t.isf_resels(alpha / 2, df, resels, **options))
    clusters = find_clusters(t, threshold)
    if clusters and resels[1]:
        chance = rft1d.prob.RFTCalculatorResels(STAT="T", df=(1, df), resels=resels, **options).p
        extents = [(c.end_percent - c.start_percent) / 100 * (t.size - 1) / fwhm for c in clusters]
        clusters = [
            replace(cluster, p=min(1.0, 2 * float(chance.cluster(extent, threshold))))
            for cluster, extent in zip(clusters, extents, strict=True)
        ]
    percent = 100 / (t.size - 1)
    spans = [f"{a * percent:.0f}-{(b - 1) * percent:.0f} %" for a, b in zip(*true_runs(~kept), strict=True)]
    notes = [f"nodes with almost no variance left out: {', '.join(spans)}"] if spans else []
    return FieldTest(t, threshold, float(df), fwhm, clusters, notes)


def _whole(curves: Array) -> Mask:
    # One NaN would split a cluster in two, so its curve goes instead.
    return np.isfinite(curves.sum(axis=1))


def _noted(test: FieldTest, *wholes: Mask) -> FieldTest:
    missing = sum(int(np.sum(~whole)) for whole in wholes)
    return replace(test, notes=[f"{missing} curves with missing values left out", *test.notes]) if missing else test


def compare(first: Array, second: Array, alpha: float = 0.05) -> FieldTest:
    """`spm1d.stats.ttest2(first, second, equal_var=False)`: t is positive where `first` is greater.

    That option lowers the degrees of freedom but pools the variances, so it is not Welch's test. A note warns
    where the difference matters: unbalanced groups of unequal spread.
    """
    wholes = _whole(first), _whole(second)
    first, second = first[wholes[0]], second[wholes[1]]
    nodes, sizes = first.shape[1], (len(first), len(second))
    if min(sizes) < FEWEST_CURVES:
        return untested(nodes, f"only {min(sizes)} whole curves")
    kept = varying_nodes(first) & varying_nodes(second)
    if kept.sum() < 2:
        return untested(nodes, "the curves do not vary")
    spreads = [np.sqrt(group[:, kept].var(axis=0, ddof=1).mean()) for group in (first, second)]
    # spm1d adds a fixed epsilon to variances, so it gets data of unit spread.
    result = stats.ttest2(first[:, kept] / max(spreads), second[:, kept] / max(spreads), equal_var=False)
    t, residuals = np.zeros(nodes), np.zeros((sum(sizes), nodes))
    t[kept], residuals[:, kept] = result.z, result.residuals
    test = infer(t, result.df[1], residuals, kept, alpha)
    if max(sizes) >= _UNBALANCED * min(sizes) and max(spreads) >= _UNEQUAL_SPREAD * min(spreads):
        test.notes.append(
            f"unbalanced groups ({sizes[0]} and {sizes[1]}) whose SDs differ {max(spreads) / min(spreads):.1f}-fold: "
            "the pooled t does not hold its error rate, so compare equal numbers of cycles"
        )
    return _noted(test, *wholes)


def compare_adjusted(first: Array, first_s: Array, second: Array, second_s: Array, alpha: float = 0.05) -> FieldTest:
    """Compare two conditions in one linear model that gives each its own level and its own slope in time.

    The contrast is the difference at the mean time of all cycles, so equal trends cancel even when one
    condition's cycles span longer. Four parameters are fitted, which leaves n - 4 degrees of freedom.
    """
    wholes = _whole(first), _whole(second)
    groups = [(first_s[wholes[0]], first[wholes[0]]), (second_s[wholes[1]], second[wholes[1]])]
    if (fewest := min(len(cycles) for _, cycles in groups)) <= FEWEST_CURVES:
        return untested(first.shape[1], f"only {fewest} whole curves")
    common_s = np.concatenate([times_s for times_s, _ in groups]).mean(axis=0)
    levels, leverage, residuals = [], np.zeros(common_s.size), []
    kept = np.ones(common_s.size, dtype=bool)
    for times_s, cycles in groups:
        line, offset_s = slopes(times_s, cycles), common_s - times_s.mean(axis=0)
        levels.append(cycles.mean(axis=0) + line.slope * offset_s)
        leverage += (1 + offset_s**2 / times_s.var(axis=0)) / len(cycles)
        residuals.append(line.residuals)
        kept &= varying_nodes(line.residuals, magnitude=np.abs(cycles).max())
    pooled = np.concatenate(residuals)
    df = len(pooled) - 4
    with np.errstate(divide="ignore", invalid="ignore"):
        t = (levels[0] - levels[1]) / np.sqrt(np.sum(pooled**2, axis=0) / df * leverage)
    return _noted(infer(t, df, pooled, kept, alpha), *wholes)


def cycle_trend_test(times_s: Array, cycles: Array, alpha: float = 0.05) -> FieldTest:
    """Test the slope at each node against that node's own times, with one threshold for the whole curve."""
    whole = _whole(cycles)
    if whole.sum() <= FEWEST_CURVES:
        return untested(cycles.shape[1], f"only {whole.sum()} whole curves")
    line = slopes(times_s[whole], cycles[whole])
    kept = varying_nodes(line.residuals, magnitude=np.abs(cycles[whole]).max())
    return _noted(infer(line.t, line.df, line.residuals, kept, alpha), whole)
