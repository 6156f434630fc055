"""The time course of every measure in every block: each subject's, and each group's."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from gaitdrift.arrays import Array, stacked
from gaitdrift.cohort.design import FEWEST_SUBJECTS
from gaitdrift.courses.epochs import baselines
from gaitdrift.courses.strides import Block, Study, mean_of_known
from gaitdrift.options.settings import Settings
from gaitdrift.stats.mean_courses import MeanFit, completed, fit_mean_course, resampled, shared_part
from gaitdrift.stats.time_courses import FLAT, LINE, CourseFit, Estimate, can_be_fitted, fit_course

RESAMPLES = 2000
NO_PLATEAU = "the block is too short to show a plateau"
_ESTIMATES = {name: (name, f"{name}_low", f"{name}_high") for name in ("start", "end", "plateau")} | {
    name: (f"{name}_cycles", f"{name}_low", f"{name}_high") for name in ("tau", "fast_tau", "slow_tau")
}
_IN_SECONDS = ("tau_s", "tau_low_s", "tau_high_s")
_OF_FITS = [
    *("subject", "group", "condition", "measure", "shape", "p", "units"),
    *(column for name in ("start", "plateau", "tau") for column in _ESTIMATES[name]),
    *_IN_SECONDS,
    *(column for name in ("fast_tau", "slow_tau", "end") for column in _ESTIMATES[name]),
    *("cycles", "n_subjects", "note"),
]
_OF_STRIDES = ["group", "condition", "measure", "cycle", "mean", "ci_low", "ci_high", "fitted", "n_subjects"]


@dataclass(frozen=True)
class GroupCourse:
    """One measure of one group in one condition."""

    labels: dict[str, str]  # its `group`, `condition` and `measure`
    series: Array  # (subject, cycle), as far as most subjects go, with the gaps filled
    clock_s: Array  # (cycle,)
    found: MeanFit | None  # None for too few subjects or cycles


def _in_seconds(tau: Estimate, clock_s: Array) -> list[float]:
    """The time that so many cycles took. Beyond the last cycle, their mean duration goes on."""
    places = np.flatnonzero(np.isfinite(clock_s))
    if places.size < 2:
        return [np.nan] * len(tau)
    beyond_s = np.maximum(np.subtract(tau, places[-1]), 0) * np.ptp(clock_s[places]) / np.ptp(places)
    return (np.interp(tau, places, clock_s[places]) + beyond_s).tolist()


def _row(fit: CourseFit, clock_s: Array) -> dict[str, Any]:
    row = {"shape": fit.shape, "p": fit.p, "cycles": fit.length, "note": "" if fit.levels_off else NO_PLATEAU}
    for name, columns in _ESTIMATES.items():
        row |= dict(zip(columns, getattr(fit, name), strict=True))
    return row | (
        {} if fit.shape in (FLAT, LINE) else dict(zip(_IN_SECONDS, _in_seconds(fit.tau, clock_s), strict=True))
    )


def _from_baseline(study: Study, settings: Settings) -> dict[str, list[tuple[Block, Array]]]:
    """For each condition, its blocks with their (cycle, measure) strides."""
    subtracted = baselines(study, settings)
    return {
        condition: [(each, each.strides - subtracted[each.subject, condition]) for each in blocks]
        for condition, blocks in study.blocks.items()
    }


def _group_course(labels: dict[str, str], own: list[tuple[Block, Array]], draws: Array, alpha: float) -> GroupCourse:
    series = shared_part(stacked([values for _, values in own]))
    clock_s = mean_of_known(completed(stacked([block.clock_s for block, _ in own])))[: series.shape[1]]
    if len(own) < FEWEST_SUBJECTS or not can_be_fitted(series.mean(axis=0)):
        return GroupCourse(labels, series, clock_s, None)
    return GroupCourse(
        labels, series, clock_s, fit_mean_course(series, draws[:, [block.subject for block, _ in own]], alpha)
    )


def group_courses(study: Study, settings: Settings) -> Iterator[GroupCourse]:
    """All fits share their resamples of the subjects, so that the blocks of one subject stay together."""
    draws = resampled(study.design.group_of, RESAMPLES, np.random.default_rng(settings.seed))
    for condition, blocks in _from_baseline(study, settings).items():
        for group, members in study.groups.items():
            for column, measure in enumerate(study.measures):
                own = [(block, strides[:, column]) for block, strides in blocks if block.subject in members]
                if own := [each for each in own if np.isfinite(each[1]).any()]:
                    labels = {"group": group, "condition": condition, "measure": measure}
                    yield _group_course(labels, own, draws, settings.alpha)


def time_courses_table(study: Study, groups: list[GroupCourse], settings: Settings) -> pd.DataFrame:
    """A row for each fit: first those of the cohort, which have no `subject`, and then each subject's."""
    rows = [
        {"subject": "", "n_subjects": len(each.series)} | each.labels | _row(each.found.fit, each.clock_s)
        for each in groups
        if each.found
    ]
    for blocks in _from_baseline(study, settings).values():
        for block, strides in blocks:
            labels = study.labels(block) | {"n_subjects": 1}
            for measure, values in zip(study.measures, strides.T, strict=True):
                if can_be_fitted(values):
                    rows.append(labels | {"measure": measure} | _row(fit_course(values, settings.alpha), block.clock_s))
    table = pd.DataFrame(rows, columns=_OF_FITS)
    return table.assign(units=[study.measures[name].units for name in table.measure])


def stride_means_table(groups: list[GroupCourse], alpha: float) -> pd.DataFrame:
    """Each group's mean stride by stride, with its pointwise confidence interval and its fit."""
    parts = []
    for each in groups:
        (count, length), mean = each.series.shape, each.series.mean(axis=0)
        margin, places = np.full(length, np.nan), np.arange(length, dtype=float)
        if count >= FEWEST_SUBJECTS:
            margin = stdtrit(count - 1, 1 - alpha / 2) * each.series.std(axis=0, ddof=1) / np.sqrt(count)
        fit = each.found.fit if each.found else fit_course(mean, alpha) if count == 1 and can_be_fitted(mean) else None
        columns = {"cycle": np.arange(length) + 1, "mean": mean, "ci_low": mean - margin, "ci_high": mean + margin}
        columns |= {"fitted": fit.curve.at(places) if fit else np.nan, "n_subjects": count}
        parts.append(pd.DataFrame(each.labels | columns))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=_OF_STRIDES)
