"""The helpers on plain arrays."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from gaitdrift.arrays import moving_median, percentiles


def test_a_moving_median_is_right_for_a_series_of_any_length():
    for length in range(1, 20):
        values = np.random.default_rng(length).normal(size=length)
        for size in (3, 7, 15):
            windows = sliding_window_view(np.pad(values, size // 2, "reflect"), size)
            np.testing.assert_array_equal(moving_median(values, size), np.median(windows, axis=1))


@pytest.mark.parametrize("size", [1, 2, 7, 1000])
def test_percentiles_are_numpys(size):
    values, percent = np.r_[np.nan, np.random.default_rng(size).normal(size=size)], [0, 0.5, 50, 90, 99.5, 100]
    np.testing.assert_allclose(percentiles(values, percent), np.nanpercentile(values, percent), rtol=1e-12)
    assert np.isnan(percentiles(values[:1], 50))
