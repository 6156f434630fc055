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

    def means(self, values: Array) -> Array:
        """The mean of each stretch, less its gaps. NaN if it is all gap."""
        means = np.full(len(self), np.nan)
        for index, (start, stop) in enumerate(zip(self.start, self.stop, strict=True)):
            part = values[start:stop]
            if (recorded := part[np.isfinite(part)]).size:
                means[index] = recorded.sum() / recorded.size
        return means


NO_SPANS = Spans(np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp))
