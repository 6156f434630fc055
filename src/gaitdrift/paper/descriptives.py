"""Each number's mean and SD over the subjects, in each cell of the design."""

import numpy as np
import pandas as pd

from gaitdrift.cohort.design import Design
from gaitdrift.cohort.hypotheses import MEAN, Hypothesis
from gaitdrift.cohort.inference import Inference, Tester
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.errors import InputError
from gaitdrift.verdicts.cells import Cell, cells_of

ADJUSTED = ("adjusted_mean", "adjusted_se")


def is_adjusted(design: Design) -> bool:
    return bool(design.covariates) or design.has_periods


def with_factors(design: Design, rows: list[tuple[str, Cell, tuple]], columns: tuple[str, ...]) -> pd.DataFrame:
    """From each row's measure, cell and values: a table with `measure`, a column for each factor, and `columns`."""
    factors = [each.name for each in design.factors]
    for name in set(factors) & {"measure", *columns}:
        raise InputError(f'A factor cannot be called "{name}", since the tables have a column of that name. Rename it.')
    cells = [(measure, *(cell.levels[name] for name in factors), *values) for measure, cell, values in rows]
    return pd.DataFrame(cells, columns=["measure", *factors, *columns])


def _adjusted_mean(tester: Tester, design: Design, cell: Cell) -> tuple[float, float]:
    """By the model of the tests, so that the differences between adjusted means are the ones that were tested."""
    within, between = (np.eye(design.cells(within=kind)) for kind in (True, False))
    result = tester.test(Hypothesis(MEAN, "", "", within[[cell.within]], between[[cell.group]]))
    return result.difference[0], result.standard_error[0]


def descriptives(cohort: Cohort, design: Design, *, equal_spread: bool = False) -> pd.DataFrame:
    """descriptives.csv. A subject counts once, with the mean that enters the tests."""
    rows, options = [], Inference(permutations=0, equal_spread=equal_spread)
    for measure, levels in cohort.measures.items():
        if levels.nodes > 1:
            continue
        by_cell = design.by_cell(levels.variants["none"])
        tester = Tester(design, by_cell, options)
        for cell in cells_of(design):
            own = by_cell[cell.members(design, by_cell), cell.within, 0]
            mean, sd = own.mean() if own.size else np.nan, own.std(ddof=1) if own.size > 1 else np.nan
            adjusted = _adjusted_mean(tester, design, cell) if is_adjusted(design) else ()
            rows.append((measure, cell, (own.size, mean, sd, levels.units, *adjusted)))
    return with_factors(design, rows, ("n_subjects", "mean", "sd", "units", *(ADJUSTED if is_adjusted(design) else ())))
