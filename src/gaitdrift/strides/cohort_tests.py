"""The cohort's tests and trend distributions, and the report's section on them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from gaitdrift.io.rows import IDENTITY
from gaitdrift.strides import inference
from gaitdrift.strides.exponents import trusted
from gaitdrift.strides.inference import Outcome
from gaitdrift.strides.trends import COUPLING

LABELS = ("measure", "parameter", "series", "condition", "comparison")
SEGMENT_MEASURES = ("duration_strides", "slope_per_stride")
Row = dict[str, Any]


def _row(outcome: Outcome, comparison: str, **labels: str) -> Row:
    return {"condition": "all", "comparison": comparison} | labels | outcome._asdict()


def _among(groups: Mapping[str, Any], what: str, alpha: float, ranks: bool = False, **labels: str) -> Iterator[Row]:
    if len(groups) > 1:
        overall, pairs = inference.among(groups, alpha, ranks=ranks)
        yield from (_row(outcome, comparison, **labels) for comparison, outcome in ({what: overall} | pairs).items())


def by_condition(table: pd.DataFrame, conditions: Sequence[str]) -> dict[str, pd.DataFrame]:
    return {name: rows for name in conditions if len(rows := table[table.condition == name])}


def _across(table: pd.DataFrame, column: str, conditions: Sequence[str]) -> dict[str, pd.Series]:
    return {name: rows[column] for name, rows in by_condition(table, conditions).items()}


def _exponent_tests(exponents: pd.DataFrame, conditions: Sequence[str], alpha: float) -> Iterator[Row]:
    for parameter, table in trusted(exponents).groupby("parameter", sort=False):
        for (series, name), rows in table.groupby(["series", "estimator"], sort=False):
            labels = {"measure": name, "parameter": parameter, "series": series}
            yield from _among(_across(rows, "alpha", conditions), "conditions", alpha, False, **labels)
        groups = by_condition(table, conditions)
        for condition, rows in [*groups.items(), *[("all", table)] * (len(groups) > 1)]:
            labels = {"parameter": parameter, "condition": condition}
            wide = rows.pivot(index=list(IDENTITY), columns=["series", "estimator"], values="alpha")
            for series in wide.columns.unique("series") if rows is not table or len(groups) == 1 else ():
                estimators = dict(wide[series].items())
                yield from _among(estimators, "estimators", alpha, False, measure="exponent", series=series, **labels)
            for series, name in wide.columns:
                below = inference.against_zero(wide[series, name] - 0.5, alpha, "less")
                yield _row(below, "below 0.5", measure=name, series=series, **labels)
                if series == "residual" and ("raw", name) in wide:
                    lowered = inference.against_zero(wide[series, name] - wide["raw", name], alpha, "less")
                    yield _row(lowered, "below raw", measure=name, series=series, **labels)


def _segment_tests(
    segments: pd.DataFrame, conditions: Sequence[str], alpha: float, rng: np.random.Generator
) -> Iterator[Row]:
    tables = dict(list(segments.groupby("parameter", sort=False)))
    for measure in SEGMENT_MEASURES:
        for parameter, rows in tables.items():
            groups = _across(rows, measure, conditions)
            yield from _among(groups, "conditions", alpha, True, measure=measure, parameter=parameter)
        if "ST" in tables and "SL" in tables:
            for test in (inference.kolmogorov_smirnov, inference.anderson_darling):
                yield _row(test(tables["ST"][measure], tables["SL"][measure]), "ST vs SL", measure=measure)
    for parameter, rows in tables.items():
        for outcome in inference.against_cauchy(rows.slope_per_stride, rng):
            yield _row(outcome, "Cauchy", measure="slope_per_stride", parameter=parameter)


def longest_shared_window(windows: pd.DataFrame) -> float:
    """The longest window that every recording holds."""
    return windows.groupby(list(IDENTITY)).window_strides.max().min()


def _window_tests(windows: pd.DataFrame, conditions: Sequence[str], alpha: float) -> Iterator[Row]:
    for parameter, table in windows.groupby("parameter", sort=False):
        for condition, rows in by_condition(table, conditions).items():
            ends = {rows.window_strides.min(), longest_shared_window(rows)}
            if len(ends) == 2:
                groups = {str(size): rows.madogram[rows.window_strides == size] for size in sorted(ends)}
                outcome, _ = inference.among(groups, alpha, post_hoc=False)
                labels = {"measure": "madogram", "parameter": parameter, "series": "raw", "condition": condition}
                yield _row(outcome, "shortest vs longest window", **labels)


def cohort_tests(
    tables: Mapping[str, pd.DataFrame], conditions: Sequence[str], alpha: float, rng: np.random.Generator
) -> pd.DataFrame:
    """Every test on the tables `exponents`, `segments`, `coupling` and `windows`."""
    rows = [
        *_exponent_tests(tables["exponents"], conditions, alpha),
        *_segment_tests(tables["trend_segments"], conditions, alpha, rng),
        *_window_tests(tables["stride_windows"], conditions, alpha),
    ]
    for measure in COUPLING:
        rows += _among(
            _across(tables["stride_coupling"], measure, conditions), "conditions", alpha, False, measure=measure
        )
    return pd.DataFrame(rows, columns=[*LABELS, *Outcome._fields])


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
