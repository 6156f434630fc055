"""What the results of `compare` and of a run have in common: how they show themselves, and their figure."""

from abc import ABC, abstractmethod
from html import escape
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from gaitdrift.cohort.subjects import Cohort
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.tables import LABELS
from gaitdrift.options.settings import Settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_QUESTIONS = {"drift": "Does it drift?", "conclusion": "Does drift change the conclusion?"}


def as_read(table: pd.DataFrame) -> pd.DataFrame:
    """A table as it is read back from its CSV file, where empty text other than a label is NaN."""
    texts = [name for name in table if name not in LABELS and table[name].dtype.kind == "O"]
    table = table.assign(**{name: table[name].mask(table[name] == "", np.nan) for name in texts})
    empty = {name: float for name in texts if table[name].isna().all()}
    return table.astype(
        empty
        | {name: "boolean" for name in ("rejected", "significant", "equivalent", "drift_equivalent") if name in table}
    )


class Conclusions(ABC):
    """The tests across subjects of one dataset, and what they come to."""

    @abstractmethod
    def table(self, name: str) -> pd.DataFrame:
        """One of the tables, by the name of its file without `.csv`."""

    @abstractmethod
    def _basis(self) -> tuple[Cohort, Settings]: ...

    @property
    def tests(self) -> pd.DataFrame:
        """A row for each test across subjects, as in cohort_tests.csv."""
        return self.table("cohort_tests")

    @property
    def verdicts(self) -> pd.DataFrame:
        """For each measure and effect, whether the effect outlasts drift, as in verdicts.csv."""
        return self.table("verdicts")

    @property
    def answers(self) -> pd.DataFrame:
        """What differs, whether it drifts, and whether that changes the conclusion, as in answers.csv."""
        return self.table("answers")

    @property
    def descriptives(self) -> pd.DataFrame:
        """Each number's mean and SD over the subjects, in each cell of the design, as in descriptives.csv."""
        return self.table("descriptives")

    @property
    def reliability(self) -> pd.DataFrame:
        """Each number's ICC, SEM and minimal detectable change where trials are repeated, as in reliability.csv."""
        return self.table("reliability")

    @property
    def paper_table(self) -> pd.DataFrame:
        """The table for a paper, rounded and as text, as in paper_table.csv."""
        return self.table("paper_table").astype(object).fillna("")

    def _caveat(self) -> str:
        return next(iter(self.table("drift_sizes").get("data", [])), "")

    def plot(self, *measures: str) -> "Figure":
        """Draw each condition's mean with its confidence interval and, for a curve, where the conditions differ.

        Parameters
        ----------
        *measures
            The names of the measures, which get a panel each. Without any, those of the option
            ``figures.measures`` are drawn, or the primary ones, or else the one that the answers name first.

        Returns
        -------
        matplotlib.figure.Figure
            A notebook shows it, and its ``savefig`` writes it to a file.
        """
        from gaitdrift.report.style import marked
        from gaitdrift.verdicts.plots import paper_figure, shown_of

        cohort, settings = self._basis()
        for name in (name for name in measures if name not in cohort.measures):
            raise InputError(f'There is no measure "{name}". {did_you_mean(name, cohort.measures)}')
        tables = {name: self.table(name) for name in ("cohort_tests", "cohort_clusters", "verdicts", "drift_sizes")}
        shown = shown_of(cohort, settings, tables)
        named = measures or settings.figures.measures or settings.design.primary
        return marked(paper_figure(shown, named or shown.measures[:1]), self._caveat())

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        """The design with any notes on it, and each question with its answer."""
        cohort, settings = self._basis()
        design, caveat = cohort.design(settings.design), self._caveat()
        heading = " ".join([f"{design.in_words()}{f' ({caveat})' if caveat else ''}.", *design.notes, *cohort.notes])
        rows = self.answers.itertuples()
        return heading, [
            (_QUESTIONS.get(row.question, f"Is there an effect of {row.effect}?"), row.sentence) for row in rows
        ]

    def __repr__(self) -> str:
        heading, answers = self._summary()
        return "\n".join([heading, *(f"{question} {answer}" for question, answer in answers)])

    def _repr_html_(self) -> str:
        heading, answers = self._summary()
        said = "".join(f"<p><b>{escape(question)}</b> {escape(answer)}</p>" for question, answer in answers)
        verdicts = self.verdicts[["measure", "effect", "verdict"]].to_html(index=False, border=0)
        return f"<p>{escape(heading)}</p>{said}<details><summary>Each measure's verdict</summary>{verdicts}</details>"
