"""The cohort's tests and regions as tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from gaitdrift.cohort.comparisons import Key, units_of
from gaitdrift.cohort.design import Design
from gaitdrift.cohort.inference import Result
from gaitdrift.cohort.subjects import percent_of
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.stats.clusters import Cluster

_TESTS = (
    *("statistic", "df_effect", "df_error", "threshold", "statistic_max", "p", "p_permutation", "rejected"),
    *("n_subjects", "left_out", "family_size", "permutations", "exact", "sphericity", "fwhm_nodes", "note"),
)
_SIZES = ("difference", "ci_low", "ci_high", "effect_size")
_CLUSTERS = ("start_percent", "end_percent", *_SIZES, "p", "units", "compared", "at_percent", "mean_difference")


def _size(result: Result, node: int) -> dict[str, Any]:
    difference, margin = result.difference[node], result.margin[node]
    sizes = difference, difference - margin, difference + margin, result.effect_size[node]
    return dict(zip(_SIZES, sizes, strict=True)) | {"compared": result.hypothesis.compared}


def _test_row(result: Result, design: Design) -> dict[str, Any]:
    row = {name: getattr(result, name) for name in ("statistic", "df_effect", "df_error", "threshold", "p", "note")}
    of_other_groups = np.isin(design.group_of, np.flatnonzero(~result.hypothesis.between.any(axis=0)))
    return row | {
        "statistic_max": np.fmax.reduce(np.abs(result.curve)),
        "p_permutation": result.permuted.p,
        "rejected": result.rejected if result.statistic else None,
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
    sizes = np.abs([each.difference[inside] for each in candidates])
    which, node = np.unravel_index(sizes.argmax(), sizes.shape)
    largest = candidates[int(which)]
    place = {"at_percent": percent[inside[node]], "mean_difference": largest.difference[inside].mean()}
    return row | _size(largest, inside[node]) | place


def _regions(results: Mapping[Key, Result]) -> Iterator[tuple[Key, dict[str, Any]]]:
    """An effect of more than two levels has no one difference, so its regions take their largest post-hoc pair."""
    pairs = defaultdict(list)
    for key, result in results.items():
        if key.contrast and result.statistic and not result.hypothesis.is_simple:
            pairs[key._replace(contrast="")].append(result)
    for key, result in results.items():
        for cluster in result.clusters:
            yield key, _region(cluster, [result] if np.isfinite(result.difference).any() else pairs[key])


def cohort_tables(
    results: Mapping[Key, Result], measures: Mapping[str, SubjectLevels], design: Design
) -> dict[str, pd.DataFrame]:
    """A number's difference is in the table of tests too, so that it has an interval even if not significant."""
    units = {key: {"units": units_of(key, each, measures[key.measure])} for key, each in results.items()}
    tests = [
        key._asdict() | _test_row(each, design) | (_size(each, 0) | units[key] if each.curve.size == 1 else {})
        for key, each in results.items()
    ]
    regions = [key._asdict() | row | units[key] for key, row in _regions(results)]
    table = pd.DataFrame(tests, columns=[*Key._fields, *_TESTS, *_SIZES, "units", "compared"])
    return {
        "cohort_tests": table.astype({"rejected": "boolean"}),
        "cohort_clusters": pd.DataFrame(regions, columns=[*Key._fields, *_CLUSTERS]),
    }
