"""Two-tailed SPM t tests on (curve, node) arrays, with spm1d's numbers and without its traps."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from gaitdrift.arrays import Array, Mask, true_runs
from gaitdrift.stats import t_fields
from gaitdrift.stats.clusters import Cluster, find_clusters
from gaitdrift.stats.flat_nodes import varying_about_lines, varying_nodes
from gaitdrift.stats.lines import CurveSums, fit_lines, sum_curves
from gaitdrift.stats.random_fields import FField, TField
from gaitdrift.stats.serial import FEWEST_FOR_SERIAL, adjusted_serially
from gaitdrift.stats.trend_tests import cycle_trend

FEWEST_CURVES = 3
_UNBALANCED, _UNEQUAL_SPREAD = 1.2, 1.5
_NO_VARIANCE = "the curves do not vary"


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


@dataclass(frozen=True)
class TrendTests:
    """The cycle-level trend tests of one series, and its lag-1 correlation: mean, standard error and SD over nodes."""

    plain: FieldTest
    serial: FieldTest
    correlation: float = float("nan")
    correlation_se: float = float("nan")
    correlation_sd: float = float("nan")


def untested(nodes: int, reason: str) -> FieldTest:
    return FieldTest(np.full(nodes, np.nan), notes=[f"not tested: {reason}"])


def _cluster_p(cluster: Cluster, curve: TField | FField, threshold: float) -> float:
    start, end = (percent / 100 * (curve.kept.size - 1) for percent in (cluster.start_percent, cluster.end_percent))
    # As in spm1d: a lone node is one node long, and a cluster that never comes down is as high as its lowest node.
    around = cluster.sign * curve.statistic[max(int(np.ceil(start - 1e-9)) - 1, 0) : int(end + 1e-9) + 2]
    return curve.cluster_p(end - start or 1, max(float(np.nanmin(around)), threshold))


def clusters_of(curve: TField | FField, threshold: float) -> list[Cluster]:
    """One curve's regions above a threshold, each with its p value."""
    return [replace(each, p=_cluster_p(each, curve, threshold)) for each in find_clusters(curve.statistic, threshold)]


def _inferred(curve: TField, alpha: float) -> FieldTest:
    kept = curve.kept
    curve = replace(curve, t=np.where(kept, curve.t, np.nan))
    threshold, roughness = float(curve.threshold(alpha)), float(curve.resels_per_node)
    clusters = clusters_of(curve, threshold)
    percent = 100 / max(kept.size - 1, 1)
    spans = [f"{a * percent:.0f}-{(b - 1) * percent:.0f} %" for a, b in zip(*true_runs(~kept), strict=True)]
    notes = [f"nodes with almost no variance left out: {', '.join(spans)}"] if spans else []
    return FieldTest(curve.t, threshold, float(curve.df), 1 / roughness if roughness else np.nan, clusters, notes)


def _whole(curves: Array) -> Mask:
    # One NaN would split a cluster in two, so its curve goes instead.
    return np.isfinite(curves.sum(axis=1))


def _noted(test: FieldTest, *wholes: Mask) -> FieldTest:
    missing = sum(int(np.sum(~whole)) for whole in wholes)
    return replace(test, notes=[f"{missing} curves with missing values left out", *test.notes]) if missing else test


def _warn_if_unbalanced(test: FieldTest, groups: Sequence[CurveSums], kept: Mask) -> FieldTest:
    sizes, spreads = (
        [each.count for each in groups],
        [np.sqrt(each.squares[kept].mean() / (each.count - 1)) for each in groups],
    )
    if max(sizes) >= _UNBALANCED * min(sizes) and max(spreads) >= _UNEQUAL_SPREAD * min(spreads):
        test.notes.append(
            f"unbalanced groups ({sizes[0]} and {sizes[1]}) whose SDs differ {max(spreads) / min(spreads):.1f}-fold: "
            "the t-test's p values are then unreliable, so compare equal numbers of cycles"
        )
    return test


