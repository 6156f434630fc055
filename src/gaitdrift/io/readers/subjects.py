"""The table that `subjects:` names: a row a subject, with any of mass, group and other traits."""

from pathlib import Path
from typing import Any

from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.formats.table import Hints
from gaitdrift.io.readers.factors import is_named
from gaitdrift.io.readers.labels import LABEL_WORDS, row_labels
from gaitdrift.io.readers.names import SUBJECT
from gaitdrift.io.readers.sheet import GROUP, MASS, numbers_of, trait_cells
from gaitdrift.options.settings import Settings


def read_subjects(path: Path, options: Settings) -> dict[str, dict[str, Any]]:
    """Each subject's facts: `mass_kg`, `group`, and as `traits` every other column."""
    table = read_table(path, Hints(encoding=options.encoding, header_words=LABEL_WORDS | {"id"}, is_sheet=True))
    if not (named := table.named(SUBJECT) or table.named({"id", "name"})):
        raise table.fault(f'no column "subject". {table.contents()} Name the column of subjects so.')
    subjects = row_labels(table, {"subject": named[0]}).get("subject", [])
    known = table.first_named({"group": GROUP, "mass_kg": MASS})
    facts: dict[str, list[Any]] = {"mass_kg": numbers_of(table, "mass_kg")} if "mass_kg" in known else {}
    if "group" in known:
        facts["group"] = trait_cells(table, known["group"])
    others = [column for column, name in enumerate(table.names) if name and column not in (named[0], *known.values())]
    asked, traits = [*options.design.factors, *options.design.covariates], {}
    for column in others:
        name = next((name for name in asked if is_named(table.names[column], name)), table.stems[column])
        traits[name] = trait_cells(table, column)
    found: dict[str, dict[str, Any]] = {}
    for row, subject in enumerate(subjects):
        if subject in found:
            raise table.fault(f'a second row of "{subject}". Give each subject one.', row)
        found[subject] = {name: cells[row] for name, cells in facts.items() if cells[row]}
        found[subject]["traits"] = {name: cells[row] for name, cells in traits.items() if cells[row]}
        found[subject]["notes"] = [f"{path.name}: {note}" for note in table.notes]
    return found
