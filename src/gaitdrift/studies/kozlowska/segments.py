"""The straight segments of the MARS trends, their distributions, and the exponents in windows (Figures 2, 3, 7, 8)."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.options.strides import SmallSlope
from gaitdrift.scaling import madogram_rows
from gaitdrift.stats.estimators import FEWEST_FOR_MADOGRAM
from gaitdrift.strides.exponents import caution
from gaitdrift.strides.rows import Parts, joined_tables
from gaitdrift.strides.series import StrideSeries, bout_slices, series_of
from gaitdrift.strides.trends import normalised_segments, segment_ends
from gaitdrift.studies.kozlowska import inference, windows

_COLUMNS = {
    "trend_segments": (
        *("parameter", "first_stride", "last_stride", "duration_strides", "slope_per_stride"),
        *("small_slope", "madogram"),
    ),
    "stride_windows": ("parameter", *windows.COLUMNS),
}


def segments(series: StrideSeries, longer_than: float, flatter_than: float) -> dict[str, np.ndarray]:
    """A series' segments as columns. Those that are long and flat get the madogram of the raw values along them."""
    ends = _, first, last = segment_ends(series.is_knot[None], series.lengths)
    mean = float(series.values.mean()) if first.size else np.nan
    durations, slopes = normalised_segments(series.time, series.trend[None], ends, series.stride_time, mean)
    small = (durations > longer_than) & (np.abs(slopes) < flatter_than)
    alpha = np.full(first.size, np.nan)
    for index in np.flatnonzero(small & (last - first + 1 >= FEWEST_FOR_MADOGRAM)):
        part = series.values[first[index] : last[index] + 1]
        alpha[index] = madogram_rows(part[None], (part.size,))[0]
    return {
        "first_stride": series.strides[first] + 1,
        "last_stride": series.strides[last] + 1,
        "duration_strides": durations,
        "slope_per_stride": slopes,
        "small_slope": small,
        "madogram": alpha,
    }


def segment_tables(artifacts: Iterable[xr.Dataset], small: SmallSlope, min_strides: int) -> dict[str, pd.DataFrame]:
    """The tables `trend_segments` and `stride_windows`, from the `mars` artifacts. Flagged series are left out."""

    def parts(trends: xr.Dataset) -> Parts:
        for name, series in series_of(trends).items():
            if not caution(series, min_strides):
                label = {"parameter": name}
                yield "trend_segments", label | segments(series, small.longer_than, small.flatter_than)
                found = [windows.window_exponents(series.values[None, bout]) for bout in bout_slices(series.lengths)]
                yield "stride_windows", label | dict(zip(windows.COLUMNS, np.vstack(found).T, strict=True))

    return joined_tables(artifacts, parts, _COLUMNS)


def trend_distributions(segments: pd.DataFrame) -> pd.DataFrame:
    """For each parameter, the exponential fit to the trends' durations and the Cauchy fit to their slopes."""
    rows = [
        (
            *(parameter, len(rows), rows.duration_strides.mean(), rows.duration_strides.std()),
            *(1 / rows.duration_strides.mean(), *inference.cauchy_fit(rows.slope_per_stride)),
            *(rows.small_slope.sum(), rows.madogram.dropna().median()),
        )
        for parameter, rows in segments.groupby("parameter", sort=False)
    ]
    columns = ["parameter", "trends", "mean_duration", "sd_duration", "exponential_rate", "cauchy_location"]
    return pd.DataFrame(rows, columns=[*columns, "cauchy_scale", "small_slope_segments", "small_slope_madogram"])
