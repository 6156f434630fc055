"""A sample sheet: a row for each file, with its labels and facts."""

import unicodedata
from pathlib import Path
from typing import Any

from gaitdrift.io.formats.cells import is_missing
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.columns import SPEED
from gaitdrift.io.readers.factors import further_columns
from gaitdrift.io.readers.facts import GROUP, NUMBERS, design_cells, numbers_of, open_facts, unused_columns
from gaitdrift.io.readers.labels import clean_label, label_columns, row_labels
from gaitdrift.io.readers.pattern import with_condition
from gaitdrift.io.readers.session import periods_in, start_column, starts_in
from gaitdrift.options.cohort import DesignOptions
from gaitdrift.options.settings import Settings

_FILE = {"file", "files", "filename", "path", "filepath", "datei"}
_TEXTS = {"plate": {"plate", "belt"}, "table": {"table", "worksheet", "variable"}}

Facts = dict[str, list[Any]]  # for each fact, its value in each row


def _add_numbers(table: Table, facts: Facts) -> set[int]:
    """Add the speed, the mass and the rate. A speed in words (slow, fast) is the condition, if there is no other."""
    speed = table.named(SPEED)[:1]
    in_words = bool(speed) and all(cell[:1].isalpha() and not is_missing(cell) for cell in table.texts(speed[0]))
    if in_words:
        facts.setdefault("condition", [clean_label(cell) for cell in table.texts(speed[0])])
    numeric = [fact for fact in NUMBERS if fact != "speed_m_s" or not in_words]
    facts |= {fact: values for fact in numeric if (values := numbers_of(table, fact))}
    return set(table.first_named({fact: NUMBERS[fact][0] for fact in NUMBERS}).values())


def _add_order(table: Table, facts: Facts, subjects: list[str]) -> set[int]:
    """Add `period` and `start_s`, and give their columns."""
    used = set()
    for column in table.named({"period"})[:1]:
        if periods := periods_in(table, column):
            facts["period"] = periods
            used.add(column)
    if (start := start_column(table)) is not None:
        facts["start_s"] = starts_in(table, start, subjects)
        used.add(start)
    return used


def _add_design(table: Table, facts: Facts, used: set[int], design: DesignOptions, owners: list[str]) -> set[int]:
    """Add the further columns that the design names: its factors to the condition, and its covariates as traits."""
    known = [role for role in ("condition", "group") if role in facts]
    named = further_columns(table, "file", used, facts, design, known)
    factors = row_labels(table, {name: at for name, at in named.items() if name not in design.covariates}, owners)
    if factors:
        if "condition" in facts and facts["condition"] not in factors.values():
            factors = {"condition": facts["condition"]} | factors
        rows = [with_condition({}, dict(zip(factors, row, strict=True))) for row in zip(*factors.values(), strict=True)]
        facts |= {key: [row[key] for row in rows] for key in ("condition", "factors")}
    if traits := {name: design_cells(table, column, owners) for name, column in named.items() if name not in factors}:
        facts["traits"] = [dict(zip(traits, row, strict=True)) for row in zip(*traits.values(), strict=True)]
    return set(named.values())


def _located(folders: list[Path], cell: str) -> Path:
    """A file that is missing keeps its first spelling, and fails in its own job."""
    name = cell.replace("\\", "/")
    spellings = [folder / unicodedata.normalize(form, name) for folder in folders for form in ("NFC", "NFD")]
    return next((path for path in spellings if path.exists()), spellings[0])


def read_sheet(
    path: Path, study_folder: Path, options: Settings
) -> tuple[list[tuple[Path, dict[str, Any]]], list[str]]:
    """Each row's file with what the row says of it, and the unused columns.

    Paths start at the study file, or else at the sheet.
    """
    table = open_facts(path, options, _FILE)
    if not (named := table.named(_FILE)):
        raise table.fault(
            f'no column "file". {table.contents() * table.has_header} Give the column of files that name.'
        )
    files, labels, texts = table.texts(named[0]), label_columns(table, {}), table.first_named(_TEXTS)
    if "" in files:
        raise table.fault("no file. Fill it in on every row.", files.index(""))
    facts: Facts = dict(row_labels(table, labels))
    owners = facts.get("subject", files)
    facts |= {fact: [clean_label(cell) for cell in table.texts(column)] for fact, column in texts.items()}
    used = {named[0], *labels.values(), *texts.values()}
    for column in table.named(GROUP)[:1]:
        facts["group"] = design_cells(table, column, owners)
        used.add(column)
    used |= _add_order(table, facts, facts.get("subject", [""] * len(files)))
    numeric = _add_numbers(table, facts)
    # A speed beside the condition may be a factor of its own, which must not be pooled in silence.
    used |= numeric | _add_design(table, facts, used | (numeric - set(table.named(SPEED))), options.design, owners)
    if table.notes:
        facts["notes"] = [[f"{path.name}: {note}" for note in table.notes]] * len(files)
    rows = [
        (_located([study_folder, path.parent], file), {k: v[row] for k, v in facts.items() if v[row] not in ("", None)})
        for row, file in enumerate(files)
    ]
    return rows, unused_columns(table, used)
