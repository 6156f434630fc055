"""The reliability of each number, in each cell of the design that has repeated trials."""

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array
from gaitdrift.cohort.assembly import exponents_by_recording
from gaitdrift.cohort.design import FEWEST_SUBJECTS, Design
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.io.recording import natural_key
from gaitdrift.io.rows import IDENTITY
from gaitdrift.paper.descriptives import with_factors
from gaitdrift.stats.reliability import Reliability, reliability
from gaitdrift.verdicts.cells import cells_of

_COLUMNS = ("n_subjects", "n_trials", *Reliability._fields, "units")


def _unit_of_each(cycles: pd.DataFrame, cohort: Cohort, design: Design) -> pd.Series:
    """A unit is a subject in a condition, and on one foot where `side` is a factor."""
    units = cohort.units.assign(condition=cohort.conditions)
    within = [each.name for each in design.factors if each.name != "condition"]
    dividing = [name for name in within if units.groupby(["subject", "condition"])[name].nunique().max() > 1]
    keys = ["subject", "condition", *dividing]
    numbered = units[keys].assign(unit=range(len(units))).drop_duplicates(keys)
    return cycles[keys].astype(str).merge(numbered, how="left").unit.set_axis(cycles.index)


def _trial_means(cycles: pd.DataFrame, cohort: Cohort, design: Design) -> pd.DataFrame:
    """Each number's mean, by group, cell, subject and trial in order. As in the tests, each foot counts the same."""
    numbers = [name for name, levels in cohort.measures.items() if levels.nodes == 1 and name in cycles]
    units = _unit_of_each(cycles, cohort, design)
    used = cycles.accepted.astype(bool) & units.notna()
    cycles, unit = cycles[used], units[used].to_numpy(int)
    is_tested = {name: np.isfinite(cohort.measures[name].variants["none"][unit, 0]) for name in numbers}
    values = cycles[numbers].astype(float).where(pd.DataFrame(is_tested, cycles.index))
    places = {label: place for place, label in enumerate(sorted(set(cycles.trial), key=natural_key))}
    subject = design.subject_of[unit]
    keys = [design.group_of[subject], design.cell_of[unit], subject, cycles.trial.map(places).to_numpy()]
    by_foot = values.groupby([*keys, cycles.plate.to_numpy(), cycles.side.to_numpy()]).mean()
    return by_foot.groupby(level=[0, 1, 2, 3]).mean()


def first_trials(subjects: Array, values: Array) -> Array:
    """The largest complete (subject, trial) table of each subject's first trials. Values come sorted by subject."""
    subjects, values = subjects[np.isfinite(values)], values[np.isfinite(values)]
    _, starts, counts = np.unique(subjects, return_index=True, return_counts=True)
    choices = [count for count in np.unique(counts) if count > 1 and np.sum(counts >= count) >= FEWEST_SUBJECTS]
    if not choices:
        return np.empty((0, 0))
    trials = max(choices, key=lambda count: count * np.sum(counts >= count))
    return values[starts[counts >= trials, None] + np.arange(trials)]


def reliability_table(cycles: pd.DataFrame, cohort: Cohort, design: Design) -> pd.DataFrame:
    """reliability.csv, from a row for each cycle. Groups are kept apart, since their difference would raise the ICC."""
    rows = []
    if cycles.trial.nunique() > 1:
        by_cell = dict(list(_trial_means(cycles, cohort, design).groupby(level=[0, 1])))
        for measure, levels in cohort.measures.items():
            for cell in cells_of(design):
                if measure not in (means := by_cell.get((cell.group, cell.within), pd.DataFrame())):
                    continue
                table = first_trials(means.index.get_level_values(2).to_numpy(), means[measure].to_numpy())
                if table.size:
                    rows.append((measure, cell, (*table.shape, *reliability(table), levels.units)))
    return with_factors(design, rows, _COLUMNS)


def with_exponents(cycles: pd.DataFrame, exponents: pd.DataFrame | None) -> pd.DataFrame:
    """A scaling exponent belongs to a whole recording, so measures.csv lacks it. This gives it to each cycle."""
    found = exponents_by_recording(exponents)
    rows = [dict(zip(IDENTITY, key, strict=True)) | {name: own[name][0] for name in own} for key, own in found.items()]
    return cycles.merge(pd.DataFrame(rows), how="left", on=list(IDENTITY)) if rows else cycles
