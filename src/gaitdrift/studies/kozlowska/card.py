"""Collects the paper's claims with their verdicts, and looks up the values that were computed for them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from gaitdrift.report.section import Claim, Verdict, judge

ROUNDING = 0.006  # of a value printed to two decimals that does not depend on MARS
CLOSE = 0.015  # of a cohort's mean or median exponent
RELATIVE = 0.1  # of other values that depend on where MARS puts its knots


def first(values: pd.Series) -> float:
    return float(values.iloc[0]) if len(values) else math.nan


@dataclass
class Card:
    """`tables` are the dataset's, by the stems of their files. With a `caveat` the data is partial."""

    tables: Mapping[str, pd.DataFrame]
    caveat: str
    alpha: float
    claims: list[Claim] = field(default_factory=list)

    def rows(self, table: str, **where: Any) -> pd.DataFrame:
        rows = self.tables[table]
        for column, value in where.items():
            rows = rows[rows[column].isin(value if isinstance(value, tuple) else [value])]
        return rows

    def p(self, **where: Any) -> float:
        return first(self.rows("stride_tests", **where).p)

    def value(self, claim: str, printed: float, obtained: float, tolerance: float = 0, note: str = "") -> None:
        """Without a tolerance, it is `RELATIVE` to the printed value."""
        tolerance = tolerance or RELATIVE * abs(printed)
        self.claims.append(judge(claim, printed, float(obtained), tolerance, partial=self.caveat, note=note))

    def _add(self, claim: str, printed: float | str, obtained: float | str | None, agrees: bool, note: str) -> None:
        verdict: Verdict = "partial data" if self.caveat else "agrees" if agrees else "differs"
        note = f"{self.caveat.capitalize()}. {note}" if self.caveat else note
        self.claims.append(Claim(claim, printed, obtained, "no data" if obtained is None else verdict, note.strip()))

    def test(self, claim: str, printed: float, obtained: float, note: str = "") -> None:
        """Two p values agree if they lead to the same conclusion."""
        value = None if math.isnan(obtained) else float(f"{obtained:.3g}")
        agrees = (printed < 0.05) == (obtained < self.alpha)
        self._add(
            f"{claim}: p",
            printed,
            value,
            agrees,
            f"Two p values agree if they lead to the same conclusion at {self.alpha:g}. {note}",
        )

    def holds(self, claim: str, cases: Any, what: str, *, most: bool = False) -> None:
        """A statement that the paper makes of all cases, or of most. `cases` says where it holds here."""
        count, total = int(sum(cases)), len(cases)
        agrees = count > total / 2 if most else count == total
        obtained = f"{count} of {total}" if total else None
        self._add(claim, "most" if most else "all", obtained, agrees, f"Counted over {what}.")
