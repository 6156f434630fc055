"""A cohort's design, found from its labels: the factors, within or between subjects, and the covariates."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array, Indices
from gaitdrift.cohort.order import PERIOD, Order, find_order
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.recording import natural_key
from gaitdrift.phrases import counted, in_a_list

MOST_FACTORS = 4
FEWEST_SUBJECTS = 3


@dataclass(frozen=True)
class Factor:
    name: str
    levels: list[str]
    within: bool


@dataclass(frozen=True)
class Design:
    """A unit is a subject in one condition. Cells are the combinations of levels, the last factor changing fastest."""

    subjects: list[str]
    factors: list[Factor]
    subject_of: Indices  # of each unit
    cell_of: Indices  # of each unit, among the cells within subjects; -1 if it lacks a label
    group_of: Indices  # of each subject, among the cells between subjects; -1 if it lacks a label
    covariates: dict[str, Array] = field(default_factory=dict)  # by subject
    notes: list[str] = field(default_factory=list)
    order: Order | None = None  # of the recordings, where that is known

    def cells(self, within: bool) -> int:
        return int(np.prod([len(each.levels) for each in self.factors if each.within == within]))

    @property
    def has_periods(self) -> bool:
        """Whether the subjects had their conditions in different orders, so that period is a term of the model."""
        return self.order is not None and self.order.varies

    def by_cell(self, values: Array) -> Array:
        """(unit, node) as (subject, cell, node). Units of one cell are averaged, and a cell without any is NaN."""
        present = np.isfinite(values).all(axis=1) & (self.cell_of >= 0)
        at, shape = (self.subject_of[present], self.cell_of[present]), (len(self.subjects), self.cells(within=True))
        sums, counts = np.zeros((*shape, values.shape[1])), np.zeros((*shape, 1))
        np.add.at(sums, at, values[present])
        np.add.at(counts, at, 1)
        return sums / np.where(counts, counts, np.nan)

    def in_words(self) -> str:
        """As in "12 subjects; speed within subjects (slow, fast); group between subjects (old, young)"."""
        parts = [counted(len(self.subjects), "subject")]
        for each in self.factors:
            parts.append(f"{each.name} {'within' if each.within else 'between'} subjects ({', '.join(each.levels)})")
        if self.covariates:
            parts.append(f"adjusted for {in_a_list(self.covariates)}")
        if self.has_periods:
            parts.append("adjusted for period, since the order of the conditions varied")
        if len(self.subjects) < FEWEST_SUBJECTS:
            parts.append(f"tests across subjects need {FEWEST_SUBJECTS}")
        elif not (self.factors or self.covariates):
            parts.append("no factor to test")
        return "; ".join(parts)


def _factor(units: pd.DataFrame, name: str, order: Sequence[str] = ()) -> Factor:
    labelled = units[units[name] != ""]
    levels = set(labelled[name])
    ordered = [*(level for level in order if level in levels), *sorted(levels - set(order), key=natural_key)]
    return Factor(name, ordered, within=bool(labelled.groupby("subject")[name].nunique().max() > 1))


def _cells(labels: pd.DataFrame, factors: Sequence[Factor]) -> Indices:
    cells = np.zeros(len(labels), dtype=np.intp)
    for each in factors:
        codes = pd.Index(each.levels).get_indexer(labels[each.name])
        cells = np.where((cells < 0) | (codes < 0), -1, cells * len(each.levels) + codes)
    return cells


def _covariate(subjects: pd.DataFrame, name: str) -> Array:
    cells = subjects[name].fillna("")
    values = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float)
    for subject, cell in cells[np.isnan(values) & (cells != "")].items():
        raise InputError(
            f'design.covariates: {name} of {subject} is "{cell}", no number. List it under design.factors.'
        )
    if np.unique(values[np.isfinite(values)]).size < 2:
        raise InputError(f"design.covariates: {name} is the same for all subjects. Leave it out.")
    return values


def _unconfounded(units: pd.DataFrame, names: Sequence[str], notes: list[str]) -> list[str]:
    """Of factors that are one under two names, the first."""
    kept: list[str] = []
    for name in names:
        same = [k for k in kept if units[k].nunique() == units[name].nunique() == units.groupby([k, name]).ngroups]
        if same:
            notes.append(f"{name} changes with {same[0]}, so the test of {same[0]} is that of both.")
        else:
            kept.append(name)
    return kept


def _empty_cells(design: Design, within: bool) -> list[str]:
    """The combinations of levels that no subject has."""
    combinations = product(*(each.levels for each in design.factors if each.within == within))
    filled = set((design.cell_of if within else design.group_of).tolist())
    return [" with ".join(levels) for cell, levels in enumerate(combinations) if cell not in filled]


def _gaps(design: Design) -> Iterator[str]:
    """What will keep subjects out of the tests, or tests from being made."""
    between = " or ".join(each.name for each in design.factors if not each.within)
    lacking = {name: np.isnan(values) for name, values in design.covariates.items()} | {between: design.group_of < 0}
    for name, lacks in lacking.items():
        if lacks.any():
            yield f"Left out of every test for want of {name}: {', '.join(np.array(design.subjects)[lacks])}."
    if empty := [*_empty_cells(design, within=True), *_empty_cells(design, within=False)]:
        yield f"No subject has {in_a_list(empty)}, so only the post-hoc pairs that do without can be tested."


def _with_order(design: Design, units: pd.DataFrame) -> Design:
    groups, within = design.group_of[design.subject_of], design.cells(within=True)
    if within == 1:
        return design
    cells = np.where((groups < 0) | (design.cell_of < 0), -1, groups * within + design.cell_of)
    order, notes = find_order(units, design.subject_of, cells, within * design.cells(within=False))
    return replace(design, order=order, notes=[*design.notes, *notes])


def find_design(
    labels: pd.DataFrame | Sequence[Mapping[str, str]],
    *,
    found: Sequence[str] = ("condition", "group"),
    factors: Sequence[str] = (),
    covariates: Sequence[str] = (),
    orders: Mapping[str, Sequence[str]] | None = None,
) -> Design:
    """`labels` has a row a unit, with `subject`. The factors are those named, or else those of `found` that vary.

    A factor's levels are in their order in `orders`, or else in natural order.
    """
    units = pd.DataFrame(labels).fillna("").astype(str)
    choices = [name for name in units if name != "subject" and (units[name] != "").any()]
    for option, names in (("factors", factors), ("covariates", covariates)):
        for name in names:
            if name not in choices:
                cure = f"{did_you_mean(name, choices)} Facts about subjects go in the table that `subjects:` names."
                if name == "side":
                    cure = "No foot is known to be left or right. Name the plates so, or leave `side` out."
                raise InputError(f'design.{option}: nothing is labelled "{name}". {cure}')
    varying = [name for name in choices if len(set(units[name]) - {""}) > 1]
    notes = [f"{name} has one level, so it is not tested." for name in factors if name not in varying]
    wanted = factors or [name for name in found if name not in covariates]
    names = _unconfounded(units, [name for name in wanted if name in varying], notes)
    if len(names) > MOST_FACTORS:
        raise InputError(f"design: {in_a_list(names)} are too many factors. List {MOST_FACTORS} at most in `factors`.")
    for name in found:
        told = name in names or name in covariates or name not in varying
        if not told and not (names and units.groupby(names)[name].nunique().max() == 1):
            notes.append(f"{name} is not among design.factors, so its levels are taken together.")
    chosen = [_factor(units, name, (orders or {}).get(name, ())) for name in names]
    for name in covariates:
        if _factor(units, name).within:
            raise InputError(f"design.covariates: {name} changes within a subject. List it under design.factors.")
    subjects = units.where(units != "").groupby("subject", sort=False).first()
    design = Design(
        subjects.index.tolist(),
        chosen,
        subjects.index.get_indexer(units["subject"]),
        _cells(units, [each for each in chosen if each.within]),
        _cells(subjects, [each for each in chosen if not each.within]),
        {name: _covariate(subjects, name) for name in covariates},
        notes,
    )
    design = _with_order(design, units) if PERIOD not in (*names, *covariates) else design
    return replace(design, notes=[*design.notes, *_gaps(design)])
