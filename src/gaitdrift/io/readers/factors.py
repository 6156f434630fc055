"""A table's further columns of labels: those that `design` names, and those that must not be passed over."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from gaitdrift.io.formats.cells import is_missing, is_number
from gaitdrift.io.formats.table import Table, listed
from gaitdrift.io.readers.labels import clean_label
from gaitdrift.io.readers.names import key_of

# Names of the design that have a meaning, and so a column, of their own.
_RESERVED = ("subject", "condition", "trial", "group", "mass_kg")


def named_columns(table: Table, design: Mapping[str, Any]) -> dict[str, int]:
    """The table's columns among the design's factors and covariates."""
    names = [name for name in (*design["factors"], *design["covariates"]) if name not in _RESERVED]
    return table.first_named({name: {key_of(name)} for name in names})


def pooled_columns(table: Table, used: Collection[int], labels: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """The unused columns of words that tell apart rows of one subject and condition, each with its levels.

    A remark or a date is no such column: it leaves cells empty, or has words that only one subject has.
    """
    found = {}
    for column, name in enumerate(table.names):
        if not name or column in used or any(is_number(c) or is_missing(c) for c in table.first_cells(column)):
            continue
        cells = [clean_label(cell) for cell in table.texts(column)]
        subjects, conditions = (labels.get(role, [""] * len(cells)) for role in ("subject", "condition"))
        of_level = defaultdict(set)
        for cell, subject in zip(cells, subjects, strict=True):
            of_level[cell].add(subject)
        shared = min(map(len, of_level.values()), default=0) >= min(len(set(subjects)), 2) and len(of_level) < len(
            cells
        )
        units = list(zip(subjects, conditions, strict=True))
        if shared and len(set(zip(units, cells, strict=True))) > len(set(units)):
            found[table.stems[column]] = list(of_level)
    return found


def refuse_pooling(
    table: Table, pooled: Mapping[str, list[str]], design: Mapping[str, Any], has_condition: bool
) -> None:
    """Whoever lists the factors has chosen, and gets a note."""
    for name, levels in pooled.items():
        if design["factors"]:
            table.note(f"{name} is not among design.factors, so {listed(levels, 4)} are taken as trials.")
            continue
        factors = f"condition, {name}" if has_condition else name
        raise table.fault(
            f'the column "{name}" ({listed(levels, 4)}) is not used, so these would be taken as trials of one thing. '
            f"To compare them, set {table.option('design')} to {{factors: [{factors}]}}. To analyse each alone, save "
            "it in a file of its own. To pool them, list only the other factors there, or remove the column."
        )
