"""The tables of a cohort's aligned curves. Each subject counts once, however many trials they gave."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from itertools import combinations

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array
from gaitdrift.waveforms import statistics
from gaitdrift.waveforms.curves import RECORDING, Curves
from gaitdrift.waveforms.parameters import curve_parameters, inflection_points

# The parameters of each curve whose subject means are tested, with the report's words for them.
TESTED = {
    "mean": "mean",
    "max": "maximum",
    "min": "minimum",
    "unaligned_max_percent": "time of the maximum, before aligning",
}
PAIR = ["condition_a", "condition_b"]
POOLED, UNPAIRED, PAIRED = "all samples pooled", "subject means, two-sample", "subject means, paired"
_OVERSTATED = "overstates the evidence: the samples of a curve are not independent"
_ANOVA_FIRST = ["F", "df_effect", "df_error", "p", "partial_eta_squared", "parameter"]


def present_conditions(curves: Curves, conditions: Sequence[str]) -> list[str]:
    """Those of `conditions` that have a curve, in order."""
    found = set(curves.whole.facts.condition)
    return [condition for condition in conditions if condition in found]


def mean_curves(curves: Curves, by: Sequence[str] = tuple(RECORDING)) -> Curves:
    """The mean of the whole curves of each subject and condition, or of other groups."""
    whole = curves.whole
    means = pd.DataFrame(whole.values).groupby([whole.facts[name] for name in by], sort=False).mean()
    return Curves(means.to_numpy(float), means.index.to_frame(index=False), curves.units)


def by_subject_and_condition(means: Curves, conditions: Sequence[str]) -> Array:
    """Mean curves as (subject, condition, node), with NaN where a subject lacks a condition."""
    rows, subjects = pd.factorize(means.facts.subject)
    grid = np.full((len(subjects), len(conditions), means.values.shape[1]), np.nan)
    grid[rows, pd.Index(conditions).get_indexer(means.facts.condition)] = means.values
    return grid


def trial_counts(curves: Curves, conditions: Sequence[str]) -> pd.DataFrame:
    """Curves recorded and used for every subject and condition, and whether that is the commonest number."""
    used = curves.facts.assign(used=np.isfinite(curves.values[:, 0])).groupby(RECORDING).used
    recorded = [condition for condition in conditions if condition in set(curves.facts.condition)]
    cells = pd.MultiIndex.from_product([curves.facts.subject.unique(), recorded], names=RECORDING)
    counts = used.agg(n_recorded="size", n_used="sum").reindex(cells, fill_value=0).reset_index()
    if curves.were_cut:  # their number goes by the cadence
        return counts.assign(usual=counts.n_used > 0)
    return counts.assign(usual=counts.n_used == counts.n_used[counts.n_used > 0].mode().max())


def parameter_table(means: Curves) -> pd.DataFrame:
    """The parameters of the mean curve of each recording, condition and subject, and of all. "" stands for all."""
    levels = [means, mean_curves(means, ["condition"]), mean_curves(means, ["subject"])]
    levels.append(mean_curves(means.changed(means.values, subject=""), ["subject"]))
    labels = pd.concat([level.facts for level in levels], ignore_index=True).fillna("")
    values = np.vstack([level.values for level in levels])
    points = [inflection_points(curve) for curve in values]
    listed = {
        name: [" ".join(f"{number:.4g}" for number in point[part]) for point in points]
        for part, name in enumerate(("inflections_percent", "inflection_values"))
    }
    return pd.concat([labels, curve_parameters(values)], axis=1).assign(**listed)


def _post_hoc(grid: Array, conditions: Sequence[str], alpha: float) -> list[list[object]]:
    kept, pairs = statistics.complete(grid), list(combinations(range(len(conditions)), 2))
    rows: list[list[object]] = []
    for a, b in pairs:
        test = statistics.paired_t(kept[:, a], kept[:, b])
        adjusted = statistics.bonferroni(test.difference, test.standard_error, test.df, len(pairs), alpha)
        rows.append(
            [conditions[a], conditions[b], test.difference, test.standard_error, *adjusted, len(kept), test.note]
        )
    return rows


def _t_tests(curves: Curves, means: Array, conditions: Sequence[str]) -> pd.DataFrame:
    samples = [curves.values[curves.facts.condition == condition].ravel() for condition in conditions]
    rows = []
    for a, b in combinations(range(len(conditions)), 2):
        pooled = asdict(statistics.two_sample_t(samples[a], samples[b]))
        tests = {
            PAIRED: asdict(statistics.paired_t(means[:, a], means[:, b])),
            UNPAIRED: asdict(statistics.two_sample_t(means[:, a], means[:, b])),
            POOLED: pooled | {"note": pooled["note"] or _OVERSTATED},
        }
        rows += [[conditions[a], conditions[b], name, *test.values()] for name, test in tests.items()]
    return pd.DataFrame(rows, columns=[*PAIR, "test", *(field.name for field in fields(statistics.TTest))])


def _tables(aligned: Curves, conditions: Sequence[str], alpha: float) -> dict[str, pd.DataFrame]:
    present = present_conditions(aligned, conditions)
    curves = pd.concat([aligned.facts, curve_parameters(aligned.values)], axis=1)
    means = curves[curves.reason == ""].groupby(RECORDING, sort=False)[list(TESTED)].mean()
    grids = {name: means[name].unstack().reindex(columns=present).to_numpy(float) for name in TESTED}
    anova = pd.DataFrame(
        {"parameter": name} | asdict(statistics.repeated_measures_anova(grid)) for name, grid in grids.items()
    )
    post_hoc = [[name, *row] for name, grid in grids.items() for row in _post_hoc(grid, present, alpha)]
    post_hoc_columns = ["difference", "standard_error", "p_bonferroni", "ci_low", "ci_high", "n_subjects", "note"]
    return {
        "anova": anova[[*_ANOVA_FIRST, *anova.columns.drop(_ANOVA_FIRST)]],
        "posthoc": pd.DataFrame(post_hoc, columns=["parameter", *PAIR, *post_hoc_columns]),
        "ttests": _t_tests(aligned, grids["mean"], present),
        "subject_means": means.reset_index(),
        "parameters": parameter_table(mean_curves(aligned)),
        "trial_counts": trial_counts(aligned, conditions),
        "curves": curves,
    }


def cohort_tables(aligned: Curves, conditions: Sequence[str], alpha: float = 0.05) -> dict[str, pd.DataFrame]:
    """Every table of the comparison between conditions, by the stem of its file. Each measure is tested alone."""
    found = {name: _tables(curves, conditions, alpha) for name, curves in aligned.measures.items()}
    return {
        stem: pd.concat([tables[stem].assign(measure=name) for name, tables in found.items()], ignore_index=True)
        for stem in next(iter(found.values()))
    }
