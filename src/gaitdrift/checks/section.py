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
    """Adds each check to a section. A check with nothing to simulate says so."""

    section: Section
    scope: str  # such as " (simulated data)"
    alpha: float
    correlation: float

    def _labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(scenario=[named.scenario_label(name, self.correlation) for name in table.scenario])

    def _verdict_on_adjusted(self, rates: pd.Series) -> str:
        low, high = (self.alpha * factor for factor in named.HOLDS)
        plain = [rates[scenario, "adjusted"] for scenario in (named.NO_TREND, named.EQUAL_TRENDS)]
        word = "holds" if low <= min(plain) and max(plain) <= high else "exceeds" if max(plain) > high else "is below"
        own, unadjusted = (rates[named.OWN_CORRELATION, variant] for variant in ("adjusted", "none"))
        ending = ", so only the p values of the adjusted test can be trusted." if unadjusted > high else "."
        if own > high:
            ending = ", so the p values of these comparisons are too small."
        return (
            f"Adjusting for time{self.scope} {word} the nominal rate on independent cycles, with equal trends too "
            f"({_percent(plain[1])}); with this dataset's correlation between cycles it rejects in {_percent(own)}, "
            f"and the test without detrending in {_percent(unadjusted)}" + ending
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
        parts = [f"{_percent(row.rejection_rate)} with {VARIANTS[row.variant]}" for row in plain.itertuples()]
        self.section.findings += [
            f"False differences{self.scope}: where there is no trend and no difference, a comparison at alpha "
            f"{self.alpha:g} finds one in {in_a_list(parts)}.",
            self._verdict_on_adjusted(rates),
        ]
        self.section.text(
            "Each run compares two conditions of smooth Gaussian noise, with the cycle counts, timing and smoothness "
            f"of one of this dataset's comparisons (a trial of over {named.MOST_CYCLES} cycles is simulated at that "
            f"length, and a curve of over {named.MOST_NODES} points on that many). "
            f"A sound test rejects in {100 * self.alpha:g} % of runs, except where a difference is planted: "
            f"a bump of {named.DIFFERENCE_SD:g} SD at mid-cycle, on top of equal trends. Equal trends lift both "
            f'conditions by 0 to {2 * named.TREND_SD:g} SD over a trial, depending on the point of the cycle. "Cut '
            'strides" adds the slope that the trial-level line gets from the part strides at the ends of these '
            "recordings. Aerial-phase drift removal works on the raw signal, and is not simulated."
        )
        shortened = table.trend_fitted_on == named.COMPARED_CYCLES
        shown = self._labelled(table)
        shown.loc[shortened, "scenario"] += ", trend fitted on the compared cycles only"
        self.section.table(
            _cells(shown, "rejection_rate", ["scenario", "runs"], "variant"),
            "Runs in which the comparison is significant, in %, with 95 % intervals for the simulation's own error.",
        )

    def trend_tests(self, table: pd.DataFrame, trends: pd.DataFrame, prevalence: pd.DataFrame) -> None:
        if table.empty:
            return
        rates, found = table.set_index(["scenario", "level"]).rejection_rate, overall_prevalence(prevalence).loc["none"]
        correlations = trends[trends.variant == "none"].dropna(subset="serial_correlation")
        on_means = f"the test on cycle means finds a trend in {rate_text(found.loc['trial_means'])}"
        if correlations.empty:
            self.section.findings.append(
                f"Trend tests{self.scope}: no series has enough cycles to allow for serial correlation; {on_means}."
            )
        else:
            mean, sd = correlations.serial_correlation.mean(), correlations.serial_correlation_sd.median()
            error = (correlations.serial_correlation_se**2).sum() ** 0.5 / len(correlations)
            self.section.findings.append(
                f"False trends{self.scope}: at this dataset's correlation between one cycle and the next ({mean:.2f} ± "
                f"{error:.2f} SE; SD along the cycle {sd:.2f}), the cycle-level test finds a trend in "
                f"{_percent(rates[named.OWN_CORRELATION, 'cycle'])} of trendless series, and the test that allows for "
                f"it in {_percent(rates[named.OWN_CORRELATION, 'cycle_serial'])}; the latter finds one in "
                f"{rate_text(found.loc['cycle_serial'])} of this dataset's series."
            )
        self.section.text(
            "When each cycle resembles the last, a series wanders, and a test that takes cycles as independent "
            "mistakes the wandering for a trend. A drift that is not straight counts as such wandering. None of these "
            "simulated series has a trend."
        )
        self.section.table(
            _cells(self._labelled(table), "rejection_rate", ["scenario", "runs"], "level").rename(columns=TREND_TESTS),
            "Runs in which a trend test is significant, in %, with 95 % intervals.",
        )

    def power(self, table: pd.DataFrame, compared: int | None) -> None:
        if table.empty:
            return
        size = table.effect_size.min()
        cycles = compared or table.cycles.max()
        power = table[(table.effect_size == size) & (table.cycles == cycles)].set_index("signal").power
        self.section.findings.append(
            f"Power{self.scope}: with {cycles} cycles a condition, a true difference of {size:g} SD is found in "
            f"{100 * power[named.WHOLE_STANCE]:.0f} % of runs if it spans the whole cycle, and in "
            f"{100 * power[named.PULSE]:.0f} % if it is a bump {named.PULSE_FWHM_PERCENT:g} % of the cycle wide."
        )
        self.section.text(
            "Power is how often the comparison without detrending is significant anywhere, when the conditions truly "
            "differ. The effect size is the difference at its largest, in SDs between cycles. The noise is Gaussian, "
            f"independent between cycles, and has a smoothness (FWHM) of {table.fwhm_percent.iloc[0]:g} % of the cycle."
        )
        wide = _cells(table, "power", ["signal", "effect_size"], "cycles")
        self.section.table(
            wide.rename(columns={"effect_size": "effect size"} | {n: f"{n} cycles" for n in table.cycles}),
            f"Power in %, with 95 % intervals, from {table.runs.iloc[0]} runs.",
            folded=True,
        )


def checks_section(tables: Mapping[str, pd.DataFrame], caveat: str, settings: Settings) -> Section:
    """From the tables null_rates, trend_null_rates, power, trends and prevalence."""
    section = Section("Is the finding real?")
    writer = _Writer(section, scope(caveat), settings.alpha, settings.force_checks.serial_correlation)
    if any(len(tables[name]) for name in ("null_rates", "trend_null_rates", "power")):
        section.figure(
            f"{settings.kind}_checks",
            "Error rates and power in simulated noise that is laid out like this dataset. The grey band is where a "
            "test holds its rate; bars and shading are 95 % intervals.",
        )
    writer.comparisons(tables["null_rates"])
    writer.trend_tests(tables["trend_null_rates"], tables["trends"], tables["prevalence"])
    writer.power(tables["power"], settings.compare.cycles)
    return section
