"""Which of many shapes a series follows, when its noise wanders by itself.

Each shape is fitted alone, beside some fixed terms, by generalised least squares under each candidate noise. The noises
are then weighed by their restricted likelihood, so that not knowing the noise is paid for.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import softmax, stdtr

from gaitdrift.arrays import Array
from gaitdrift.stats.wandering import Noises

_TINY = 1e-12


def path_length(directions: Array) -> Array:
    """The angle through which (..., value, shape) unit vectors turn from the first shape to the last."""
    likeness = np.abs(np.sum(directions[..., 1:] * directions[..., :-1], axis=-2))
    return np.arccos(np.minimum(likeness, 1)).sum(axis=-1)


def searched_p(t: Array, df: float, length: Array) -> Array:
    """The chance of a t statistic that is the largest along a path of shapes, by Hotelling's (1939) tube formula."""
    return np.minimum(2 * stdtr(df, -np.abs(t)) + length / np.pi * (1 + t**2 / df) ** ((1 - df) / 2), 1)


@dataclass(frozen=True)
class ShapeFits:
    """One series' fit to every shape. Arrays are (noise, shape) or (noise,)."""

    search: "ShapeSearch"
    projections: Array  # how much of the whitened series lies along each shape, with its sign
    left: Array  # the sum of squares that each shape leaves
    df: int
    belief: Array  # in each noise, given its best shape

    @cached_property
    def p(self) -> float:
        """The chance that the noise and the fixed terms alone give so good a fit."""
        t = np.sqrt(self.df * np.max(self.projections**2 / self.left, axis=1))
        return float(self.belief @ searched_p(t, self.df, self.search.length))

    @property
    def squares(self) -> Array:
        """(noise,): what the fixed terms alone leave."""
        return self.left[:, 0] + self.projections[:, 0] ** 2

    @property
    def log_likelihood(self) -> Array:
        """Of each shape, against the best of them, averaged over the noises."""
        ratios = (self.left.min(axis=1, keepdims=True) / self.left) ** (self.df / 2)
        likelihood = np.log(np.maximum(self.belief @ ratios, 1e-300))
        return likelihood - likelihood.max()


class ShapeSearch:
    """For (value, term) fixed terms, the first of which is a constant, and (value, shape) shapes in a smooth order."""

    def __init__(self, noises: Noises, fixed: Array, shapes: Array) -> None:
        self._whitening, self._df = noises.whitening, len(fixed) - fixed.shape[1] - 1
        self._basis, triangle = np.linalg.qr(noises.whitening @ fixed)
        self._shapes = (shapes - shapes.mean(axis=0)) / np.maximum(shapes.std(axis=0), _TINY)
        self._lengths = np.maximum(np.linalg.norm(self._whitened(self._shapes), axis=1), _TINY)
        # Each fitted term hides some slow noise, which would be underrated without these parts of the likelihood.
        hidden = np.log(np.abs(np.diagonal(triangle, axis1=1, axis2=2))).sum(axis=1)
        self._log_scales = (noises.log_determinants + hidden)[:, None] + np.log(self._lengths)

    def _whitened(self, columns: Array) -> Array:
        """(value, column) as (noise, value, column), less what the fixed terms explain."""
        white = self._whitening @ columns
        return white - self._basis @ (self._basis.swapaxes(1, 2) @ white)

    @cached_property
    def directions(self) -> Array:
        """What each shape adds to the fixed terms, as (noise, value, shape) unit vectors."""
        return self._whitened(self._shapes) / self._lengths[:, None]

    @cached_property
    def length(self) -> Array:
        return path_length(self.directions)

    def fit(self, values: Array) -> ShapeFits:
        white = self._whitened((values - values.mean())[:, None])
        squares = np.maximum(np.sum(white**2, axis=1), 1e-300)
        projections = (white.swapaxes(1, 2) @ self._whitening)[:, 0] @ self._shapes / self._lengths
        left = np.maximum(squares - projections**2, _TINY * squares)
        best = np.arange(len(left)), left.argmin(axis=1)
        belief = softmax(-self._df / 2 * np.log(left[best]) - self._log_scales[best])
        return ShapeFits(self, projections, left, self._df, belief)
