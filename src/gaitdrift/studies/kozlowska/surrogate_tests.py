"""The tests of Kozłowska et al. of a cohort's Fourier surrogates against its data: surrogate_tests.csv."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.io.rows import IDENTITY, rows_of, table_of
from gaitdrift.strides.surrogate_tables import SERIES, coupling_by_run, fourier_runs
from gaitdrift.studies.kozlowska import inference
from gaitdrift.studies.kozlowska.stride_tests import SEGMENT_MEASURES, by_condition

_TEST_COLUMNS = ["measure", "parameter", "kind", "condition", "runs", "percent_different", "data_mean"]
_TEST_COLUMNS += ["surrogate_mean", "sd_of_run_means", "lowest_run_mean", "highest_run_mean"]


def _madograms(artifacts: Iterable[xr.Dataset]) -> pd.DataFrame:
    runs = (fourier_runs(each).sel(estimator="madogram") for each in artifacts if each.sizes["parameter"])
    return table_of((rows_of(each, ["alpha"], IDENTITY) for each in runs), [*SERIES, "kind", "run", "alpha"]).dropna()


def _segments(artifacts: Iterable[xr.Dataset]) -> pd.DataFrame:
    parts = (
        {key: each[key].values.astype(object)[each[f"segment_{key}"].values] for key in ("parameter", "kind")}
        | {"run": each.segment_run.values + 1}
        | rows_of(each, SEGMENT_MEASURES, ())
        for each in artifacts
        if each.sizes["parameter"]
    )
    return table_of(parts, ["parameter", "kind", "run", *SEGMENT_MEASURES])


def _summary(labels: Sequence[str], data: pd.Series, runs: Sequence[pd.Series], p: Any, alpha: float) -> list[Any]:
    """How often a run differs from the data, and how the runs' means lie beside the data's."""
    p, means = inference.finite(p), pd.Series([run.mean() for run in runs])
    share = 100 * np.mean(p < alpha) if p.size else np.nan
    return [*labels, len(runs), share, data.mean(), means.mean(), means.std(), means.min(), means.max()]


def surrogate_tests(
    artifacts: Sequence[xr.Dataset], data: Mapping[str, pd.DataFrame], conditions: Sequence[str], alpha: float
) -> pd.DataFrame:
    """Test each run of the cohort's Fourier surrogates against the tables of the data, given by their stems."""
    rows = []
    for (parameter, kind), table in _segments(artifacts).groupby(["parameter", "kind"], sort=False):
        for measure in SEGMENT_MEASURES:
            real = data["trend_segments"][measure][data["trend_segments"].parameter == parameter]
            runs = [values for _, values in table.groupby("run")[measure]]
            p = [inference.kolmogorov_smirnov(real, run).p for run in runs]
            rows.append(_summary([measure, parameter, kind, "all"], real, runs, p, alpha))
    raw = data["exponents"].query("series == 'raw' and estimator == 'madogram'")[[*SERIES, "alpha"]]
    madograms = _madograms(artifacts)
    paired = madograms.merge(raw, on=SERIES, suffixes=("", "_data")) if len(madograms) else madograms
    for (parameter, kind), table in paired.groupby(["parameter", "kind"], sort=False):
        for condition, part in by_condition(table, conditions).items():
            runs = [run for _, run in part.groupby("run")]
            p = [inference.against_zero(run.alpha.values - run.alpha_data.values, alpha).p for run in runs]
            labels = ["madogram", parameter, kind, condition]
            rows.append(_summary(labels, runs[0].alpha_data, [run.alpha for run in runs], p, alpha))
    for kind, table in coupling_by_run(artifacts).groupby("kind", sort=False):
        for condition, part in by_condition(table, conditions).items():
            for measure in ("r_trend", "cv_trend_speed_percent"):
                real = data["stride_coupling"][measure][data["stride_coupling"].condition == condition]
                runs = [values for _, values in part.groupby("run")[measure]]
                p = [inference.among({"data": real, "run": run}, alpha, post_hoc=False)[0].p for run in runs]
                rows.append(_summary([measure, "", kind, condition], real, runs, p, alpha))
    return pd.DataFrame(rows, columns=_TEST_COLUMNS)
