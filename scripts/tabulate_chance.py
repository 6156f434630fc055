"""Count the cohort's trends and changed conclusions, as recorded and with each trial's cycles shuffled."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.force.cohort import changed_conclusions, load_group, marked_with_group, prevalence
from gaitdrift.force.labels import DIMS, series_keys
from gaitdrift.force.outcomes import RESULTS, TREND_TESTS
from gaitdrift.force.rows import IDENTITY, PAIR
from gaitdrift.job import Job

TIMING = ["start_s", "cycle_s", "stance_fraction", "sd_n", "cut_slope_n_s"]
SIGNIFICANT = [f"{level}_significant" for level in TREND_TESTS]
# By a row's labels: its outcomes as (column, shuffle).
Outcomes = dict[tuple[str, ...], Array]


def labels_of(artifact: xr.Dataset, names: Sequence[str]) -> tuple[str, ...]:
    return tuple(artifact.attrs[name] for name in names)


def aligned(table: pd.DataFrame, keys: list[str], outcomes: Outcomes, columns: list[str]) -> dict[str, pd.DataFrame]:
    """Each column's shuffled outcomes, row for row with a table. A row that was not tested is NaN."""
    missing = np.full_like(next(iter(outcomes.values()), np.empty((len(columns), 0))), np.nan)
    rows = [outcomes.get(key, missing) for key in table[keys].itertuples(index=False, name=None)]
    values = np.reshape(rows, (len(rows), *missing.shape)).astype(float)
    return {
        name: pd.DataFrame(np.where(table[[name]].notna(), values[:, index], np.nan), table.index)
        for index, name in enumerate(columns)
    }


def with_chance(table: pd.DataFrame, keys: list[str], shuffled: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rates = {f"{name}_by_chance": outcomes.mean(axis=1) for name, outcomes in shuffled.items()}
    return table[[*keys, "group"]].assign(**rates)


def read_trials(job: Job) -> tuple[Outcomes, pd.DataFrame]:
    outcomes, timing = {}, []
    for artifact in job.load_each("trials"):
        values = {name: artifact.variables[name].values for name in map(str, artifact.data_vars)}
        for index, key in series_keys(artifact):
            labels, present = (*labels_of(artifact, IDENTITY), *key), np.isfinite(values["time"][index])
            outcomes[labels] = values["significant"][index].copy()
            if present.any():
                times_s, sd_n = values["time"][index][present], values["force"][index][present].std(axis=0, ddof=1)
                cycle_s, fraction = np.diff(times_s).mean(), values["stance_fraction"][index]
                timing.append([*labels, times_s[0], cycle_s, fraction, np.median(sd_n), values["cut_slope"][index]])
    return outcomes, pd.DataFrame(timing, columns=[*IDENTITY, *DIMS, *TIMING])


def read_pairs(job: Job) -> Outcomes:
    outcomes: Outcomes = {}
    for artifact in job.load_each("pairs"):
        values = np.stack([artifact.variables[name].values for name in RESULTS], axis=-2)
        outcomes |= {(*labels_of(artifact, PAIR), *key): values[index] for index, key in series_keys(artifact)}
    return outcomes


def main(job: Job) -> None:
    trends, comparisons = load_group(job, "trends", "comparisons")
    save = marked_with_group(job).save_table
    keys, (outcomes, timing) = [*IDENTITY, *DIMS], read_trials(job)
    shuffled = aligned(trends, keys, outcomes, SIGNIFICANT)
    save(prevalence(trends, shuffled), "prevalence")
    save(with_chance(trends, keys, shuffled).merge(timing, "left", keys), "chance_trends")

    keys, comparisons = [*PAIR, *DIMS], comparisons[comparisons.variant != "none"]
    shuffled = aligned(comparisons, keys, read_pairs(job), list(RESULTS))
    save(changed_conclusions(comparisons, shuffled), "table1")
    save(with_chance(comparisons, keys, shuffled), "chance_comparisons")
