"""A sample sheet: a row for each file, with its labels and facts."""

import unicodedata
from pathlib import Path
from typing import Any

import numpy as np

from gaitdrift.io.formats.cells import is_missing, is_number
from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.formats.table import Hints, Table
from gaitdrift.io.readers.columns import SPEED
from gaitdrift.io.readers.factors import further_columns
from gaitdrift.io.readers.labels import LABEL_WORDS, clean_label, label_columns, row_labels
from gaitdrift.io.readers.names import FASTEST_M_S, MASS_KG, SPEED_M_S, key_of
from gaitdrift.io.readers.pattern import with_condition
from gaitdrift.options.cohort import DesignOptions
from gaitdrift.options.settings import Settings

_FILE = {"file", "files", "filename", "path", "filepath", "datei"}
GROUP, MASS = {"group", "gruppe"}, {"mass", "masskg", "bodymass", "weight", "bodyweight"}
_TEXTS = {"group": GROUP, "plate": {"plate", "belt"}, "table": {"table", "worksheet", "variable"}}
_UNIT_IN_DOUBT = {"speed", "velocity", "weight", "bodyweight"}  # as often km/h or pounds
_NUMBERS = {
    "speed_m_s": (SPEED, SPEED_M_S, FASTEST_M_S),
    "mass_kg": (MASS, MASS_KG, 350),
    "sampling_rate_hz": ({"samplingratehz", "samplingrate", "samplerate", "rate", "fs"}, {"Hz": 1.0}, 10**6),
}


def numbers_of(table: Table, fact: str) -> list[float | None]:
    keys, sizes, most = _NUMBERS[fact]
    for column in table.named(keys)[:1]:
        unit = table.unit(column) or next(iter(sizes))
        if unit not in sizes:
            raise table.fault(f"{table.title(column)} is in {unit}. Give it in {' or '.join(sizes)}.")
        if not table.unit(column) and key_of(table.names[column]) in _UNIT_IN_DOUBT:
            table.note(f"{table.title(column)} has no unit, and was taken to be in {unit}.")
        values = table.numbers([column])[0] * sizes[unit]
        for row in np.flatnonzero((values <= 0) | (values > most)):
            raise table.fault(f"{values[row]:g} cannot be {fact}. Mend it, or put the unit in the header.", int(row))
        return [None if np.isnan(value) else float(value) for value in values]
    return []


def trait_cells(table: Table, column: int) -> list[str]:
    """Words as they are written, and numbers with a decimal point. What is missing is empty."""
    cells = ["" if is_missing(cell) else clean_label(cell) for cell in table.texts(column)]
    if all(is_number(cell) for cell in cells if cell):
        return [cell.replace(",", ".") for cell in cells]
    return cells


def _add_design(table: Table, facts: dict[str, list[Any]], used: set[int], design: DesignOptions) -> None:
    """Add the further columns that the design names: its factors to the condition, and its covariates as traits."""
    known = [role for role in ("condition", "group") if role in facts]
    named = further_columns(table, "file", used, facts, design, known)
    factors = row_labels(table, {name: column for name, column in named.items() if name not in design.covariates})
    if factors:
        if "condition" in facts and facts["condition"] not in factors.values():
            factors = {"condition": facts["condition"]} | factors
        rows = [with_condition({}, dict(zip(factors, row, strict=True))) for row in zip(*factors.values(), strict=True)]
        facts |= {key: [row[key] for row in rows] for key in ("condition", "factors")}
    if traits := {name: trait_cells(table, column) for name, column in named.items() if name not in factors}:
        facts["traits"] = [dict(zip(traits, row, strict=True)) for row in zip(*traits.values(), strict=True)]


def _located(folders: list[Path], cell: str) -> Path:
    """A file that is missing keeps its first spelling, and fails in its own job."""
    name = cell.replace("\\", "/")
    spellings = [folder / unicodedata.normalize(form, name) for folder in folders for form in ("NFC", "NFD")]
    return next((path for path in spellings if path.exists()), spellings[0])


def read_sheet(path: Path, study_folder: Path, options: Settings) -> list[tuple[Path, dict[str, Any]]]:
    """Each row's file, with what the row says of it. Paths start at the study file, or else at the sheet."""
    hints = Hints(encoding=options.encoding, header_words=LABEL_WORDS | _FILE, is_sheet=True)
    table = read_table(path, hints)
    if not (named := table.named(_FILE)):
        raise table.fault(f'no column "file". {table.contents() * table.has_header} Name the column of file names so.')
    files = table.texts(named[0])
    facts: dict[str, list[Any]] = dict(row_labels(table, label_columns(table, {})))
    for fact, column in table.first_named(_TEXTS).items():
        facts[fact] = [clean_label(cell) for cell in table.texts(column)]
    speed = table.named(SPEED)[:1]
    in_words = bool(speed) and all(cell[:1].isalpha() and not is_missing(cell) for cell in table.texts(speed[0]))
    if in_words:  # slow, fast
        facts.setdefault("condition", [clean_label(cell) for cell in table.texts(speed[0])])
    numeric = [fact for fact in _NUMBERS if fact != "speed_m_s" or not in_words]
    facts |= {fact: values for fact in numeric if (values := numbers_of(table, fact))}
    if "" in files:
        raise table.fault("no file. Fill it in on every row.", files.index(""))
    used = {named[0], *label_columns(table, {}).values(), *table.first_named(_TEXTS).values()}
    used |= {*table.named(MASS), *table.named(_NUMBERS["sampling_rate_hz"][0])}
    _add_design(table, facts, used, options.design)
    if table.notes:
        facts["notes"] = [[f"{path.name}: {note}" for note in table.notes]] * len(files)
    return [
        (_located([study_folder, path.parent], file), {k: v[row] for k, v in facts.items() if v[row] not in ("", None)})
        for row, file in enumerate(files)
    ]
