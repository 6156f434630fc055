"""The tables of a cohort's surrogates, from the `surrogates` artifacts."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.io.rows import IDENTITY, rows_of, table_of
from gaitdrift.strides.ensembles import FOURIER
from gaitdrift.strides.trends import COUPLING

SERIES = [*IDENTITY, "parameter"]  # the columns that name one series


def fourier_runs(artifact: xr.Dataset) -> xr.Dataset:
    """The Fourier surrogates of an artifact, with their runs numbered from 1."""
    return artifact.sel(kind=list(FOURIER)).assign_coords(run=np.arange(artifact.sizes["run"]) + 1)


def _exponent_rows(artifact: xr.Dataset) -> dict[str, Any]:
    alpha, dims = artifact.alpha.values, ("parameter", "kind", "estimator")
    runs = np.isfinite(alpha).sum(axis=2)
    quantiles = np.nanpercentile(np.where(runs[:, :, None] > 0, alpha, 0), [50, 2.5, 97.5], axis=2)
    summary = {"runs": runs} | dict(zip(("median", "low", "high"), quantiles, strict=True))
    found = artifact.assign({key: (dims, values) for key, values in summary.items()})
    return rows_of(found, [*summary, "spectrum_error"], IDENTITY)


def exponent_ranges(artifacts: Iterable[xr.Dataset]) -> pd.DataFrame:
    """The median and the central 95 % of the exponents of each series' surrogates, for each kind."""
    parts = (_exponent_rows(each) for each in artifacts if each.sizes["parameter"])
    table = table_of(parts, [*SERIES, "kind", "estimator", "runs", "median", "low", "high", "spectrum_error"])
    return table[table.runs > 0]


def _coupling_rows(artifact: xr.Dataset) -> dict[str, Any]:
    fourier = fourier_runs(artifact)
    measures = fourier.assign({name: fourier.variables["coupling"][..., i] for i, name in enumerate(COUPLING)})
    return rows_of(measures, [*COUPLING, "cross_spectrum_error"], IDENTITY)


def coupling_by_run(artifacts: Iterable[xr.Dataset]) -> pd.DataFrame:
    """The coupling of stride time and length in each run of each recording's Fourier surrogates."""
    parts = (_coupling_rows(each) for each in artifacts if each.sizes["parameter"])
    return table_of(parts, [*IDENTITY, "kind", "run", *COUPLING, "cross_spectrum_error"]).dropna(subset="r_raw")
