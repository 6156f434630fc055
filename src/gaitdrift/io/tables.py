"""The CSV tables that jobs write. Labels stay text, here and in a spreadsheet."""

import re
from pathlib import Path

import pandas as pd

LABELS = ("subject", "condition", "condition_a", "condition_b", "trial", "trial_a", "trial_b", "plate", "side", "group")
# What a spreadsheet would run as a formula; a plain signed number is harmless. Leading apostrophes are matched so
# that reading can undo the guard exactly.
_FORMULA = re.compile(r"'*(?:[=@\t\r]|[+-](?!\d*\.?\d+(?:[eE][+-]?\d+)?$))")


def _guarded(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _unguarded(cell: object) -> object:
    return cell[1:] if isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell) else cell


def _text_columns(table: pd.DataFrame) -> list[str]:
    return [name for name in table if not pd.api.types.is_numeric_dtype(table[name])]


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Write a table, with an apostrophe before any text that a spreadsheet would take for a formula."""
    safe = table.assign(**{name: table[name].map(_guarded) for name in _text_columns(table)}).rename(columns=_guarded)
    safe.to_csv(path, index=False, float_format="%.10g", lineterminator="\n", encoding="utf-8")


def read_table(path: Path) -> pd.DataFrame:
    """Read back what `write_table` wrote. A subject "007" or "NA" stays so, and an empty label is ""."""
    table = pd.read_csv(path, dtype=dict.fromkeys(LABELS, str), keep_default_na=False, na_values=[""])
    table = table.fillna({name: "" for name in LABELS if name in table})
    return table.assign(**{name: table[name].map(_unguarded) for name in _text_columns(table)})
