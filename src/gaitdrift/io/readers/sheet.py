"""A sample sheet: a row for each file, with its labels and facts."""

import math
import unicodedata
from pathlib import Path
from typing import Any

from gaitdrift.io.blocks import NOT_GIVEN
from gaitdrift.io.formats.cells import CellError, is_clock, is_missing, is_number, to_numbers, to_seconds
from gaitdrift.io.formats.grid import GridTable
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.columns import SPEED
from gaitdrift.io.readers.factors import further_columns
from gaitdrift.io.readers.facts import GROUP, NUMBERS, design_cells, numbers_of, open_facts, unused_columns
from gaitdrift.io.readers.labels import clean_label, label_columns, row_labels
from gaitdrift.io.readers.names import TIME_S
from gaitdrift.io.readers.pattern import with_condition
from gaitdrift.io.readers.session import periods_in, start_column, starts_in
from gaitdrift.options.cohort import DesignOptions
from gaitdrift.options.events import Edge
from gaitdrift.options.settings import Settings

_FILE = {"file", "files", "filename", "path", "filepath", "datei"}
_TEXTS = {"plate": {"plate", "belt"}, "table": {"table", "worksheet", "variable"}}
_BLOCK_EDGES = {"start": {"blockstart", "from"}, "end": {"blockend", "to", "until"}}
_BARE_EDGES = {"start": {"start", "starttime", "begin", "onset"}, "end": {"end", "endtime", "stop", "offset"}}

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


def _add_order(table: Table, facts: Facts, subjects: list[str], taken: set[int]) -> set[int]:
    """Add `period` and `start_s`, and give their columns."""
    used = set()
    for column in table.named({"period"})[:1]:
        if periods := periods_in(table, column):
            facts["period"] = periods
            used.add(column)
    if (start := start_column(table)) is not None and start not in taken:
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


def _edges_in(table: Table, column: int) -> list[Edge]:
    """A column of the starts or ends of blocks: seconds, times such as 5:30, or the names of markers."""
    if (unit := table.unit(column) or "s") not in TIME_S:
        raise table.fault(f"{table.title(column)} is in {unit}. Give it in s, or as minutes and seconds, as in 5:30.")
    cells = [clean_label(cell) for cell in table.texts(column)]
    edges: list[Edge] = [None if is_missing(cell) else cell for cell in cells]
    numbers = [row for row, cell in enumerate(cells) if edges[row] and is_number(cell)]
    clocks = [row for row, cell in enumerate(cells) if is_clock(cell)]
    try:
        marks = table.marks if isinstance(table, GridTable) else set()
        times_s = [*to_numbers([cells[row] for row in numbers], marks, table.hints.decimal_mark) * TIME_S[unit]]
        times_s += [*to_seconds([cells[row] for row in clocks])] if clocks else []
    except CellError as error:
        raise table.fault(f"in {table.title(column)}, {error}.") from None
    for row, time_s in zip([*numbers, *clocks], times_s, strict=True):
        if not 0 <= time_s < math.inf:
            raise table.fault(f"{cells[row]} cannot be a block's start or end. Count from the file's beginning.", row)
        edges[row] = float(time_s)
    return edges


def _add_blocks(table: Table, facts: Facts, files: list[str], options: Settings) -> set[int]:
    """Add the blocks of a sheet that has a row for each, or a column for each edge that `blocks` names."""
    named = {edge for edges in options.blocks.values() for edge in edges if isinstance(edge, str)}
    columns = {edge: table.find(edge, "blocks") for edge in named if not edge.isdecimal() and table.has(edge)}
    if columns:
        cells = {edge: _edges_in(table, column) for edge, column in columns.items()}
        facts["block_edges"] = [
            {edge: NOT_GIVEN if own[row] is None else own[row] for edge, own in cells.items()}
            for row in range(len(files))
        ]
        return set(columns.values())
    name, edges = table.named({"block"})[:1], table.first_named(_BLOCK_EDGES)
    recordings = list(zip(files, facts.get("table", files), strict=True))
    if len(edges) < 2 and (name or len(set(recordings)) < len(files)):
        # Otherwise start_s is the start of a whole file in its session.
        edges = table.first_named(_BARE_EDGES)
    if len(edges) < 2:
        return set()
    names = row_labels(table, {"block": name[0]}).get("block") if name else None
    if not names and "condition" not in facts:
        raise table.fault('it gives starts and ends of blocks, but no names. Add a column "block" or "condition".')
    both = zip(_edges_in(table, edges["start"]), _edges_in(table, edges["end"]), strict=True)
    facts["block"] = [{"name": names[row] if names else "", "edges": list(own)} for row, own in enumerate(both)]
    return {*name, *edges.values()}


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
    used |= _add_blocks(table, facts, files, options)
    used |= _add_order(table, facts, facts.get("subject", [""] * len(files)), used)
    if "block" in facts and "period" in facts:  # within a file, the blocks' times give their order
        own = list(zip(files, facts["period"], strict=True))
        facts["period"] = [min((at for each, at in own if each == file and at), default=None) for file in files]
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
