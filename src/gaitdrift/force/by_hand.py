"""Leave out the stances that `exclude_cycles` names."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from gaitdrift.cycles.by_hand import match
from gaitdrift.force.segments import edges_of
from gaitdrift.io.left_out import Entry


def without_by_hand(stances: xr.Dataset, entries: Sequence[Entry], trial: str) -> xr.Dataset:
    """A `segment` artifact in which those stances are not accepted, even if flagged ones are kept."""
    if not entries:
        return stances
    starts_s, ends_s = (samples / stances.attrs["sampling_rate_hz"] for samples in edges_of(stances))
    real = np.isfinite(starts_s)
    on_plate, places = np.nonzero(real)
    labels = {"side": stances["side"].values[real], "plate": stances["plate"].values[on_plate]}
    labels |= {"trial": np.full(places.size, trial), "cycle_number": places + 1}
    matched = match(entries, {"start_s": starts_s[real], "end_s": ends_s[real]} | labels)
    by_hand = np.zeros(real.shape, dtype=matched.reasons.dtype)
    by_hand[real] = matched.reasons
    accepted, reason = stances.variables["accepted"], stances.variables["reason"]
    return stances.assign(
        accepted=accepted.copy(data=accepted.values & (by_hand == "")),
        reason=xr.Variable(reason.dims, np.where(by_hand == "", reason.values, by_hand), reason.attrs),
    ).assign_attrs(matched.attributes)
