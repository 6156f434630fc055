"""What the report says about the error rates and the power of the tests on cycles."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from gaitdrift.checks import scenarios as named
from gaitdrift.cycles.labels import TREND_TESTS, VARIANTS
from gaitdrift.cycles.section import overall_prevalence, rate_text
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import in_a_list
from gaitdrift.report.section import Section
from gaitdrift.report.words import scope


def _percent(rate: float) -> str:
    return f"{100 * rate:.1f} %"


def _cells(table: pd.DataFrame, value: str, index: list[str], column: str) -> pd.DataFrame:
    rows = table[[value, "ci_low", "ci_high"]].itertuples(index=False)
    cells = table.assign(text=[f"{100 * rate:.1f} ({100 * low:.1f} to {100 * high:.1f})" for rate, low, high in rows])
    return cells.pivot_table("text", index, column, aggfunc="first", sort=False).fillna("").reset_index()


@dataclass
class _Writer:
    """Adds the sentences and the table of each simulation to one section of the report."""

    section: Section
    scope: str  # such as " (simulated data)"
    alpha: float
    correlation: float

    def _labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(scenario=[named.scenario_label(name, self.correlation) for name in table.scenario])

    def _verdict_on_adjusted(self, rates: pd.Series) -> str:
        low, high = (self.alpha * factor for factor in named.HOLDS)
        plain = [rates[scenario, "adjusted"] for scenario in (named.NO_TREND, named.EQUAL_TRENDS)]
        word = "about as often as" if low <= min(plain) and max(plain) <= high else "less often than"
        word = "more often than" if max(plain) > high else word
        own, unadjusted = (rates[named.OWN_CORRELATION, variant] for variant in ("adjusted", "none"))
        ending = " So only the p values of the adjusted test can be trusted." if unadjusted > high else ""
        if own > high:
            ending = " So the p values of these comparisons are too small."
        return (
            f"Adjusting for time{self.scope}: when cycles are independent, this test finds a false difference {word} "
            f"the nominal {100 * self.alpha:g} %. If both conditions drift alike, its rate is {_percent(plain[1])}. "
            f"When each cycle resembles the last as much as in this dataset, its rate is {_percent(own)}, and that of "
            f"the test without drift correction is {_percent(unadjusted)}.{ending}"
        )

    def comparisons(self, table: pd.DataFrame) -> None:
        if table.empty:
            self.section.text("No two conditions could be compared, so no comparison was simulated.")
            return
        as_run = table[table.trend_fitted_on != named.COMPARED_CYCLES]
        plain, rates = (
            as_run[as_run.scenario == named.NO_TREND],
            as_run.set_index(["scenario", "variant"]).rejection_rate,
        )
        parts = [f"{_percent(row.rejection_rate)} for {VARIANTS[row.variant]}" for row in plain.itertuples()]
        self.section.findings += [
            f"False differences{self.scope}: two conditions were simulated with no drift and no true difference. A "
            f"sound test would call {100 * self.alpha:g} % of such runs significant. Here the rate is "
            f"{in_a_list(parts)}.",
            self._verdict_on_adjusted(rates),
        ]
        self.section.text(
            "Each run compares two conditions of smooth random noise, with the number of cycles, the timing and the "
            f"smoothness of one of this dataset's comparisons (up to {named.MOST_CYCLES} cycles and "
            f"{named.MOST_NODES} points a curve). In the table, “equal trends” means that both conditions rise by 0 "
            f"to {2 * named.TREND_SD:g} SD over a trial. “Serial correlation” means that each cycle resembles the "
            "last; “own” is as much as in this dataset. “Cut strides” adds the false slope that incomplete strides at "
            "the ends of a recording give to a line through it. “Planted difference” adds a true difference of "
            f"{named.DIFFERENCE_SD:g} SD at mid-cycle to equal trends, so in that row alone a high rate is good."
        )
        shortened = table.trend_fitted_on == named.COMPARED_CYCLES
        shown = self._labelled(table)
        shown.loc[shortened, "scenario"] += ", trend fitted on the compared cycles only"
        self.section.table(
            _cells(shown, "rejection_rate", ["scenario", "runs"], "variant"),
            "The percentage of simulated runs in which the conditions differ significantly, with its 95 % CI. Each "
            "column is one way of correcting for drift.",
        )

    def trend_tests(self, table: pd.DataFrame, trends: pd.DataFrame, prevalence: pd.DataFrame) -> None:
        if table.empty:
            return
        rates, found = table.set_index(["scenario", "level"]).rejection_rate, overall_prevalence(prevalence).loc["none"]
        correlations = trends[trends.variant == "none"].dropna(subset="serial_correlation")

        if correlations.empty:
            self.section.findings.append(
                f"Trend tests{self.scope}: no series has enough cycles to allow for the correlation between one cycle "
                "and the next. A line through the cycles' means has a significant slope in "
                f"{rate_text(found.loc['trial_means'], 'series')}."
            )
        else:
            mean = correlations.serial_correlation.mean()
            error = (correlations.serial_correlation_se**2).sum() ** 0.5 / len(correlations)
            self.section.findings.append(
                f"False trends{self.scope}: in this dataset, one cycle correlates with the next at r = {mean:.2f} (SE "
                f"{error:.2f}). In simulated series with that correlation and no trend, the usual cycle-level test "
                f"finds a trend in {_percent(rates[named.OWN_CORRELATION, 'cycle'])}, and a test that allows for the "
                f"correlation in {_percent(rates[named.OWN_CORRELATION, 'cycle_serial'])}. In the dataset itself, the "
                f"second test finds a trend in {rate_text(found.loc['cycle_serial'], 'series')}."
            )
        self.section.text(
            "When each cycle resembles the last, a measure wanders slowly up and down even without a trend. A test "
            "that assumes independent cycles can mistake that for a trend. None of the simulated series below has a "
            "trend, so every significant result is a false one."
        )
        self.section.table(
            _cells(self._labelled(table), "rejection_rate", ["scenario", "runs"], "level").rename(columns=TREND_TESTS),
            "The percentage of simulated runs in which each test finds a trend, with its 95 % CI.",
        )

    def power(self, table: pd.DataFrame, compared: int | None) -> None:
        if table.empty:
            return
        size = table.effect_size.min()
        cycles = compared or table.cycles.max()
        power = table[(table.effect_size == size) & (table.cycles == cycles)].set_index("signal").power
        self.section.findings.append(
            f"Power{self.scope}: with {cycles} cycles in each condition, a true difference of {size:g} SD within one "
            f"subject is found in {100 * power[named.WHOLE_STANCE]:.0f} % of simulated runs if it spans the whole "
            f"cycle. It is found in {100 * power[named.PULSE]:.0f} % if it spans only about "
            f"{named.PULSE_FWHM_PERCENT:g} % of the cycle."
        )
        self.section.text(
            "Power is how often the comparison without drift correction is significant somewhere in the cycle, when "
            "the conditions truly differ. The effect size is the largest difference, divided by the SD between "
            "cycles. The simulated cycles are independent, and their noise has a smoothness (FWHM) of "
            f"{table.fwhm_percent.iloc[0]:g} % of the cycle."
        )
        wide = _cells(table, "power", ["signal", "effect_size"], "cycles")
        self.section.table(
            wide.rename(columns={"effect_size": "effect size"} | {n: f"{n} cycles" for n in table.cycles}),
            f"Power in %, with its 95 % CI, from {table.runs.iloc[0]} runs. A pulse is a difference around mid-cycle.",
            folded=True,
        )


def checks_section(tables: Mapping[str, pd.DataFrame], caveat: str, settings: Settings) -> Section:
    """From the tables null_rates, trend_null_rates, power, trends and prevalence."""
    section = Section("How often do the tests within a subject go wrong?")
    writer = _Writer(section, scope(caveat), settings.alpha, settings.force_checks.serial_correlation)
    if any(len(tables[name]) for name in ("null_rates", "trend_null_rates", "power")):
        section.figure(
            f"{settings.kind}_checks",
            "False positives and power in simulated data with the layout of this dataset. A sound test's rate of "
            "false positives lies in the grey band. Bars and shading are 95 % CIs.",
        )
    writer.comparisons(tables["null_rates"])
    writer.trend_tests(tables["trend_null_rates"], tables["trends"], tables["prevalence"])
    writer.power(tables["power"], settings.compare.cycles)
    return section
