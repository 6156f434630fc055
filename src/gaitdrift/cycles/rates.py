"""How often trends occur in a cohort, and how often removing them changes a conclusion."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from gaitdrift.cycles.labels import RESULTS, TREND_TESTS
from gaitdrift.engine.job import Job
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.stats.proportions import wilson_percent

RATE = ["count", "n", "percent", "ci_low", "ci_high"]
CHANCE = ["chance_percent", "chance_low", "chance_high", "chance_p"]

# For each yes-or-no column of a table: its value in each shuffle, with the table's index and a column a shuffle.
Shuffled = Mapping[str, pd.DataFrame]


def load_group(job: Job, *keys: str) -> list[pd.DataFrame]:
    """The rows of the option `group` in some tables. The first must list every recording."""
    tables, group = [job.load_table(key) for key in keys], job.settings.group
    if group == "all":
        return tables
    if group not in set(tables[0].group) and not job.coverage:
        known = {*tables[0].group, "all"} - {""}
        raise InputError(f'{job.dataset}: no subject is in group "{group}". {did_you_mean(group, known)}')
    return [table[table.group == group] for table in tables]


def _with_all(table: pd.DataFrame, column: str) -> Iterator[tuple[str, pd.DataFrame]]:
    yield "all", table
    if table[column].nunique() > 1:
        yield from ((str(label), rows) for label, rows in table.groupby(column, sort=False) if label)


def _rate(outcomes: pd.Series, shuffled: pd.DataFrame | None, by: pd.Series | None = None) -> dict[str, float]:
    """The share of tested rows that say yes (or of groups in which any does), and that share after shuffling."""
    tested = outcomes.dropna().astype(bool)
    observed = tested if by is None else tested.groupby(by).any()
    rate = wilson_percent(int(observed.sum()), len(observed))
    if shuffled is None or tested.empty:
        return rate
    chance = shuffled.loc[tested.index]
    shares = (chance if by is None else chance.groupby(by).max()).mean().dropna().to_numpy(float)
    if not shares.size:
        return rate
    as_high = np.sum(shares >= observed.mean() - 1e-6)
    low, high = np.percentile(shares, 2.5, method="lower"), np.percentile(shares, 97.5, method="higher")
    values = 100 * shares.mean(), 100 * low, 100 * high, (1 + as_high) / (1 + shares.size)
    return rate | dict(zip(CHANCE, values, strict=True))


def prevalence(trends: pd.DataFrame, shuffled: Shuffled | None = None) -> pd.DataFrame:
    """The share of series (a trial's component on a plate) with a significant trend, overall and by group."""
    rows = []
    for variant, of_variant in trends.groupby("variant", sort=False):
        for group, of_group in _with_all(of_variant, "group"):
            for component, series in _with_all(of_group, "component"):
                for level in TREND_TESTS:
                    labels = {"variant": variant, "group": group, "component": component, "level": level}
                    column = f"{level}_significant"
                    rows.append(labels | _rate(series[column], (shuffled or {}).get(column)))
    return pd.DataFrame(
        rows, columns=["variant", "group", "component", "level", *RATE, *CHANCE * (shuffled is not None)]
    )


def changed_conclusions(comparisons: pd.DataFrame, shuffled: Shuffled | None = None) -> pd.DataFrame:
    """Pataky & Rao's Table 1: how often each variant's result differs from that without detrending."""
    rows = []
    judged = comparisons.dropna(subset=list(RESULTS))
    for group, of_group in _with_all(judged, "group"):
        for across in ("subjects", "trials"):
            for column, result in RESULTS.items():
                for variant, tests in of_group.groupby("variant", sort=False):
                    labels = {"group": group, "across": across, "result": result, "variant": variant}
                    by = tests.subject if across == "subjects" else None
                    rows.append(labels | _rate(tests[column], (shuffled or {}).get(column), by))
    return pd.DataFrame(rows, columns=["group", "across", "result", "variant", *RATE, *CHANCE * (shuffled is not None)])
