"""The CSV tables that jobs write. Labels stay text, here and in a spreadsheet."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

LABELS = ("subject", "condition", "condition_a", "condition_b", "trial", "trial_a", "trial_b", "plate", "side", "group")
_TEXTS = (
    "left_out",
    "compared",
    "contrast",
    "measure",
    "effect",
    "units",
    "regions_percent",
)  # which may look like numbers
_DIGITS = "%.10g"
# What a spreadsheet would run as a formula; a plain signed number is harmless. Leading apostrophes are matched so
# that reading can undo the guard exactly.
_FORMULA = re.compile(r"'*(?:[=@\t\r]|[+-](?!\d*\.?\d+(?:[eE][+-]?\d+)?$))")


def _guarded(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _unguarded(cell: object) -> object:
    return cell[1:] if isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell) else cell


def _mapped(column: pd.Series, change: Callable[[object], object]) -> pd.Series:
    """Labels repeat, and few if any change, so each is tried once."""
    return column.map(change) if any(change(each) is not each for each in column.unique()) else column


def _as_written(column: pd.Series) -> pd.Series:
    column = column.infer_objects()
    if column.dtype == float:  # pandas formats them slowly
        cells = np.array([_DIGITS % each for each in column.tolist()], dtype=object)
        return pd.Series(np.where(column.isna(), "", cells), column.index, object)
    return column if pd.api.types.is_numeric_dtype(column) else _mapped(column, _guarded)


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Write a table, with an apostrophe before any text that a spreadsheet would take for a formula."""
    safe = table.assign(**{name: _as_written(table[name]) for name in table}).rename(columns=_guarded)
    safe.to_csv(path, index=False, float_format=_DIGITS, lineterminator="\n", encoding="utf-8")


def read_table(path: Path, *, as_text: bool = False) -> pd.DataFrame:
    """Read back what `write_table` wrote. A subject "007" or "NA" stays so, and an empty label is ""."""
    types = str if as_text else dict.fromkeys((*LABELS, *_TEXTS), str)
    table = pd.read_csv(path, dtype=types, keep_default_na=False, na_values=[""])
    table = table.fillna({name: "" for name in LABELS if name in table})
    texts = [name for name in table if not pd.api.types.is_numeric_dtype(table[name])]
    return table.assign(**{name: _mapped(table[name], _unguarded) for name in texts})


def for_the_report(table: pd.DataFrame) -> pd.DataFrame:
    """A table that was read back, without its column `data`, and with empty text in place of NaN."""
    texts = [name for name in (*_TEXTS, "note", "reason") if name in table]
    filled = {name: table[name].astype(object).fillna("").astype(str) for name in texts}
    return table.assign(**filled).drop(columns="data", errors="ignore")
