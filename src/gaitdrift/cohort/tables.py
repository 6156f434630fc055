"""The cohort's tests and regions as tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from gaitdrift.cohort.comparisons import units_of
from gaitdrift.cohort.design import Design
from gaitdrift.cohort.families import Key
from gaitdrift.cohort.inference import Result
from gaitdrift.cohort.subjects import percent_of
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.stats.clusters import Cluster

_TESTS = (
    *("statistic", "df_effect", "df_error", "threshold", "statistic_max", "p", "p_permutation", "rejected"),
    *("n_subjects", "left_out", "family_size", "permutations", "exact", "sphericity", "fwhm_nodes", "note"),
)
NO_SINGLE_PAIR = "the levels differ as a whole, but an interval that allows for all pairs spans zero"
_FURTHER = ("units", "compared", "p_adjusted", "significant", "interval", "model", "decided_by")
_SIZES = ("difference", "ci_low", "ci_high", "effect_size")
_CLUSTERS = ("start_percent", "end_percent", *_SIZES, "p", "units", "compared", "at_percent", "mean_difference")
_OF_THE_TEST = ("p_adjusted", "significant")  # which a region takes from its test


def interval_kind(result: Result) -> str:
    """What a confidence interval holds for at once."""
    over = ["the cycle"] if result.curve.size > 1 else []
    over += [f"{result.hypothesis.family} contrasts"] if result.hypothesis.family > 1 else []
    return f"simultaneous over {' and '.join(over)}" if over else "single"


def _size(result: Result, node: int) -> dict[str, Any]:
    difference, margin = result.difference[node], result.margin[node]
    sizes = difference, difference - margin, difference + margin, result.effect_size[node]
    return dict(zip(_SIZES, sizes, strict=True)) | {
        "compared": result.hypothesis.compared,
        "interval": interval_kind(result),
    }


def _test_row(result: Result, design: Design) -> dict[str, Any]:
    row = {name: getattr(result, name) for name in ("statistic", "df_effect", "df_error", "threshold", "p", "note")}
    row |= {"p_adjusted": result.p_adjusted, "model": result.model, "decided_by": result.decided_by}
    of_other_groups = np.isin(design.group_of, np.flatnonzero(~result.hypothesis.between.any(axis=0)))
    return row | {
        "statistic_max": np.fmax.reduce(np.abs(result.curve)),
        "p_permutation": result.permuted.p,
        "rejected": result.rejected if result.statistic else None,
        "significant": result.significant if result.statistic else None,
        "n_subjects": int(result.entered.sum()),
        "left_out": ", ".join(design.subjects[index] for index in np.flatnonzero(~result.entered & ~of_other_groups)),
        "family_size": result.hypothesis.family,
        "permutations": result.permuted.count,
        "exact": result.permuted.exact,
        "sphericity": result.sphericity,
        "fwhm_nodes": result.fwhm,
    }


def _region(cluster: Cluster, candidates: Sequence[Result]) -> dict[str, Any]:
    """The largest difference within a region. Its band is simultaneous, so choosing the largest does no harm."""
    row = {"start_percent": cluster.start_percent, "end_percent": cluster.end_percent, "p": cluster.p}
    if not candidates:
        return row
    percent = percent_of(candidates[0].curve.size)
    inside = np.flatnonzero(~((percent < cluster.start_percent - 1e-9) | (percent > cluster.end_percent + 1e-9)))
    sizes = np.nan_to_num(np.abs([each.difference[inside] for each in candidates]))
    which, node = np.unravel_index(sizes.argmax(), sizes.shape)
    largest = candidates[int(which)]
    place = {"at_percent": percent[inside[node]], "mean_difference": largest.difference[inside].mean()}
    spans_zero = abs(largest.difference[inside[node]]) < largest.margin[inside[node]]
    return row | _size(largest, inside[node]) | place | {"note": NO_SINGLE_PAIR if spans_zero else ""}


def _candidates(results: Mapping[Key, Result]) -> dict[Key, list[Result]]:
    """Where each test takes its difference from. An effect of three levels or more takes its largest post-hoc pair."""
    pairs = defaultdict(list)
    for key, result in results.items():
        if key.contrast and result.statistic and not result.hypothesis.is_simple:
            pairs[key._replace(contrast="")].append(result)
    return {key: [each] if np.isfinite(each.difference).any() else pairs[key] for key, each in results.items()}


def cohort_tables(
    results: Mapping[Key, Result], measures: Mapping[str, SubjectLevels], design: Design
) -> dict[str, pd.DataFrame]:
    """A number's difference is in the table of tests too, so that it has an interval even if not significant."""
    tests, regions = [], []
    for key, candidates in _candidates(results).items():
        result = results[key]
        labels, row = key._asdict(), _test_row(result, design)
        units = {"units": units_of(key, result, measures[key.measure])}
        if result.curve.size == 1 and candidates:
            largest = max(candidates, key=lambda each: abs(each.difference[0]))
            row |= _size(largest, 0) | units
            if result.rejected and abs(largest.difference[0]) < largest.margin[0]:
                row["note"] = "; ".join(filter(None, [row["note"], NO_SINGLE_PAIR]))
        tests.append(labels | row)
        of_the_test = {name: row[name] for name in _OF_THE_TEST}
        regions += [labels | _region(each, candidates) | units | of_the_test for each in result.clusters]
    table = pd.DataFrame(tests, columns=[*Key._fields, *_TESTS, *_SIZES, *_FURTHER])
    return {
        "cohort_tests": table.astype({"rejected": "boolean", "significant": "boolean"}),
        "cohort_clusters": pd.DataFrame(regions, columns=[*Key._fields, *_CLUSTERS, "interval", *_OF_THE_TEST, "note"]),
    }
