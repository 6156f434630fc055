"""The order in which each subject's recordings were made, and what of it can be told apart from the conditions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array, Indices

# Two labels of a unit. Each lists a value for each of the unit's recordings, with spaces between.
PERIOD, SESSION_START = "period", "session_start_s"
_NONE = 1e-8


@dataclass(frozen=True)
class Order:
    """A period is a place in a subject's order of recordings: 1 for the first."""

    periods: list[float]
    shares: Array  # (unit, period): how much of the unit was recorded in each period
    starts_s: Array | None  # (unit,), on the session's clock
    terms: Array  # (period, term): the changes between periods that can be told from the conditions
    confounded: Array  # (group and cell, pattern): what the other changes would look like in the cells' means

    @property
    def varies(self) -> bool:
        return self.terms.size > 0


def _listed(cells: pd.Series) -> list[list[float]]:
    return [[float(each) for each in cell.split()] for cell in cells]


def _ranked(starts_s: list[list[float]], subjects: Indices) -> list[list[float]]:
    """Each recording's period, from when it started."""
    of_subject: dict[int, list[float]] = {}
    for subject, own in zip(subjects.tolist(), starts_s, strict=True):
        of_subject[subject] = sorted({*of_subject.get(subject, []), *own})
    return [
        [of_subject[subject].index(each) + 1.0 for each in own] for subject, own in zip(subjects, starts_s, strict=True)
    ]


def find_order(
    units: pd.DataFrame, subjects: Indices, cells: Indices, cell_count: int
) -> tuple[Order | None, list[str]]:
    """From the units' labels, subjects, and cells among all groups and conditions (-1 for none). Also gives notes."""
    periods, starts_s = (_listed(units.get(name, pd.Series([""] * len(units)))) for name in (PERIOD, SESSION_START))
    if not all(periods) and all(starts_s):
        periods = _ranked(starts_s, subjects)
    if not all(periods):
        lacking = units["subject"][[not (own or start) for own, start in zip(periods, starts_s, strict=True)]]
        some_known = any(periods) or any(starts_s)
        whose = ", ".join(dict.fromkeys(lacking)) or "some"
        said = f"The order of the recordings is not used, since that of {whose} is not known."
        return None, [said] if some_known else []
    levels = sorted({each for own in periods for each in own})
    if len(levels) < 2:
        return None, []
    shares = np.array([[own.count(level) / len(own) for level in levels] for own in periods])
    in_cell = np.equal.outer(cells, np.arange(cell_count)).astype(float)
    means = np.linalg.pinv(in_cell) @ shares
    _, sizes, directions = np.linalg.svd((shares - in_cell @ means)[cells >= 0])
    told_apart = int(np.sum(sizes > _NONE))
    known_s = np.array([np.mean(own) for own in starts_s]) if all(starts_s) else None
    return Order(levels, shares, known_s, directions[:told_apart].T, means @ directions[told_apart:].T), []
