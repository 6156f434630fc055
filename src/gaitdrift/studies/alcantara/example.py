"""The example of Alcantara's Figure 1: contact time at one fixed threshold, with and without 100 N of drift."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Mask
from gaitdrift.force.correction import first_vertical
from gaitdrift.signals.aerial.spans import Spans
from gaitdrift.signals.stances import Stances, find_stances

PAPER_DRIFT_N = 100.0
# The paper does not give its threshold. It must lie above that drift, or the steps would run together.
THRESHOLD_N = 110.0
_NEAR_N = 5.0


@dataclass(frozen=True)
class Example:
    """The unfiltered vertical force, and its steps once the drift is removed."""

    raw_n: Array
    drift_n: Array
    rate_hz: float
    steps: Stances

    @classmethod
    def of(cls, raw: xr.Dataset, filtered: xr.Dataset, corrected: xr.Dataset) -> "Example":
        raw_n, filtered_n, corrected_n = (first_vertical(each).force.values for each in (raw, filtered, corrected))
        drift_n = filtered_n - corrected_n  # the artifact's own `drift` is rounded
        steps = find_stances(raw_n - drift_n, threshold_n=THRESHOLD_N, extend=False)
        whole = steps.last - steps.first > np.median(steps.last - steps.first) / 2  # not a spike of noise
        return cls(raw_n, drift_n, raw.attrs["sampling_rate_hz"], Stances(steps.first[whole], steps.last[whole]))

    @property
    def middles(self) -> Array:
        return (self.steps.first + self.steps.last) / 2

    @property
    def at_paper_drift(self) -> Mask:
        return np.abs(self.drift_n[self.middles.astype(np.intp)] - PAPER_DRIFT_N) < _NEAR_N

    @property
    def contact_after_s(self) -> Array:
        return (self.steps.last - self.steps.first + 1) / self.rate_hz

    @property
    def contact_before_s(self) -> Array:
        """Of the same steps, with the drift left in. NaN for those that it joins to a neighbour."""
        drifting = find_stances(self.raw_n, threshold_n=THRESHOLD_N, extend=False)
        contact_s = np.full(self.middles.size, np.nan)
        for first, last in zip(drifting.first, drifting.last, strict=True):
            if (inside := (self.middles > first) & (self.middles < last)).sum() == 1:
                contact_s[inside] = (last - first + 1) / self.rate_hz
        return contact_s

    @property
    def mid_flights(self) -> Spans:
        """The middle third of the time between steps. Found by threshold, apart from the search for the drift."""
        start, stop = self.steps.last[:-1] + 1, self.steps.first[1:]
        return Spans(start + (stop - start) // 3, stop - (stop - start) // 3)
