"""The paper's table, as text. Its differences, intervals and p values are those of cohort_tests.csv."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gaitdrift.cohort.design import Design
from gaitdrift.cohort.hypotheses import MEAN, Hypothesis, hypotheses_of
from gaitdrift.cohort.order import PERIOD
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.io.tables import for_the_report
from gaitdrift.options.settings import Settings
from gaitdrift.paper.descriptives import descriptives, is_adjusted
from gaitdrift.phrases import in_a_list
from gaitdrift.report.labels import Labels
from gaitdrift.report.words import capitalised, decimals_for, fixed
from gaitdrift.verdicts.cells import cells_of
from gaitdrift.verdicts.judging import DEPENDS
from gaitdrift.verdicts.words import check_measures

MEASURE, COMPARISON, TEST, SIZE, P = "Measure", "Comparison", "Test", "Effect size", "Adjusted p"
DEPENDS_MARK = "†"
MOST_LEVELS = 4  # of a factor whose pairs are all shown; beyond that, only neighbouring levels are

Row = dict[str, str]


def mean_and_spread(mean: float, spread: float, decimals: int) -> str:
    """As in "0.271 (0.020)"."""
    return fixed(mean, decimals) + (f" ({fixed(spread, decimals)})" if np.isfinite(spread) else "")


def with_interval(value: float, low: float, high: float, decimals: int) -> str:
    """As in "0.24 (0.20 to 0.28)"."""
    interval = f" ({fixed(low, decimals)} to {fixed(high, decimals)})" if np.isfinite(low + high) else ""
    return fixed(value, decimals) + interval


def _p_text(p: float, alpha: float) -> str:
    """Rounding must not carry a p value across the significance level."""
    if p < 0.001:
        return "< 0.001"
    decimals = next((each for each in range(3, 7) if (round(p, each) < alpha) == (p < alpha)), 3)
    return fixed(p, decimals)


def _test_text(test: Any) -> str:
    """As in "F(1.4, 38.2) = 91.3". cohort_tests.csv keeps the size of t, and the difference has its sign."""
    df_effect, df_error = (f"{round(each, 1):g}" for each in (test.df_effect, test.df_error))
    value = -test.statistic_max if test.statistic == "t" and test.difference < 0 else test.statistic_max
    dfs = df_error if test.statistic == "t" else f"{df_effect}, {df_error}"
    return f"{test.statistic}({dfs}) = {fixed(value, 2 if abs(value) < 100 else 1)}"


@dataclass(frozen=True)
class PaperTable:
    """`tables` has descriptives, cohort_tests, cohort_clusters and verdicts."""

    cohort: Cohort
    design: Design
    settings: Settings
    tables: Mapping[str, pd.DataFrame]

    @classmethod
    def of(cls, cohort: Cohort, settings: Settings, tables: Mapping[str, pd.DataFrame]) -> "PaperTable":
        """Describe the cohort, beside the `tables` of its tests."""
        design = cohort.design(settings.design)
        means = descriptives(cohort, design, equal_spread=settings.design.equal_spread)
        return cls(cohort, design, settings, {**tables, "descriptives": means})

    @cached_property
    def labels(self) -> Labels:
        return Labels.of(self.settings, self.cohort.measures)

    @cached_property
    def measures(self) -> list[str]:
        """A curve has no mean to list, so it is shown only if it is primary or asked for."""
        chosen = self.settings.paper_table.measures
        check_measures("paper_table.measures", chosen, self.cohort.measures)
        numbers = [name for name, levels in self.cohort.measures.items() if levels.nodes == 1]
        return chosen or list(dict.fromkeys([*self.settings.design.primary, *numbers]))

    @cached_property
    def tests(self) -> pd.DataFrame:
        """On all cycles, as recorded."""
        tests = for_the_report(self.tables["cohort_tests"])
        return tests[(tests.variant == "none") & (tests.effect != MEAN) & tests.p.notna()]

    @cached_property
    def _hypotheses(self) -> dict[tuple[str, str], Hypothesis]:
        return {(each.effect, each.contrast): each for each in hypotheses_of(self.design)}

    @cached_property
    def _depending(self) -> set[tuple[str, str]]:
        verdicts = self.tables["verdicts"][self.tables["verdicts"].verdict == DEPENDS]
        return set(zip(verdicts.measure, verdicts.effect, strict=True))

    @cached_property
    def _usual_counts(self) -> list[int]:
        """The most subjects that any measure has in each cell."""
        counts = self.tables["descriptives"].n_subjects.to_numpy(int).reshape(-1, len(cells_of(self.design)))
        return counts.max(axis=0, initial=0).tolist()

    @property
    def difference_heading(self) -> str:
        return f"Difference ({100 * (1 - self.settings.alpha):g} % CI)"

    def _means(self, measure: str) -> pd.DataFrame:
        return self.tables["descriptives"][self.tables["descriptives"].measure == measure]

    def decimals(self, measure: str) -> int:
        """Enough for three digits of the means, and two of the SDs."""
        means = self._means(measure)
        if means.empty:
            return decimals_for(np.nanmax(np.abs(self.cohort.measures[measure].variants["none"])), 3)
        size, sd = means[["mean", "sd"]].abs().max().max(), max(means.sd.min(), means.sd.max() / 2)
        return max(decimals_for(size, 3), decimals_for(sd, 2) if sd > 1e-4 * size else 0)

    def _mean_rows(self, measure: str) -> list[Row]:
        plain, adjusted, decimals = {MEASURE: self.labels.with_units(measure)}, {}, self.decimals(measure)
        cells = zip(cells_of(self.design), self._usual_counts, self._means(measure).to_dict("records"), strict=False)
        for cell, usual, own in (each for each in cells if each[1]):
            heading = f"{capitalised(cell.label(self.labels))} (n = {usual})"
            fewer = f", n = {own['n_subjects']}" if 0 < own["n_subjects"] < usual else ""
            plain[heading] = mean_and_spread(own["mean"], own["sd"], decimals) + fewer
            if is_adjusted(self.design):
                adjusted[heading] = mean_and_spread(own["adjusted_mean"], own["adjusted_se"], decimals)
        return [plain, {MEASURE: "adjusted mean (SE)"} | adjusted] if any(adjusted.values()) else [plain]

    def _is_shown(self, test: Any, significant: set[str]) -> bool:
        """Every overall test, a factor's pairs of levels, and what explains an interaction that is significant."""
        if not test.contrast or (hypothesis := self._hypotheses.get((test.effect, test.contrast))) is None:
            return not test.contrast
        if hypothesis.is_simple:
            return test.effect in significant and self._is_near(hypothesis)
        return ":" not in test.effect and self._is_near(hypothesis)

    def _is_near(self, hypothesis: Hypothesis) -> bool:
        many = [each.levels for each in self.design.factors if len(each.levels) > MOST_LEVELS]
        far = {f"{b} - {a}" for levels in many for at, a in enumerate(levels) for b in levels[at + 2 :]}
        return hypothesis.contrast not in far and hypothesis.contrast.rpartition(" at ")[0] not in far

    def _comparison(self, test: Any, is_one_number: bool) -> str:
        hypothesis = self._hypotheses.get((test.effect, test.contrast))
        effect = capitalised(" × ".join(map(self.labels.factor, test.effect.split(":"))))
        compared = self.labels.contrast(test.compared, test.effect) if is_one_number else ""
        if hypothesis and hypothesis.covariate and is_one_number:
            return f"{effect}: {compared}, per unit" if compared else f"{effect}, per unit"
        if test.contrast or (compared and self.tests.effect.nunique() == 1):
            return compared
        return f"{effect}: {compared}" if compared else f"{effect}, overall"

    def _difference(self, found: Any, decimals: int) -> Row:
        decimals = max(decimals, decimals_for((found.ci_high - found.ci_low) / 2, 1))
        difference = with_interval(found.difference, found.ci_low, found.ci_high, decimals)
        return {self.difference_heading: difference, SIZE: fixed(found.effect_size, 2)}

    def _region_rows(self, test: Any, decimals: int) -> Iterator[Row]:
        """Where a curve differs, with the largest difference in each region."""
        regions = for_the_report(self.tables["cohort_clusters"])
        own = (regions.measure == test.measure) & (regions.effect == test.effect) & (regions.contrast == "")
        for each in regions[own & (regions.variant == "none") & regions.significant.astype(bool)].itertuples():
            row = {COMPARISON: f"{each.start_percent:.0f} to {each.end_percent:.0f} % of {self.cohort.cycle_name}"}
            if np.isfinite(each.difference):
                row[COMPARISON] += f": {self.labels.contrast(each.compared, test.effect)} at {each.at_percent:.0f} %"
                row |= self._difference(each, decimals)
            yield row

    def _test_rows(self, measure: str) -> Iterator[Row]:
        tests, decimals = self.tests[self.tests.measure == measure], self.decimals(measure)
        is_curve = self.cohort.measures[measure].nodes > 1
        significant = set(tests.effect[(tests.contrast == "") & tests.significant.astype(bool)])
        has_pairs = {each.effect for each in self._hypotheses.values() if each.contrast and not each.is_simple}
        has_pairs |= set(tests.effect[(tests.effect == PERIOD) & (tests.contrast != "")])
        for test in tests.itertuples():
            if not self._is_shown(test, significant) or (is_curve and test.contrast):
                continue
            # The overall test of several levels repeats its largest pair, which has a row of its own.
            is_one_number = np.isfinite(test.difference) and bool(test.contrast or test.effect not in has_pairs)
            mark = f" {DEPENDS_MARK}" if (measure, test.effect) in self._depending else ""
            row = {
                COMPARISON: self._comparison(test, is_one_number),
                P: _p_text(test.p_adjusted, self.settings.alpha) + mark,
            }
            row[TEST] = f"largest {_test_text(test).replace('t(', '|t|(')}" if is_curve else _test_text(test)
            yield row | (self._difference(test, decimals) if is_one_number else {})
            yield from self._region_rows(test, decimals) if is_curve else ()

    @cached_property
    def blocks(self) -> dict[str, tuple[list[Row], list[Row]]]:
        """For each measure, the rows of its means and those of its tests."""
        return {name: (self._mean_rows(name), list(self._test_rows(name))) for name in self.measures}

    @cached_property
    def mean_columns(self) -> list[str]:
        return list(dict.fromkeys(key for means, _ in self.blocks.values() for key in means[0] if key != MEASURE))

    @cached_property
    def test_columns(self) -> list[str]:
        used = {key for _, tests in self.blocks.values() for row in tests for key in row}
        return [name for name in (COMPARISON, self.difference_heading, SIZE, TEST, P) if name in used]

    def frame(self, measures: Sequence[str] | None = None, *, means: bool = True, tests: bool = True) -> pd.DataFrame:
        """A measure's means stand in its first row, and its comparisons run down beside them."""
        rows: list[Row] = []
        for name in self.measures if measures is None else measures:
            left, right = self.blocks[name]
            left, right = left if means else [{MEASURE: left[0][MEASURE]}], right if tests else []
            count = max(len(left), len(right))
            padded = ([*side, *[{}] * (count - len(side))] for side in (left, right))
            rows += [one | other for one, other in zip(*padded, strict=True)]
        columns = [MEASURE, *(self.mean_columns if means else ()), *(self.test_columns if tests else ())]
        return pd.DataFrame(rows, columns=columns).astype(object).fillna("")

    @property
    def adjusted_for(self) -> str:
        return in_a_list([*map(self.labels.factor, self.design.covariates), *["period"] * self.design.has_periods])
