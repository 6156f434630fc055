"""Exponents that can be compared across recordings of unequal length: the table exponents_matched.csv.

An estimate's bias depends on the length of its series, most of all once a trend is removed. So the tests across
subjects take each series in stretches of one length, and average the stretches' exponents.
"""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.io.rows import IDENTITY
from gaitdrift.options.strides import Mars, Scaling
from gaitdrift.stats.estimators import ESTIMATORS, Estimators
from gaitdrift.strides.exponents import SERIES, trusted
from gaitdrift.strides.series import StrideSeries, series_of, usable, with_trend

_ALIKE = 1.1  # lengths within this ratio have much the same bias
_SHORTEST_PERCENT = 10  # so that one broken-off recording does not shorten all the others
_COLUMNS = [*IDENTITY, "parameter", "series", "estimator", "alpha", "n", "matched_to"]


def _stretches(series: StrideSeries, length: int) -> Iterator[StrideSeries]:
    """The fewest stretches of this length that cover the series. They overlap by equal amounts."""
    size, bouts = series.values.size, np.repeat(np.arange(len(series.lengths)), series.lengths)
    for start in np.linspace(0, size - length, -(-size // length)).round().astype(int):
        own = slice(start, start + length)
        yield usable("", "", series.values[own], series.time[own], bouts[own] - bouts[start], series.stride_time)


def matched_exponents(series: StrideSeries, length: int, scaling: Scaling, mars: Mars) -> Array:
    """(raw or residual, estimator) exponents: the mean over stretches of that length, each with its own trend."""
    estimators = Estimators(scaling.min_box, scaling.max_box)
    fitted = [with_trend(each, mars) for each in _stretches(series, length) if not each.problem]
    each_stretch = [estimators.apply_all(np.array([each.values, each.residual]), each.lengths) for each in fitted]
    found = np.reshape(each_stretch, (-1, len(SERIES), len(ESTIMATORS)))
    counts = np.isfinite(found).sum(axis=0)
    return np.where(np.isfinite(found), found, 0).sum(axis=0) / np.where(counts, counts, np.nan)


def common_length(lengths: pd.Series) -> float:
    """The length to match, or NaN if the lengths are alike."""
    shortest = np.percentile(lengths, _SHORTEST_PERCENT, method="lower")
    return float(shortest) if lengths.max() > _ALIKE * shortest else np.nan


def matched_table(exponents: pd.DataFrame, trends: Iterable[xr.Dataset], scaling: Scaling, mars: Mars) -> pd.DataFrame:
    """The rows of exponents.csv that have no flag, estimated anew where a series is over the common length."""
    table = trusted(exponents).dropna(subset="alpha")
    table = table.assign(matched_to=table.groupby("parameter").n.transform(common_length))[_COLUMNS]
    longer = dict(iter(table[table.n > table.matched_to].groupby(list(IDENTITY))))
    for artifact in trends if longer else ():
        if (rows := longer.get(tuple(artifact.attrs[key] for key in IDENTITY))) is None:
            continue
        recording = series_of(artifact)
        for parameter, own in rows.groupby("parameter"):
            found = matched_exponents(recording[str(parameter)], int(own.matched_to.iloc[0]), scaling, mars)
            table.loc[own.index, "alpha"] = found[own.series.map(SERIES.index), own.estimator.map(ESTIMATORS.index)]
    return table.dropna(subset="alpha")
