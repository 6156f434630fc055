"""The cells of a design, which are the combinations of its factors' levels, and each subject's mean in them."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from gaitdrift.arrays import Array, Mask
from gaitdrift.cohort.design import FEWEST_SUBJECTS, Design
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.report.labels import Labels


@dataclass(frozen=True)
class Cell:
    levels: dict[str, str]  # by factor; those between subjects come first
    group: int  # as in `Design.group_of`
    within: int  # as in `Design.cell_of`

    def label(self, labels: Labels) -> str:
        """As in "old, 2.5 m/s"."""
        return ", ".join(labels.level(level, factor) for factor, level in self.levels.items()) or "all"

    def members(self, design: Design, by_cell: Array) -> Mask:
        """The subjects who have a value here, of (subject, cell, node) values."""
        return (design.group_of == self.group) & np.isfinite(by_cell[:, self.within, 0])


def cells_of(design: Design) -> list[Cell]:
    def combinations(within: bool) -> list[dict[str, str]]:
        factors = {each.name: each.levels for each in design.factors if each.within == within}
        return [dict(zip(factors, levels, strict=True)) for levels in itertools.product(*factors.values())]

    pairs = itertools.product(enumerate(combinations(within=False)), enumerate(combinations(within=True)))
    return [Cell(of_group | of_cell, group, cell) for (group, of_group), (cell, of_cell) in pairs]


@dataclass(frozen=True)
class CellMean:
    cell: Cell
    subjects: Array  # (subject, node), with NaN for those who are not in the cell
    mean: Array
    reach: Array  # half the width of its band, or NaN where there is none


def cell_means(design: Design, levels: SubjectLevels) -> list[CellMean]:
    """The band is the 95 % CI of the mean. In a study too small to have one, it is the SD between cycles."""
    means, sds, found = design.by_cell(levels.variants["none"]), design.by_cell(levels.sd), []
    for cell in cells_of(design):
        own = cell.members(design, means)
        if not (count := int(own.sum())):
            continue
        values, reach = means[own, cell.within], np.full(levels.nodes, np.nan)
        if len(design.subjects) < FEWEST_SUBJECTS:
            reach = sds[own, cell.within].mean(axis=0)
        elif count >= FEWEST_SUBJECTS:
            reach = stdtrit(count - 1, 0.975) * values.std(axis=0, ddof=1) / np.sqrt(count)
        subjects = np.where(own[:, None], means[:, cell.within], np.nan)
        found.append(CellMean(cell, subjects, values.mean(axis=0), reach))
    return found


def what_is_drawn(design: Design, means: list[CellMean]) -> str:
    """As in "mean and 95 % CI". It names a band only as far as there is one."""
    has_band = [bool(np.isfinite(each.reach).any()) for each in means]
    if not any(has_band):
        return "mean"
    if len(design.subjects) < FEWEST_SUBJECTS:
        return "mean and SD between cycles" + ("" if all(has_band) else ", where there are several")
    interval = "pointwise 95 % CI" if means[0].mean.size > 1 else "95 % CI"
    return f"mean and {interval}" + ("" if all(has_band) else f", where n ≥ {FEWEST_SUBJECTS}")
