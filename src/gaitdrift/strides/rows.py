"""The cohort's tables of series, coupling and exponents, from its recordings' artifacts."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.io.artifacts import notes_of
from gaitdrift.io.rows import IDENTITY, rows_of, table_of
from gaitdrift.strides.exponents import NUMBERS, caution
from gaitdrift.strides.series import StrideSeries, on_shared_strides, series_of
from gaitdrift.strides.trends import COUPLING, coupling, speed_is_fixed

_COLUMNS: dict[str, Sequence[str]] = {
    "stride_series": ("parameter", "unit", "n", "missing", "bout_lengths", "mean", "sd", "cv_percent", "knots", "flag"),
    "stride_coupling": ("n", *COUPLING),
    "stride_notes": ("note",),
}
Parts = Iterable[tuple[str, dict[str, Any]]]  # a table's name, and the columns of some of its rows
EXPONENTS = ("parameter", "series", "estimator", *NUMBERS, "flag")  # what `exponent_table` reads of an artifact


def time_and_length(recording: Mapping[str, StrideSeries], min_strides: int) -> list[StrideSeries]:
    """Stride time and length on the strides that they share, if their coupling can be measured."""
    pair = [recording[name] for name in ("ST", "SL") if name in recording]
    if len(pair) < 2 or any(caution(series, min_strides) for series in pair):
        return []
    time, length = pair = on_shared_strides(pair)
    unusable = caution(time, min_strides) or length.problem or speed_is_fixed(time.values, length.values)
    return [] if unusable else pair


def _description(series: StrideSeries, flag: str) -> dict[str, Any]:
    values = series.values
    mean, sd = values.mean() if values.size else np.nan, values.std(ddof=1) if values.size > 1 else np.nan
    return {
        "unit": series.unit,
        "n": values.size,
        "missing": series.missing,
        "bout_lengths": " ".join(map(str, series.lengths)),
        "mean": mean,
        "sd": sd,
        "cv_percent": 100 * sd / (abs(mean) or np.nan),
        "knots": np.nan if series.problem else series.is_knot.sum(),
        "flag": flag,
    }


def _parts(trends: xr.Dataset, min_strides: int) -> Parts:
    recording = series_of(trends)
    for name, series in recording.items():
        yield "stride_series", {"parameter": name} | _description(series, caution(series, min_strides))
    if pair := time_and_length(recording, min_strides):
        time, length = pair
        measures = coupling(time.values[None], length.values[None], time.trend[None], length.trend[None], time.lengths)
        yield "stride_coupling", {"n": time.values.size} | dict(zip(COUPLING, measures.T, strict=True))
    yield "stride_notes", {"note": np.array(notes_of(trends), dtype=str)}


def joined_tables(
    artifacts: Iterable[xr.Dataset], parts_of: Callable[[xr.Dataset], Parts], names: Mapping[str, Sequence[str]]
) -> dict[str, pd.DataFrame]:
    """Join each recording's rows into tables, and add its labels and speed. `names` has each table's other columns."""
    parts: dict[str, list[dict[str, Any]]] = {name: [] for name in names}
    for trends in artifacts:
        labels = {key: trends.attrs[key] for key in IDENTITY} | {"speed_m_s": trends.attrs.get("speed_m_s", np.nan)}
        for name, columns in parts_of(trends):
            columns |= labels
            parts[name].append(
                dict(zip(columns, np.broadcast_arrays(*map(np.atleast_1d, columns.values())), strict=True))
            )
    return {name: table_of(parts[name], [*IDENTITY, *columns, "speed_m_s"]) for name, columns in names.items()}


def series_tables(artifacts: Iterable[xr.Dataset], min_strides: int) -> dict[str, pd.DataFrame]:
    """The tables `stride_series`, `stride_coupling` and `stride_notes`, from the `mars` artifacts."""
    return joined_tables(artifacts, lambda trends: _parts(trends, min_strides), _COLUMNS)


def exponent_table(artifacts: Iterable[xr.Dataset]) -> pd.DataFrame:
    """Every recording's exponents, from the `scaling` artifacts."""
    parts = (rows_of(artifact, [*NUMBERS, "flag"], [*IDENTITY, "speed_m_s"]) for artifact in artifacts)
    return table_of(parts, [*IDENTITY, *EXPONENTS, "speed_m_s"])
