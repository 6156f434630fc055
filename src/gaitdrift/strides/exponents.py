"""A recording's exponents with their intervals and flags: the `scaling` artifact."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift import scaling
from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import variable
from gaitdrift.options.strides import Scaling
from gaitdrift.stats.estimators import DFA_ORDERS, ESTIMATORS, Estimators
from gaitdrift.stats.intervals import interval
from gaitdrift.strides.series import StrideSeries

SERIES = ("raw", "residual")
NUMBERS = {
    "alpha": "scaling exponent",
    "n": "strides used",
    "ci_low": "lower end of the 95 % interval of the true exponent",
    "ci_high": "upper end of the 95 % interval of the true exponent",
    "alpha_corrected": "exponent corrected for the estimator's bias at this length",
    "r_squared": "r² of the line through log F(n) against log n",
    "min_box": "smallest box, in strides",
    "max_box": "largest box, in strides",
}
_MOST_MISSING = 0.1
_FEWEST_DISTINCT = 5


def caution(series: StrideSeries, min_strides: int) -> str:
    """Why the series' exponents should not be trusted, or ""."""
    size = series.values.size
    if series.problem:
        return series.problem
    if size < min_strides:
        return f"short: {size} strides, fewer than {min_strides}; read the interval, not the estimate"
    if series.missing > _MOST_MISSING * (size + series.missing):
        return f"gaps: {series.missing} of {size + series.missing} strides are missing"
    if (distinct := np.unique((series.values / np.abs(series.values).max()).round(9)).size) < _FEWEST_DISTINCT:
        return f"coarse: only {distinct} different values"
    return ""


def is_short(flag: object) -> bool:
    """Whether a `caution` is about the series' length."""
    return str(flag).startswith(("short", "too short", "no strides"))


def trusted(table: pd.DataFrame) -> pd.DataFrame:
    """The rows without a flag. Cohort numbers come from these alone."""
    return table[table.flag.isna()]


def _estimate(
    series: StrideSeries, values: Array, name: str, options: Scaling, seed: int
) -> tuple[dict[str, float], dict[int, float], str]:
    """The numbers of one exponent, F(n) by box size, and the flag."""
    estimators = Estimators(options.min_box, options.max_box)
    numbers: dict[str, float] = {"n": values.size}
    if reason := series.problem or estimators.too_short(name, series.lengths):
        return numbers, {}, reason
    if values.std() < 1e-9 * series.values.std():
        return numbers, {}, "no fluctuation: the trend fits exactly"
    bouts = np.repeat(np.arange(len(series.lengths)), series.lengths)
    fluctuation = {}
    try:
        if name in DFA_ORDERS:
            smallest, largest = estimators.box_range(DFA_ORDERS[name])
            fit = scaling.dfa(values, DFA_ORDERS[name], min_box=smallest, max_box=largest, bouts=bouts)
            fluctuation = dict(zip(fit.box_sizes.tolist(), fit.fluctuation.tolist(), strict=True))
            numbers |= {"alpha": fit.alpha, "r_squared": fit.r_squared}
            numbers |= {"min_box": min(fluctuation), "max_box": max(fluctuation)}
        else:
            numbers["alpha"] = scaling.madogram(values, bouts=bouts)
    except InputError:  # length and NaN are ruled out by now
        return numbers, {}, f"no fluctuation: the series is too regular for {name}"
    found = interval(numbers["alpha"], name, series.lengths, estimators, options.bootstrap_runs, seed)
    numbers |= {"alpha_corrected": found.corrected, "ci_low": found.low, "ci_high": found.high}
    return numbers, fluctuation, caution(series, options.min_strides)


def exponents_dataset(recording: Mapping[str, StrideSeries], options: Scaling, seed: int) -> xr.Dataset:
    """Every estimator on every parameter, raw and less its trend, by the `scaling` options."""
    results = [
        _estimate(series, values, name, options, seed)
        for series in recording.values()
        for values in (series.values, series.residual)
        for name in ESTIMATORS
    ]
    dims, shape = ("parameter", "series", "estimator"), (len(recording), len(SERIES), len(ESTIMATORS))
    variables = {
        key: variable(dims, np.reshape([numbers.get(key, np.nan) for numbers, _, _ in results], shape), "1", meaning)
        for key, meaning in NUMBERS.items()
    }
    flags = np.array([flag for _, _, flag in results], dtype=str).reshape(shape)
    variables["flag"] = variable(dims, flags, "1", "why the exponent is missing or should not be trusted")
    boxes = sorted({box for _, fluctuation, _ in results for box in fluctuation})
    curves = np.reshape([[found.get(box, np.nan) for box in boxes] for _, found, _ in results], (*shape, len(boxes)))
    variables["fluctuation"] = variable((*dims, "box"), curves, "those of the parameter", "DFA's F(n)")
    coords = {
        "parameter": variable("parameter", np.array(list(recording), dtype=str), "1", "gait parameter"),
        "series": variable("series", list(SERIES), "1", "as recorded, or less its MARS trend"),
        "estimator": variable("estimator", list(ESTIMATORS), "1", "estimator"),
        "box": variable("box", np.array(boxes, dtype=int), "strides", "box size"),
    }
    return xr.Dataset(variables, coords)
