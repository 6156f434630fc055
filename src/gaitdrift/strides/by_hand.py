"""Find the strides of a table that `exclude_cycles` names."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cycles.by_hand import Matched, match
from gaitdrift.io.left_out import Entry

_EARLY = 0.25  # of a stride


def match_strides(entries: Sequence[Entry], time: xr.Variable, trial: str) -> Matched:
    """`time` is the clock of the stride trends, as measures.csv gives it.

    It adds the stride times up and so stands near each stride's start. A stride holds the times from a little before
    that, so that a rounded time still names it.
    """
    given: dict[str, Array] = {"trial": np.full(time.size, trial)}
    if time.attrs["units"] == "s" and time.size:
        lengths_s = np.diff(time.values)
        usual_s = float(np.median(lengths_s)) if lengths_s.size else 1.0
        starts_s = time.values - _EARLY * np.minimum(np.append(usual_s, lengths_s), usual_s)
        given |= {
            "start_s": starts_s,
            "time_s": time.values,
            "end_s": np.append(starts_s[1:], time.values[-1] + usual_s),
        }
    return match(entries, given)
