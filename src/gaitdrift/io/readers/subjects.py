"""The table that `subjects:` names: a row a subject, with any of mass, group and other traits."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from gaitdrift.io.readers.factors import is_named
from gaitdrift.io.readers.facts import GROUP, MASS, design_cells, numbers_of, open_facts, unused_columns
from gaitdrift.io.readers.labels import clean_label, row_labels
from gaitdrift.io.readers.names import SUBJECT
from gaitdrift.options.settings import Settings


def read_subjects(path: Path, options: Settings) -> tuple[dict[str, dict[str, Any]], list[str]]:
    """Each subject's facts (`mass_kg`, `group`, and as `traits` every other column), and the unused columns.

    A subject may have several rows, as in a table with a row a file, if they agree in all that is used.
    """
    table = open_facts(path, options, {"id", "name", *GROUP, *MASS})  # or else a row with "patient" is the header
    if not (named := table.named(SUBJECT) or table.named({"id", "name"})):
        raise table.fault(f'no column "subject". {table.contents()} Give the column of subjects that name.')
    subjects = row_labels(table, {"subject": named[0]}).get("subject", [])
    if not subjects:
        raise table.fault(f"{table.title(named[0])} is empty. Write each subject's name in it.")
    known = table.first_named({"group": GROUP, "mass_kg": MASS})
    facts: dict[str, list[Any]] = {"mass_kg": numbers_of(table, "mass_kg")} if "mass_kg" in known else {}
    if "group" in known:
        facts["group"] = design_cells(table, known["group"], subjects)
    used, traits = {named[0], *known.values()}, {}
    asked = [*options.design.factors, *options.design.covariates]
    for column in [column for column, name in enumerate(table.names) if name and column not in used]:
        if name := next((name for name in asked if is_named(table.names[column], name)), ""):
            traits[name] = design_cells(table, column, subjects)
            used.add(column)
        else:  # kept so that a misspelt name in `design` can be answered with the right one
            traits.setdefault(table.stems[column], [clean_label(cell) for cell in table.texts(column)])
    rows_of = defaultdict(list)
    for row, subject in enumerate(subjects):
        rows_of[subject].append(row)

    def agreed(subject: str, columns: Mapping[str, list[Any]], needed: Collection[str]) -> dict[str, Any]:
        values = {}
        for name, cells in columns.items():
            filled = [row for row in rows_of[subject] if cells[row]]
            other = next((row for row in filled if cells[row] != cells[filled[0]]), None)
            if other is not None and name in needed:
                cause = f'a second row of "{subject}" gives {name} as {cells[other]}, not {cells[filled[0]]}'
                raise table.fault(f"{cause}. Give each subject one value, or put that column in a `sheet`.", other)
            if filled and other is None:
                values[name] = cells[filled[0]]
        return values

    found: dict[str, dict[str, Any]] = {}
    for subject in rows_of:
        found[subject] = agreed(subject, facts, facts) | {"traits": agreed(subject, traits, asked)}
        found[subject]["notes"] = [f"{path.name}: {note}" for note in table.notes]
    return found, unused_columns(table, used)


def as_spelt_in(labels: Collection[str], known: Mapping[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """The subjects' facts, also under the recordings' labels where a spreadsheet has turned "001" into 1."""
    by_number = defaultdict(list)
    for label in (label for label in set(labels) if label.isdecimal()):
        by_number[str(int(label))].append(label)
    respelt = {own[0]: known[number] for number, own in by_number.items() if len(own) == 1 and number in known}
    return respelt | dict(known)
