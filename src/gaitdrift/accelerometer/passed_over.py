"""The stretches in which the wearer moved and no steps were taken from the signal."""

import numpy as np
from scipy import ndimage

from gaitdrift.arrays import Array, true_runs

_MOVING_G = 0.03  # SD over a second; standing has 0.01
_SHORTEST_S = 2.0
_BESIDE_STEP_S = 1.0


def passed_over_s(vertical_g: Array, sampling_rate_hz: float, contacts_s: Array) -> Array:
    """(start or end, stretch): movement of 2 s or more that is over 1 s from any contact."""
    width, moving = max(round(sampling_rate_hz), 1), np.zeros(vertical_g.size, dtype=bool)
    for start, stop in zip(*true_runs(np.isfinite(vertical_g)), strict=True):
        about = vertical_g[start:stop] - ndimage.uniform_filter1d(vertical_g[start:stop], width)
        moving[start:stop] = ndimage.uniform_filter1d(about**2, width) > _MOVING_G**2
    # A second's rest does not end a stretch.
    moving = ndimage.minimum_filter1d(ndimage.maximum_filter1d(moving, width | 1), width | 1)
    stepping = np.zeros(vertical_g.size, dtype=bool)
    stepping[np.minimum((contacts_s * sampling_rate_hz).astype(int), vertical_g.size - 1)] = True
    stepping = ndimage.maximum_filter1d(stepping, 2 * round(_BESIDE_STEP_S * sampling_rate_hz) + 1)
    spans_s = np.array(true_runs(moving & ~stepping)) / sampling_rate_hz
    return spans_s[:, spans_s[1] - spans_s[0] >= _SHORTEST_S]
