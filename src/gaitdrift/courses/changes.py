"""The tables of a session as its answers and its figure read them: which changes there are, and which lead."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from gaitdrift.cohort.hypotheses import MEAN
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.courses.epochs import FIRST, LAST, WITHIN
from gaitdrift.courses.strides import Named, with_derivations
from gaitdrift.cycles.derived import ASYMMETRY
from gaitdrift.io.tables import for_the_report
from gaitdrift.options.settings import Settings
from gaitdrift.report.labels import Labels
from gaitdrift.stats.time_courses import FLAT

_FAMILIAR = ("stride_time_s", "double_support_s_asymmetry", "step_length_m_asymmetry")
_ALMOST_AS_CLEAR = 0.4  # a familiar measure leads if its change is this much of the clearest
_MOST_PRIMARY, _MOST_BLOCKS = 4, 2


def is_session(cohort: Cohort, settings: Settings) -> bool:
    """Whether change within the conditions is what the study is about."""
    return cohort.has_blocks or bool(settings.baseline)


@dataclass(frozen=True)
class Changes:
    tables: Mapping[str, pd.DataFrame]  # `OF_COURSES`
    measures: Mapping[str, Named]
    labels: Labels
    settings: Settings

    @classmethod
    def of(cls, tables: Mapping[str, pd.DataFrame], cohort: Cohort, settings: Settings) -> "Changes":
        measures = with_derivations(cohort, [ASYMMETRY], settings.labels)
        tables = {name: for_the_report(table) for name, table in tables.items()}
        return cls(tables, measures, Labels.of(settings, measures), settings)

    @cached_property
    def mean_tests(self) -> pd.DataFrame:
        """The contrasts of epochs, over all subjects."""
        tests = self.tables["epoch_tests"]
        return tests[(tests.effect == MEAN) & (tests.compared == "")]

    @property
    def across_subjects(self) -> bool:
        return not self.mean_tests.empty

    @cached_property
    def fits(self) -> pd.DataFrame:
        """The cohort's fits. With too few subjects for those, each subject's own."""
        fits = self.tables["time_courses"]
        return fits[(fits.subject == "") == self.across_subjects]

    @cached_property
    def within(self) -> pd.DataFrame:
        """A row for each measure and block: its `difference`, how `clear` that is, and whether it is `significant`."""
        if self.across_subjects:
            tests = self.mean_tests[self.mean_tests.kind == WITHIN]
            return tests.assign(clear=tests.effect_size.abs(), significant=tests.significant.astype(bool))
        fits = self.fits.assign(difference=self.fits.end - self.fits.start)
        clear = (fits.difference / (fits.start_high - fits.start_low)).abs()
        # Bonferroni's correction, since no table has one for single subjects.
        found = (fits["shape"] != FLAT) & (fits.p * len(fits) < self.settings.alpha)
        fits = fits.assign(clear=clear, significant=found).sort_values(["significant", "clear"], ascending=False)
        return fits.drop_duplicates(["measure", "condition"])

    @cached_property
    def changing(self) -> list[str]:
        """The measures that change within a block: the primary ones, then the familiar, then the clearest."""
        primary = self.settings.design.primary
        clear = self.within[self.within.significant].groupby("measure").clear.max().sort_values(ascending=False)
        familiar = [name for name in _FAMILIAR if clear.get(name, -1) >= _ALMOST_AS_CLEAR * clear.max()]
        return list(dict.fromkeys([*(name for name in primary if name in clear), *familiar, *clear.index]))

    @cached_property
    def leading(self) -> list[str]:
        """The primary measures. Without any, the first that changes, and the first asymmetry beside it."""
        followed = list(dict.fromkeys(self.tables["stride_means"].measure))
        if primary := [name for name in self.settings.design.primary if name in followed]:
            return sorted(primary, key=lambda name: name not in self.changing)[:_MOST_PRIMARY]
        ranked = self.changing or sorted(followed, key=lambda name: name not in _FAMILIAR)[:1]
        first_of_its_kind = {bool(self.measures[name].source): name for name in reversed(ranked)}
        return [name for name in ranked if name in first_of_its_kind.values()]

    @cached_property
    def told(self) -> list[Any]:
        """The rows of `within` that the answers speak of: the largest changes of the first two leading measures."""
        rows = []
        for measure in self.leading[:2]:
            own = self.within[(self.within.measure == measure) & self.within.significant]
            largest = own.difference.astype(float).abs().nlargest(_MOST_BLOCKS).index
            rows += own.loc[own.index.intersection(largest)].itertuples()
        return rows

    def epoch_means(self, row: Any) -> list[float]:
        """The first and the last epoch of a row of `within`, as recorded, over the subjects who have both."""
        epochs = self.tables["epochs"]
        own = epochs[(epochs.measure == row.measure) & (epochs.condition == row.condition)]
        own = own.assign(recorded=own["mean"] + own.baseline.astype(float).fillna(0))
        return own.pivot(index="subject", columns="epoch", values="recorded").dropna()[[FIRST, LAST]].mean().tolist()

    def fits_of(self, row: Any) -> list[Any]:
        """Each group's, or each subject's, for the measure and the block of a row."""
        return list(self.fits[(self.fits.measure == row.measure) & (self.fits.condition == row.condition)].itertuples())
