"""Correct each test for the other measures that were tested in the same way."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from gaitdrift.arrays import groups_of
from gaitdrift.cohort.inference import BY_PERMUTATION, Result
from gaitdrift.stats.multiplicity import holm, permutation_maximum


class Key(NamedTuple):
    measure: str
    effect: str
    contrast: str
    variant: str


def family_of(measure: str, measures: Sequence[str], primary: Sequence[str]) -> list[str]:
    """The primary measures are one family, and all others a second."""
    return [name for name in measures if (name in primary) == (measure in primary)]


def _by_maximum(result: Result, family: Sequence[Result]) -> float:
    """The permutation maximum over the tests that share this one's arrangements, and Bonferroni for the others."""
    own = result.permuted
    alike = [
        each.permuted.largest_f
        for each in family
        if (each.permuted.scheme, each.permuted.count) == (own.scheme, own.count)
        and np.array_equal(each.entered, result.entered)
    ]
    p = permutation_maximum(np.array([own.largest_f, *alike]))[0]
    return float(p * result.hypothesis.family * len(family) / len(alike))


def with_adjusted_p(results: Mapping[Key, Result], primary: Sequence[str], alpha: float) -> dict[Key, Result]:
    """Give each result its `p_adjusted`, by Holm's method.

    A permutation p of few subjects is too coarse to survive that, so it takes the permutation maximum if that is lower.
    """
    families: dict[tuple[object, ...], list[Key]] = defaultdict(list)
    for key in (key for key, each in results.items() if each.statistic):
        families[*key[1:], key.measure in primary].append(key)
    adjusted = dict(results)
    for keys in (keys for keys in families.values() if len(keys) > 1):
        family = [results[key] for key in keys]
        for key, each, p in zip(keys, family, holm(np.array([each.p for each in family])).tolist(), strict=True):
            if each.decided_by == BY_PERMUTATION:
                p = min(p, max(each.p, _by_maximum(each, family)))
            adjusted[key] = replace(each, p_adjusted=p, significant=each.rejected and p < alpha)
    return adjusted


def with_holm(tests: pd.DataFrame, kinds: Sequence[pd.Series], primary: Sequence[str], alpha: float) -> pd.DataFrame:
    """Add `p_adjusted` and `significant` to a table with `measure` and `p`. Tests of one kind are a family."""
    adjusted = np.full(len(tests), np.nan)
    for rows in groups_of([each.to_numpy() for each in (*kinds, tests.measure.isin(primary))]):
        adjusted[rows] = holm(tests.p.to_numpy(float)[rows])
    return tests.assign(p_adjusted=adjusted, significant=adjusted < alpha)
