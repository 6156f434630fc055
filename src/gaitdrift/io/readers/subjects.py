"""The table that `subjects:` names: a row a subject, with any of mass, group and other traits."""

from pathlib import Path
from typing import Any

from gaitdrift.io.readers.factors import is_named
from gaitdrift.io.readers.facts import GROUP, MASS, design_cells, numbers_of, open_facts, unused_columns
from gaitdrift.io.readers.labels import clean_label, row_labels
from gaitdrift.io.readers.names import SUBJECT
from gaitdrift.options.settings import Settings


def read_subjects(path: Path, options: Settings) -> tuple[dict[str, dict[str, Any]], list[str]]:
    """Each subject's facts (`mass_kg`, `group`, and as `traits` every other column), and the unused columns."""
    table = open_facts(path, options, {"id"})
    if not (named := table.named(SUBJECT) or table.named({"id", "name"})):
        raise table.fault(f'no column "subject". {table.contents()} Name the column of subjects so.')
    subjects = row_labels(table, {"subject": named[0]}).get("subject", [])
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
    found: dict[str, dict[str, Any]] = {}
    for row, subject in enumerate(subjects):
        if subject in found:
            raise table.fault(f'a second row of "{subject}". Give each subject one.', row)
        found[subject] = {name: cells[row] for name, cells in facts.items() if cells[row]}
        found[subject]["traits"] = {name: cells[row] for name, cells in traits.items() if cells[row]}
        found[subject]["notes"] = [f"{path.name}: {note}" for note in table.notes]
    return found, unused_columns(table, used)
