"""The helpers on plain arrays."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gaitdrift.arrays import moving_median


def test_a_moving_median_is_right_for_a_series_of_any_length():
    for length in range(1, 20):
        values = np.random.default_rng(length).normal(size=length)
        for size in (3, 7, 15):
            windows = sliding_window_view(np.pad(values, size // 2, "reflect"), size)
            np.testing.assert_array_equal(moving_median(values, size), np.median(windows, axis=1))
