"""How often trends occur in a cohort, and how often removing them changes a conclusion."""

from collections.abc import Iterator

import pandas as pd

from gaitdrift.proportions import wilson_percent

RATE = ["count", "n", "percent", "ci_low", "ci_high"]
RESULTS = {"decision_changed": "H0 rejection", "regions_changed": "regional interpretation"}


def _with_all(table: pd.DataFrame, column: str) -> Iterator[tuple[str, pd.DataFrame]]:
    yield "all", table
    if table[column].nunique() > 1:
        yield from ((str(label), rows) for label, rows in table.groupby(column, sort=False) if label)


def prevalence(trends: pd.DataFrame) -> pd.DataFrame:
    """The share of series (a trial's component on a plate) with a significant trend, overall and by group."""
    rows = []
    for variant, of_variant in trends.groupby("variant", sort=False):
        for group, of_group in _with_all(of_variant, "group"):
            for component, series in _with_all(of_group, "component"):
                for level in ("trial", "cycle"):
                    tested = series[f"{level}_significant"].dropna().astype(bool)
                    labels = {"variant": variant, "group": group, "component": component, "level": level}
                    rows.append(labels | wilson_percent(int(tested.sum()), len(tested)))
    return pd.DataFrame(rows, columns=["variant", "group", "component", "level", *RATE])


def changed_conclusions(comparisons: pd.DataFrame) -> pd.DataFrame:
    """Pataky & Rao's Table 1: how often each variant's result differs from that without detrending."""
    rows = []
    judged = comparisons.dropna(subset=list(RESULTS))
    for group, of_group in _with_all(judged, "group"):
        for across in ("subjects", "trials"):
            for column, result in RESULTS.items():
                for variant, tests in of_group.groupby("variant", sort=False):
                    changed = tests[column].astype(bool)
                    if across == "subjects":
                        changed = changed.groupby(tests.subject).any()
                    labels = {"group": group, "across": across, "result": result, "variant": variant}
                    rows.append(labels | wilson_percent(int(changed.sum()), len(changed)))
    return pd.DataFrame(rows, columns=["group", "across", "result", "variant", *RATE])
