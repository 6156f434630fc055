"""The four estimators by name, and how many strides each needs."""

from dataclasses import dataclass

import numpy as np

from gaitdrift import scaling
from gaitdrift.arrays import Array
from gaitdrift.scaling import Lengths

DFA_ORDERS = {"dfa1": 1, "dfa2": 2, "dfa3": 3}
ESTIMATORS = (*DFA_ORDERS, "madogram")
FEWEST_FOR_MADOGRAM = 20


@dataclass(frozen=True)
class Estimators:
    """DFA of order 1 to 3 on a range of boxes, and the madogram."""

    min_box: int | None = None  # an order is never given less than its default, 2(order + 1)
    max_box: int | None = None

    def box_range(self, order: int) -> tuple[int, int | None]:
        return max(self.min_box or 0, 2 * (order + 1)), self.max_box

    def too_short(self, name: str, lengths: Lengths) -> str:
        """Why the estimator gives no number for bouts of these lengths, or ""."""
        if name not in DFA_ORDERS:
            short = sum(lengths) < FEWEST_FOR_MADOGRAM
            return f"too short: {sum(lengths)} strides, and the madogram needs {FEWEST_FOR_MADOGRAM}" * short
        smallest, largest = self.box_range(DFA_ORDERS[name])
        if largest and largest < 2 * smallest:
            return f"box range too narrow: {name} needs boxes from {smallest} to at least {2 * smallest} strides"
        if sum(length // (2 * smallest) for length in lengths) < 4:
            return f"too short: {sum(lengths)} strides, and {name} needs 4 boxes of {2 * smallest}"
        return ""

    def apply(self, name: str, rows: Array, lengths: Lengths) -> Array:
        """One estimator's exponent for each row."""
        if name in DFA_ORDERS:
            return scaling.dfa_rows(rows, lengths, DFA_ORDERS[name], *self.box_range(DFA_ORDERS[name]))
        return scaling.madogram_rows(rows, lengths)

    def apply_all(self, rows: Array, lengths: Lengths) -> Array:
        """(row, estimator) exponents, NaN where the rows are too short."""
        alpha = np.full((len(rows), len(ESTIMATORS)), np.nan)
        for column, name in enumerate(ESTIMATORS):
            if not self.too_short(name, lengths):
                alpha[:, column] = self.apply(name, rows, lengths)
        return alpha
