"""Stretches of a recording, and the mean force in them."""

from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array, Indices, Mask


@dataclass(frozen=True)
class Spans:
    """The first sample of each stretch and the one after its last, in order of time."""

    start: Indices
    stop: Indices

    def __len__(self) -> int:
        return self.start.size

    def __getitem__(self, which: Mask | Indices) -> "Spans":
        return Spans(self.start[which], self.stop[which])

    def joined(self, *others: "Spans") -> "Spans":
        """These and the others, each once."""
        start, stop = np.unique(np.hstack([(each.start, each.stop) for each in (self, *others)]), axis=1)
        return Spans(start, stop)

    @property
    def middles(self) -> Array:
        return (self.start + self.stop - 1) / 2

    def _gathered(self, values: Array) -> tuple[Indices, Array]:
        """The values of all stretches, less their gaps, and the stretch that each is from."""
        lengths = np.maximum(self.stop - self.start, 0)
        owners = np.repeat(np.arange(len(self)), lengths)
        gathered = values[np.arange(owners.size) + (self.start + lengths - np.cumsum(lengths))[owners]]
        recorded = np.isfinite(gathered)
        return owners[recorded], gathered[recorded]

    def _averaged(self, owners: Indices, values: Array) -> Array:
        with np.errstate(invalid="ignore"):
            return np.bincount(owners, values, len(self)) / np.bincount(owners, minlength=len(self))

    def means(self, values: Array) -> Array:
        """The mean of each stretch, less its gaps. NaN if it is all gap."""
        return self._averaged(*self._gathered(values))

    def deviations(self, values: Array) -> Array:
        """The SD of each stretch."""
        owners, gathered = self._gathered(values)
        return np.sqrt(self._averaged(owners, (gathered - self._averaged(owners, gathered)[owners]) ** 2))

    def rows(self, values: Array) -> Array:
        """Each stretch as a row. All are padded with infinity, even the longest."""
        samples = self.start[:, None] + np.arange(np.max(self.stop - self.start, initial=0) + 1)
        return np.where(samples < self.stop[:, None], values.take(samples, mode="clip"), np.inf)


NO_SPANS = Spans(np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp))
