"""A dataset's rates of trends and changed conclusions, as recorded and with each trial's cycles shuffled."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.checks.shuffled_cycles import TIMING
from gaitdrift.cycles.labels import KEY, RESULTS, TREND_TESTS, series_keys
from gaitdrift.cycles.rates import changed_conclusions, prevalence
from gaitdrift.io.rows import IDENTITY, PAIR

SIGNIFICANT = [f"{level}_significant" for level in TREND_TESTS]
OF_SHUFFLES = (*KEY, "significant", *TIMING, *RESULTS)  # what the rates read of either kind of artifact
# By a row's labels: its outcomes as (column, shuffle).
Outcomes = dict[tuple[str, ...], Array]


def _labels_of(artifact: xr.Dataset, names: Sequence[str]) -> tuple[str, ...]:
    return tuple(artifact.attrs[name] for name in names)


def _aligned(table: pd.DataFrame, keys: list[str], outcomes: Outcomes, columns: list[str]) -> dict[str, pd.DataFrame]:
    """Each column's shuffled outcomes, row for row with a table. A row that was not tested is NaN."""
    missing = np.full_like(next(iter(outcomes.values()), np.empty((len(columns), 0))), np.nan)
    rows = [outcomes.get(key, missing) for key in table[keys].itertuples(index=False, name=None)]
    values = np.reshape(rows, (len(rows), *missing.shape)).astype(float)
    return {
        name: pd.DataFrame(np.where(table[[name]].notna(), values[:, index], np.nan), table.index)
        for index, name in enumerate(columns)
    }


def _with_chance(table: pd.DataFrame, keys: list[str], shuffled: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rates = {f"{name}_by_chance": outcomes.mean(axis=1) for name, outcomes in shuffled.items()}
    return table[[*keys, "group"]].assign(**rates)


def _read_trials(artifacts: Iterable[xr.Dataset]) -> tuple[Outcomes, pd.DataFrame]:
    outcomes, timing = {}, []
    for artifact in artifacts:
        significant, *of_timing = (artifact.variables[name].values for name in ("significant", *TIMING))
        for index, key in series_keys(artifact):
            labels = (*_labels_of(artifact, IDENTITY), *key)
            outcomes[labels] = significant[index]
            if np.isfinite(of_timing[0][index]):
                timing.append([*labels, *(each[index] for each in of_timing), artifact.attrs["nodes"]])
    return outcomes, pd.DataFrame(timing, columns=[*IDENTITY, *KEY, *TIMING, "nodes"])


def _read_pairs(artifacts: Iterable[xr.Dataset]) -> Outcomes:
    outcomes: Outcomes = {}
    for artifact in artifacts:
        values = np.stack([artifact.variables[name].values for name in RESULTS], axis=-2)
        outcomes |= {(*_labels_of(artifact, PAIR), *key): values[index] for index, key in series_keys(artifact)}
    return outcomes


def trend_rates(trends: pd.DataFrame, shuffles: Iterable[xr.Dataset]) -> dict[str, pd.DataFrame]:
    keys, (outcomes, timing) = [*IDENTITY, *KEY], _read_trials(shuffles)
    shuffled = _aligned(trends, keys, outcomes, SIGNIFICANT)
    by_series = _with_chance(trends, keys, shuffled).merge(timing, "left", keys)
    return {"prevalence": prevalence(trends, shuffled), "chance_trends": by_series}


def change_rates(comparisons: pd.DataFrame, shuffles: Iterable[xr.Dataset]) -> dict[str, pd.DataFrame]:
    keys, treated = [*PAIR, *KEY], comparisons[comparisons.variant != "none"]
    shuffled = _aligned(treated, keys, _read_pairs(shuffles), list(RESULTS))
    return {
        "table1": changed_conclusions(treated, shuffled),
        "chance_comparisons": _with_chance(treated, keys, shuffled),
    }
