"""Random field theory for two-tailed t curves, for any number of curves at once.

These are the numbers of spm1d's `inference(two_tailed=True)`, which takes 15 ms to search for one threshold.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaln, stdtr, stdtrit

from gaitdrift.arrays import Array, Mask, true_runs

_ROOT_4_LOG_2 = np.sqrt(4 * np.log(2))


def dot(a: Array, b: Array) -> Array:
    """Sum the products of two (..., curve, node) arrays over their curves."""
    return np.einsum("...nq,...nq->...q", a, b)


def resels_per_node(residuals: Array, kept: Mask) -> Array:
    """1 / FWHM of (..., curve, node) residuals. No gradient is taken across a node that is not kept."""
    total, count = np.zeros(residuals.shape[:-2]), 0
    for start, stop in zip(*true_runs(kept), strict=True):
        if stop - start > 1:
            run = residuals[..., start:stop]
            inner, ends = run[..., 2:] - run[..., :-2], run[..., [1, -1]] - run[..., [0, -2]]
            squares = dot(run, run)
            with np.errstate(divide="ignore", invalid="ignore"):
                total += np.sqrt(dot(inner, inner) / squares[..., 1:-1]).sum(axis=-1) / 2
                total += np.sqrt(dot(ends, ends) / squares[..., [0, -1]]).sum(axis=-1)
            count += stop - start
    return total / max(count, 1) / _ROOT_4_LOG_2


@dataclass(frozen=True)
class TField:
    """t curves as (..., node), each with its degrees of freedom and its roughness. Only kept nodes count."""

    t: Array
    df: Array | float
    resels_per_node: Array
    kept: Mask

    @cached_property
    def resels(self) -> tuple[int, Array]:
        """The number of unbroken stretches, and their length in FWHMs."""
        stretches = len(true_runs(self.kept)[0])
        return stretches, (self.kept.sum() - stretches) * self.resels_per_node

    def _upcrossings(self, height: Array) -> tuple[Array, Array]:
        """How many stretches are expected to start above a height, and how often the curve to rise through it."""
        stretches, length = self.resels
        decay = (1 + height**2 / self.df) ** ((1 - self.df) / 2)
        return stretches * stdtr(self.df, -height), length * _ROOT_4_LOG_2 / (2 * np.pi) * decay

    def rejects(self, alpha: float) -> Mask:
        """Whether each curve passes `threshold(alpha)` anywhere, without solving for that threshold."""
        peak = np.abs(self.t[..., self.kept]).max(axis=-1).astype(float)
        starts, rises = self._upcrossings(peak)
        one_node = starts / self.resels[0]
        return np.maximum(np.minimum(-np.expm1(-starts - rises), self.kept.sum() * one_node), one_node) < alpha / 2

    def cluster_p(self, nodes: float, height: float) -> float:
        """For one curve: the two-tailed chance of a cluster that stays above a height for so many nodes."""
        starts, rises = self._upcrossings(np.asarray(height))
        if not rises:
            return min(1.0, 2 * float(starts))
        usual_nodes = starts / self.resels[0] * self.resels[1] / rises / self.resels_per_node
        as_long = np.exp(-np.pi / 4 * (nodes / usual_nodes) ** 2) if usual_nodes else 0.0
        return min(1.0, -2 * float(np.expm1(-(starts + rises) * as_long)))

    def threshold(self, alpha: float) -> Array:
        """The critical |t|: no higher than Bonferroni's, and no lower than that of a single node."""
        df, tail = self.df, alpha / 2
        lowest, highest = -stdtrit(df, tail), -stdtrit(df, tail / self.kept.sum())
        peak_density = np.exp(gammaln((df + 1) / 2) - gammaln(df / 2)) / np.sqrt(df * np.pi)
        height = highest * np.ones_like(self.resels_per_node)
        # Newton's method on logarithms, where the expected count falls almost in a straight line.
        for _ in range(50):
            starts, rises = self._upcrossings(height)
            density = peak_density * (1 + height**2 / df) ** (-(df + 1) / 2)
            fall = height * (self.resels[0] * density + rises * (df - 1) * height / (df + height**2))
            step = np.log((starts + rises) / -np.log1p(-tail)) * (starts + rises) / fall
            height, before = np.clip(height * np.exp(np.minimum(step, 20)), lowest, highest), height
            if not np.any(np.abs(height - before) > 1e-10 * height):
                break
        return height
