"""The tests of Kozłowska et al. on a cohort's exponents, trends and coupling: stride_tests.csv.

As in the paper, they take every recording, segment and window as independent. They are kept so that results can be set
beside the paper's. Whether conditions differ is decided in `gaitdrift.cohort`, where subjects are the units.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from gaitdrift.io.rows import IDENTITY
from gaitdrift.strides.exponents import trusted
from gaitdrift.strides.trends import COUPLING
from gaitdrift.studies.kozlowska import inference
from gaitdrift.studies.kozlowska.inference import Outcome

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


def stride_tests(
    tables: Mapping[str, pd.DataFrame], conditions: Sequence[str], alpha: float, rng: np.random.Generator
) -> pd.DataFrame:
    """Every test on the tables `exponents`, `trend_segments`, `stride_coupling` and `stride_windows`."""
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
