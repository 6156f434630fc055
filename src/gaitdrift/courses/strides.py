"""Each subject's measures stride by stride, in each condition."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array, Indices, groups_of, stacked
from gaitdrift.cohort.design import Design
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.cycles.derived import Derivation
from gaitdrift.cycles.ordering import Arrays, accepted_in_order, clock_of, each_series
from gaitdrift.options.cohort import DesignOptions
from gaitdrift.stats.mean_courses import completed

BLOCK = "block"  # the factor, where the files have conditions of their own too


@dataclass(frozen=True)
class Named:
    """How a measure is called. One that is derived from another knows from which."""

    label: str
    units: str
    source: str = ""

    def derived(self, source: str, how: Derivation) -> "Named":
        return Named(how.label.format(self.label), how.units.format(self.units), source)


def mean_of_known(values: Array) -> Array:
    """Along the first axis. `np.nanmean` would warn where nothing is known."""
    counts = np.isfinite(values).sum(axis=0)
    return np.nansum(values, axis=0) / np.where(counts, counts, np.nan)


@dataclass(frozen=True)
class Block:
    """One subject in one condition."""

    subject: int  # as in the design
    condition: str
    series: list[Array]  # of each foot and trial, as (cycle, measure); NaN for a cycle that was rejected
    clock_s: Array  # (cycle,), since the first; NaN where the cycles have no times in seconds

    @cached_property
    def strides(self) -> Array:
        """The mean of the feet and trials, as (cycle, measure)."""
        return mean_of_known(completed(stacked(self.series)))


@dataclass(frozen=True)
class Study:
    design: Design  # with the factors between subjects alone
    measures: dict[str, Named]  # the columns of each block's series
    blocks: dict[str, list[Block]]  # by condition, in order
    sessions: list[dict[str, str]]  # the conditions that were recorded together, by the name of their block
    is_in_one_order: bool  # whether every subject had a session's blocks one after another, in that order

    @property
    def groups(self) -> dict[str, Indices]:
        """The subjects of each group. Without groups, one with no name has them all."""
        levels = pd.MultiIndex.from_product([each.levels for each in self.design.factors] or [[""]])
        return {", ".join(names): np.flatnonzero(self.design.group_of == index) for index, names in enumerate(levels)}

    def labels(self, block: Block) -> dict[str, str]:
        group = next((name for name, members in self.groups.items() if block.subject in members), "")
        return {"subject": self.design.subjects[block.subject], "group": group, "condition": block.condition}

    def each_block(self) -> Iterator[Block]:
        return (block for blocks in self.blocks.values() for block in blocks)


def with_derivations(
    cohort: Cohort, derivations: Sequence[Derivation], labels: Mapping[str, str] | None = None
) -> dict[str, Named]:
    """The measures that are tested across subjects, and then those derived from them. `labels` are the user's own."""
    own = {
        name: Named((labels or {}).get(name) or each.label or name, each.units)
        for name, each in cohort.measures.items()
    }
    return own | {name + how.ending: named.derived(name, how) for how in derivations for name, named in own.items()}


def _block(arrays: Arrays, rows: Indices, names: list[str], subject: int) -> Block | None:
    series, clocks_s = [], []
    for own in each_series(arrays, rows):
        in_order, values = accepted_in_order(arrays, own, names)
        times, time_units = clock_of(arrays, in_order)
        if np.isfinite(values).any() and np.isfinite(times).any():
            series.append(values)
            clocks_s.append(times - times[0] if time_units == "s" else times * np.nan)
    condition = str(arrays["condition"][rows[0]])
    return Block(subject, condition, series, mean_of_known(completed(stacked(clocks_s)))) if series else None


def _sessions(cohort: Cohort, design: Design) -> list[dict[str, str]]:
    """Conditions that differ in their block alone make a session. Without such a factor, all conditions make one."""
    units = cohort.units.assign(whole=cohort.conditions)
    within = [each for each in design.factors if each.within and each.name != "side"]
    ranks = {each.name: {level: rank for rank, level in enumerate(each.levels)} for each in within}
    units = units.sort_values(sorted(ranks, key=BLOCK.__eq__), key=lambda column: column.map(ranks[column.name]))
    units = units.drop_duplicates("whole")
    if BLOCK not in ranks:
        return [dict(zip(units.whole, units.whole, strict=True))]
    others = [units[name].to_numpy() for name in ranks if name != BLOCK] or [np.zeros(len(units))]
    return [dict(zip(units[BLOCK].iloc[rows], units.whole.iloc[rows], strict=True)) for rows in groups_of(others)]


def study_of(cycles: pd.DataFrame, cohort: Cohort, stated: DesignOptions, derivations: Sequence[Derivation]) -> Study:
    """From measures.csv. A recording whose cycles have no known order in time is left out."""
    design = cohort.design(stated)
    measures = {name: named for name, named in with_derivations(cohort, derivations).items() if name in cycles}
    arrays: Mapping[str, np.ndarray] = {str(name): column.to_numpy() for name, column in cycles.items()}
    sessions = _sessions(cohort, design)
    blocks: dict[str, list[Block]] = {condition: [] for session in sessions for condition in session.values()}
    for rows in groups_of([arrays["subject"], arrays["condition"]]) if measures else ():
        if block := _block(arrays, rows, list(measures), design.subjects.index(arrays["subject"][rows[0]])):
            blocks[block.condition].append(block)
    between = replace(design, factors=[each for each in design.factors if not each.within], order=None)
    return Study(between, measures, blocks, sessions, design.order is not None and not design.has_periods)
