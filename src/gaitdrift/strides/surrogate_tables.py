"""The tables of a cohort's surrogates."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.io.rows import IDENTITY, rows_of, table_of
from gaitdrift.strides import inference
from gaitdrift.strides.cohort_tests import SEGMENT_MEASURES, by_condition
from gaitdrift.strides.ensembles import FOURIER
from gaitdrift.strides.trends import COUPLING

_SERIES = [*IDENTITY, "parameter"]
_COLUMNS = {
    "exponents": [*_SERIES, "kind", "estimator", "runs", "median", "low", "high", "spectrum_error"],
    "madograms": [*_SERIES, "kind", "run", "alpha"],
    "coupling": [*IDENTITY, "kind", "run", *COUPLING, "cross_spectrum_error"],
    "segments": ["parameter", "kind", "run", *SEGMENT_MEASURES],
}
_TEST_COLUMNS = ["measure", "parameter", "kind", "condition", "runs", "percent_different", "data_mean"]
_TEST_COLUMNS += ["surrogate_mean", "sd_of_run_means", "lowest_run_mean", "highest_run_mean"]


@dataclass(frozen=True)
class Surrogates:
    """`exponents` has the median and the central 95 % of each ensemble. The others have a row for each run."""

    exponents: pd.DataFrame
    madograms: pd.DataFrame
    coupling: pd.DataFrame
    segments: pd.DataFrame


def _parts(artifact: xr.Dataset) -> Iterator[tuple[str, dict[str, Any]]]:
    alpha, dims = artifact.alpha.values, ("parameter", "kind", "estimator")
    runs = np.isfinite(alpha).sum(axis=2)
    quantiles = np.nanpercentile(np.where(runs[:, :, None] > 0, alpha, 0), [50, 2.5, 97.5], axis=2)
    summary = {"runs": runs} | dict(zip(("median", "low", "high"), quantiles, strict=True))
    found = artifact.assign({key: (dims, values) for key, values in summary.items()})
    yield "exponents", rows_of(found, [*summary, "spectrum_error"], IDENTITY)
    fourier = artifact.sel(kind=list(FOURIER)).assign_coords(run=np.arange(artifact.sizes["run"]) + 1)
    yield "madograms", rows_of(fourier.sel(estimator="madogram"), ["alpha"], IDENTITY)
    measures = fourier.assign({name: fourier.variables["coupling"][..., i] for i, name in enumerate(COUPLING)})
    yield "coupling", rows_of(measures, [*COUPLING, "cross_spectrum_error"], IDENTITY)
    labels = {key: artifact[key].values.astype(object)[artifact[f"segment_{key}"].values] for key in dims[:2]}
    yield "segments", labels | {"run": artifact.segment_run.values + 1} | rows_of(artifact, SEGMENT_MEASURES, ())


def gather(artifacts: Iterable[xr.Dataset]) -> Surrogates:
    parts: dict[str, list[dict[str, Any]]] = {name: [] for name in _COLUMNS}
    for artifact in artifacts:
        for name, columns in _parts(artifact) if artifact.sizes["parameter"] else ():
            parts[name].append(columns)
    exponents, madograms, coupling, segments = (table_of(parts[name], _COLUMNS[name]) for name in _COLUMNS)
    return Surrogates(exponents[exponents.runs > 0], madograms.dropna(), coupling.dropna(subset="r_raw"), segments)


def _summary(labels: Sequence[str], data: pd.Series, runs: Sequence[pd.Series], p: Any, alpha: float) -> list[Any]:
    """How often a run differs from the data, and how the runs' means lie beside the data's."""
    p, means = inference.finite(p), pd.Series([run.mean() for run in runs])
    share = 100 * np.mean(p < alpha) if p.size else np.nan
    return [*labels, len(runs), share, data.mean(), means.mean(), means.std(), means.min(), means.max()]


def surrogate_tests(
    found: Surrogates, data: Mapping[str, pd.DataFrame], conditions: Sequence[str], alpha: float
) -> pd.DataFrame:
    """Test each run of the whole cohort's Fourier surrogates against the tables `exponents`, `segments`, `coupling`."""
    rows = []
    for (parameter, kind), table in found.segments.groupby(["parameter", "kind"], sort=False):
        for measure in SEGMENT_MEASURES:
            real = data["trend_segments"][measure][data["trend_segments"].parameter == parameter]
            runs = [values for _, values in table.groupby("run")[measure]]
            p = [inference.kolmogorov_smirnov(real, run).p for run in runs]
            rows.append(_summary([measure, parameter, kind, "all"], real, runs, p, alpha))
    raw = data["exponents"].query("series == 'raw' and estimator == 'madogram'")[[*_SERIES, "alpha"]]
    paired = found.madograms.merge(raw, on=_SERIES, suffixes=("", "_data")) if len(found.madograms) else found.madograms
    for (parameter, kind), table in paired.groupby(["parameter", "kind"], sort=False):
        for condition, part in by_condition(table, conditions).items():
            runs = [run for _, run in part.groupby("run")]
            p = [inference.against_zero(run.alpha.values - run.alpha_data.values, alpha).p for run in runs]
            labels = ["madogram", parameter, kind, condition]
            rows.append(_summary(labels, runs[0].alpha_data, [run.alpha for run in runs], p, alpha))
    for kind, table in found.coupling.groupby("kind", sort=False):
        for condition, part in by_condition(table, conditions).items():
            for measure in ("r_trend", "cv_trend_speed_percent"):
                real = data["stride_coupling"][measure][data["stride_coupling"].condition == condition]
                runs = [values for _, values in part.groupby("run")[measure]]
                p = [inference.among({"data": real, "run": run}, alpha, post_hoc=False)[0].p for run in runs]
                rows.append(_summary([measure, "", kind, condition], real, runs, p, alpha))
    return pd.DataFrame(rows, columns=_TEST_COLUMNS)
