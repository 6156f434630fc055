"""What the report shows of the paper's tables."""

from collections.abc import Iterator

from gaitdrift.errors import did_you_mean
from gaitdrift.paper.document import Exhibit
from gaitdrift.paper.table import TEST, PaperTable
from gaitdrift.report.section import Section

_MOST_OPEN_CELLS = 60


def _unused_names(paper: PaperTable) -> Iterator[tuple[str, str]]:
    """A misspelt name would lose its label or colour in silence. It may be another dataset's, so it is no error."""
    units = paper.cohort.units.drop(columns="subject")
    levels = {name for factor in units for level in set(units[factor]) for name in (level, f"{factor}.{level}")}
    levels |= set(paper.cohort.conditions)
    known = {"labels": {*levels, *units, *paper.cohort.measures, "period"}}
    known["figures.colours"] = {*levels, *paper.settings.labels.values()}
    for option, names in known.items():
        for name in paper.settings.lookup(option):
            if name not in names and name.removeprefix("condition.") not in paper.settings.conditions:
                cause = f'`{option}` names "{name}", but this dataset has nothing of that name, so it has no effect.'
                yield "the study file", f"{cause} {did_you_mean(name, names)}".replace("`", "")


def paper_section(paper: PaperTable, shown: list[Exhibit]) -> Section:
    """The primary measures' rows are open if they are few. The whole tables fold away."""
    section = Section("The table for your paper", rank=1.5, exclusions=list(_unused_names(paper)))
    if not paper.measures:
        return section
    section.text(
        "`paper_table.html` opens in Word, or pastes into it from a browser. `paper_table.csv` has the same means and "
        "comparisons for a spreadsheet, and `descriptives.csv` has the means unrounded."
    )
    if primary := [name for name in paper.measures if name in paper.settings.design.primary]:
        first = paper.frame(primary).drop(columns=TEST, errors="ignore")
        if first.size <= _MOST_OPEN_CELLS:
            section.table(first, f"The primary {'measures' if primary[1:] else 'measure'}, as mean (SD) over subjects.")
    for each in shown:
        section.table(each.table, f"{each.title}.", folded=True, note=each.notes)
    return section
