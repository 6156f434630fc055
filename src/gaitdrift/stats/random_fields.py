"""Random field theory for two-tailed t curves and F curves, for any number of curves at once.

These are the numbers of spm1d's `inference(two_tailed=True)`, which takes 15 ms to search for one threshold.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy.optimize import brentq
from scipy.special import fdtrc, fdtri, gammaln, stdtr, stdtrit

from gaitdrift.arrays import Array, Mask, true_runs

_ROOT_4_LOG_2 = np.sqrt(4 * np.log(2))


def dot(a: Array, b: Array) -> Array:
    """Sum the products of two (..., curve, node) arrays over their curves."""
    return np.einsum("...nq,...nq->...q", a, b)


def roughness_from(squares: Array, to_next: Array, to_second: Array, kept: Mask) -> Array:
    """1 / FWHM, from the sums of squares of residuals, and of their changes from each node to the next two.

    No gradient is taken across a node that is not kept.
    """
    total, count = np.zeros(squares.shape[:-1]), 0
    with np.errstate(divide="ignore", invalid="ignore"):
        for start, stop in zip(*true_runs(kept), strict=True):
            if stop - start > 1:
                total += np.sqrt(to_second[..., start : stop - 2] / squares[..., start + 1 : stop - 1]).sum(axis=-1) / 2
                total += np.sqrt(to_next[..., start] / squares[..., start])
                total += np.sqrt(to_next[..., stop - 2] / squares[..., stop - 1])
                count += stop - start
    return total / max(count, 1) / _ROOT_4_LOG_2


def resels_per_node(residuals: Array, kept: Mask) -> Array:
    """1 / FWHM of (..., curve, node) residuals."""
    to_next, to_second = (residuals[..., step:] - residuals[..., :-step] for step in (1, 2))
    return roughness_from(dot(residuals, residuals), dot(to_next, to_next), dot(to_second, to_second), kept)


class _Field(ABC):
    """What follows from how often a curve is expected to rise through a height."""

    tails: ClassVar[int]
    resels_per_node: Array
    kept: Mask

    @property
    @abstractmethod
    def statistic(self) -> Array: ...

    @abstractmethod
    def _upcrossings(self, height: Array) -> tuple[Array, Array]:
        """How many stretches are expected to start above a height, and how often the curve to rise through it."""

    @cached_property
    def resels(self) -> tuple[int, Array]:
        """The number of unbroken stretches, and their length in FWHMs."""
        stretches = len(true_runs(self.kept)[0])
        return stretches, (self.kept.sum() - stretches) * self.resels_per_node

    def _chance_above(self, height: Array) -> Array:
        starts, rises = self._upcrossings(height)
        one_node = starts / self.resels[0]
        return self.tails * np.maximum(np.minimum(-np.expm1(-starts - rises), self.kept.sum() * one_node), one_node)

    @property
    def p(self) -> Array:
        """The chance of a peak as high as each curve's."""
        peaks = np.abs(self.statistic.compress(self.kept, axis=-1)).max(axis=-1)
        return np.minimum(self._chance_above(peaks.astype(float)), 1)

    def rejects(self, alpha: float) -> Mask:
        """Whether each curve passes `threshold(alpha)` anywhere, without solving for that threshold."""
        return self.p < alpha

    def cluster_p(self, nodes: float, height: float) -> float:
        """For one curve: the chance of a cluster that stays above a height for so many nodes."""
        starts, rises = self._upcrossings(np.asarray(height))
        if not rises:
            return min(1.0, self.tails * float(starts))
        usual_nodes = starts / self.resels[0] * self.resels[1] / rises / self.resels_per_node
        as_long = np.exp(-np.pi / 4 * (nodes / usual_nodes) ** 2) if usual_nodes else 0.0
        return min(1.0, -self.tails * float(np.expm1(-(starts + rises) * as_long)))


@dataclass(frozen=True)
class FField(_Field):
    """F curves as (..., node), each with its degrees of freedom and its roughness. Only kept nodes count."""

    tails = 1
    f: Array
    df_effect: Array | float
    df: Array | float
    resels_per_node: Array
    kept: Mask

    @property
    def statistic(self) -> Array:
        return self.f

    def _upcrossings(self, height: Array) -> tuple[Array, Array]:
        (stretches, length), k, v = self.resels, self.df_effect, self.df
        scale, ratio = gammaln((v + k - 1) / 2) - gammaln(v / 2) - gammaln(k / 2), k * height / v
        density = np.exp(scale - (v + k - 2) / 2 * np.log1p(ratio)) * ratio ** ((k - 1) / 2) / np.sqrt(np.pi)
        return stretches * fdtrc(k, v, height), length * _ROOT_4_LOG_2 * density

    def threshold(self, alpha: float) -> float:
        """For one curve, the critical F: no higher than Bonferroni's, and no lower than that of a single node."""
        lowest, highest = fdtri(self.df_effect, self.df, 1 - alpha / np.array([1, self.kept.sum()]))
        if self.kept.sum() == 1:
            return float(lowest)
        return brentq(lambda height: np.log(self._chance_above(height) / alpha), 0.99 * lowest, 1.01 * highest)


@dataclass(frozen=True)
class TField(_Field):
    """t curves as (..., node), each with its degrees of freedom and its roughness. Only kept nodes count."""

    tails = 2
    t: Array
    df: Array | float
    resels_per_node: Array
    kept: Mask

    @property
    def statistic(self) -> Array:
        return self.t

    def _upcrossings(self, height: Array) -> tuple[Array, Array]:
        stretches, length = self.resels
        decay = (1 + height**2 / self.df) ** ((1 - self.df) / 2)
        return stretches * stdtr(self.df, -height), length * _ROOT_4_LOG_2 / (2 * np.pi) * decay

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
            if not (np.abs(height - before) > 1e-6 * height).any():  # what is left is about its square
                break
        return height