def compare(first: Array, second: Array, alpha: float = 0.05) -> FieldTest:
    """`spm1d.stats.ttest2(first, second, equal_var=False)`: t is positive where `first` is greater.

    That option lowers the degrees of freedom but pools the variances, so it is not Welch's test. A note warns
    where the difference matters: unbalanced groups of unequal spread.
    """
    wholes = _whole(first), _whole(second)
    first, second = first[wholes[0]].astype(float), second[wholes[1]].astype(float)
    nodes, sizes = first.shape[1], (len(first), len(second))
    if min(sizes) < FEWEST_CURVES:
        return untested(nodes, f"only {min(sizes)} whole curves")
    kept = varying_nodes(first) & varying_nodes(second)
    if kept.sum() < 2:
        return untested(nodes, _NO_VARIANCE)
    a, b = sum_curves(first), sum_curves(second)
    return _noted(_warn_if_unbalanced(_inferred(t_fields.two_sample(a, b, kept), alpha), [a, b], kept), *wholes)


def compare_adjusted(
    first: Array,
    first_s: Array,
    second: Array,
    second_s: Array,
    alpha: float = 0.05,
    *,
    cycles: int | None = None,
    serial: bool = False,
) -> FieldTest:
    """Compare two conditions' first `cycles` in one linear model that gives each its own level and slope in time.

    The contrast is the difference at the mean time of those cycles, so equal trends cancel even when one
    condition's cycles span longer. Four parameters are fitted, which leaves n - 4 degrees of freedom; unequal
    spreads lower them as they do in `compare`. `serial` allows for the correlation of each cycle with the last.
    """
    wholes = _whole(first), _whole(second)
    series = [(first[wholes[0]], first_s[wholes[0]]), (second[wholes[1]], second_s[wholes[1]])]
    (first, first_s), (second, second_s) = ((curves[:cycles], times_s[:cycles]) for curves, times_s in series)
    if (fewest := min(len(first), len(second))) <= FEWEST_CURVES:
        return untested(first.shape[1], f"only {fewest} whole curves")
    kept = varying_about_lines(first_s, first) & varying_about_lines(second_s, second)
    if not kept.any():
        return untested(kept.size, _NO_VARIANCE)
    lines = [fit_lines(first_s, first), fit_lines(second_s, second)]
    if serial:
        curve, correlation = adjusted_serially(lines, [fit_lines(times_s, curves) for curves, times_s in series], kept)
        test = _inferred(curve, alpha)
        if correlation is None:
            test.notes.append("too few cycles to allow for serial correlation")
    else:
        test = _inferred(t_fields.adjusted(lines[0], lines[1], kept), alpha)
    return _noted(_warn_if_unbalanced(test, lines, kept), *wholes)


def cycle_trend_tests(times_s: Array, cycles: Array, alpha: float = 0.05) -> TrendTests:
    """Test the slope at each node against that node's own times, with and without regard to serial correlation."""
    whole, nodes = _whole(cycles), cycles.shape[1]
    times_s, cycles = times_s[whole], cycles[whole]
    too_few = len(cycles) <= FEWEST_CURVES
    if too_few or not (kept := varying_about_lines(times_s, cycles)).any():
        reason = f"only {len(cycles)} whole curves" if too_few else _NO_VARIANCE
        return TrendTests(untested(nodes, reason), untested(nodes, reason))
    found = cycle_trend(times_s, cycles, kept)
    plain = _noted(_inferred(found.plain, alpha), whole)
    if len(cycles) < FEWEST_FOR_SERIAL:
        return TrendTests(plain, untested(nodes, f"serial correlation needs {FEWEST_FOR_SERIAL} cycles"))
    serial = _noted(_inferred(found.serial, alpha), whole)
    lag = found.correlation
    return TrendTests(plain, serial, float(lag.mean), float(lag.mean_error), float(lag.spread))


def cycle_trend_test(times_s: Array, cycles: Array, alpha: float = 0.05) -> FieldTest:
    """Pataky & Rao's test, which takes cycles as independent: one threshold for the slope's whole t curve."""
    return cycle_trend_tests(times_s, cycles, alpha).plain
