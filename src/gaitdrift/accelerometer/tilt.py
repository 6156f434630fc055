"""Turn a sensor's axes into true vertical and horizontal ones."""

from collections.abc import Sequence

import numpy as np

from gaitdrift.accelerometer.smoothing import moving_mean
from gaitdrift.arrays import Array, true_runs

GRAVITY_RANGE_G = (0.5, 2.0)


def correct_tilt(acceleration_g: Array, axes: Sequence[str], sampling_rate_hz: float) -> tuple[Array, Array]:
    """The levelled (axis, time) acceleration, gravity included and upward positive, and the tilt in degrees.

    Over whole strides the mean acceleration is gravity. As in Moe-Nilssen's method it gives two angles, and the axes
    are rotated in the sagittal and then the frontal plane. The mean here moves, since a session's posture changes.
    The tilt is the angle between up and the sensor's vertical axis: 180 for a sensor that is upside down. A missing
    axis skips its rotation. Where the axes do not hold gravity, up is unknown and the result is NaN.
    """
    levelled = np.full(acceleration_g.shape, np.nan)
    tilt_deg = np.full(acceleration_g.shape[1], np.nan)
    up = list(axes).index("vertical")
    for start, stop in zip(*true_runs(np.isfinite(acceleration_g[up])), strict=True):
        run = acceleration_g[:, start:stop]
        mean_g = moving_mean(run[up], sampling_rate_hz)
        vertical, gravity_g = run[up] * np.sign(mean_g), np.abs(mean_g)
        for axis in ("anteroposterior", "mediolateral"):
            if axis not in axes:
                continue
            row = list(axes).index(axis)
            known = np.isfinite(run[row])
            # Where this axis alone has a gap, the angle falls to zero and the vertical is kept.
            across = np.where(known, run[row], 0.0)
            across_mean_g = moving_mean(across, sampling_rate_hz) * known
            angle = np.arctan2(across_mean_g, gravity_g)
            sine, cosine = np.sin(angle), np.cos(angle)
            levelled[row, start:stop] = run[row] * cosine - vertical * sine
            vertical, gravity_g = vertical * cosine + across * sine, np.hypot(gravity_g, across_mean_g)
        levelled[up, start:stop] = vertical
        lost = (gravity_g < GRAVITY_RANGE_G[0]) | (gravity_g > GRAVITY_RANGE_G[1])
        levelled[:, start:stop][:, lost] = np.nan
        tilt_deg[start:stop] = np.degrees(np.arccos(np.clip(mean_g / np.where(lost, np.nan, gravity_g), -1, 1)))
    return levelled, tilt_deg
