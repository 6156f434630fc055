"""The report's sections on change within the blocks, and on variability and asymmetry."""

import numpy as np
import pandas as pd

from gaitdrift.cohort.subjects import Cohort
from gaitdrift.courses.changes import Changes
from gaitdrift.courses.epochs import FIRST, WITHIN
from gaitdrift.courses.strides import with_derivations
from gaitdrift.cycles.derived import ASYMMETRY, CV, SD, SYMMETRY_INDEX
from gaitdrift.io.tables import for_the_report
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import listed
from gaitdrift.report.labels import Labels, symbol
from gaitdrift.report.section import Section, cell_text
from gaitdrift.report.words import capitalised, some

_LATE = 10  # cycles; a first epoch that begins after these has missed the start of its block


def _with_interval(table: pd.DataFrame, value: str, low: str, high: str) -> list[str]:
    """As in "45 (25 to 86)"."""
    return [
        f"{cell_text(own)} ({cell_text(start)} to {'no end' if np.isinf(end) else cell_text(end)})"
        if own == own
        else ""
        for own, start, end in table[[value, low, high]].to_numpy(float)
    ]


def _without_empty_columns(columns: dict[str, object]) -> pd.DataFrame:
    table = pd.DataFrame(columns)
    return table.loc[:, (table.map(cell_text) != "").any()]


def _fits_table(changes: Changes, measures: list[str]) -> pd.DataFrame:
    fits = pd.concat([changes.fits[changes.fits.measure == name] for name in measures])
    return _without_empty_columns(
        {
            "measure": fits.measure.map(changes.labels.with_units),
            "block": fits.condition.map(changes.labels.level),
            "group": fits.group,
            "subject": fits.subject,
            "shape": fits["shape"],
            "start": _with_interval(fits, "start", "start_low", "start_high"),
            "plateau": _with_interval(fits, "plateau", "plateau_low", "plateau_high"),
            "time constant (cycles)": _with_interval(fits, "tau_cycles", "tau_low", "tau_high"),
            "time constant (s)": _with_interval(fits, "tau_s", "tau_low_s", "tau_high_s"),
            "note": fits.note,
        }
    )


def _contrasts_table(changes: Changes, tests: pd.DataFrame) -> pd.DataFrame:
    level = changes.labels.level
    return _without_empty_columns(
        {
            "measure": tests.measure.map(changes.labels.with_units),
            "epoch": [f"{row.epoch} of {level(row.condition)}" for row in tests.itertuples()],
            "less": [f"{row.against_epoch} of {level(row.against_condition)}" for row in tests.itertuples()],
            "difference": _with_interval(tests, "difference", "ci_low", "ci_high"),
            "adjusted p": ["< 0.001" if p < 0.001 else f"{p:.3f}" for p in tests.p_adjusted],
            "subjects": tests.n_subjects,
        }
    )


def _cautions(changes: Changes, cohort: Cohort) -> list[str]:
    epochs, found = changes.tables["epochs"], []
    own = epochs[epochs.measure.isin(changes.leading[:1])]
    if len(late := own[(own.epoch == FIRST) & (own.from_cycle > _LATE)]):
        whose = listed([f"{row.subject}/{row.condition}" for row in late.itertuples()])
        found.append(
            f"The first epoch of {whose} begins after cycle {_LATE}, because the cycles before it were rejected."
        )
    if changes.settings.baseline and (lacking := sorted(set(cohort.units["subject"]) - set(epochs.subject))):
        found.append(f"There is no baseline for {listed(lacking)}, so no epochs or time courses either.")
    return found


def courses_section(changes: Changes, cohort: Cohort, *, leads: bool) -> Section:
    """Where it `leads`, the figure opens the dataset's part of the report."""
    section = Section("Change within each block" if leads else "Time courses", rank=1 if leads else None)
    if not changes.leading:
        return section
    level, sizes = f"{100 * (1 - changes.settings.alpha):g} %", changes.settings.epochs
    if leads:
        section.lead_figure, section.cautions = "time_course", _cautions(changes, cohort)
    if len(changes.fits):
        whose = "come from resampling the subjects" if changes.across_subjects else "allow for correlated cycles"
        scale = " Start and plateau are changes from the end of the baseline." if changes.settings.baseline else ""
        caption = (
            f"The simplest time course that fits, with {level} confidence intervals that {whose}. The time constant "
            f"is always that of a single exponential.{scale} `time_courses.csv` has every measure and every subject."
        )
        section.table(_fits_table(changes, changes.leading), caption, folded=True)
    tests = changes.mean_tests[changes.mean_tests.measure.isin(changes.leading)]
    for kind, own in tests.groupby("kind", sort=False):
        epochs = f" The epochs are the first {sizes.first} and the last {sizes.last} cycles of each foot."
        caption = f"Differences {kind}, with {level} confidence intervals." + epochs * (kind == WITHIN)
        section.table(_contrasts_table(changes, own), caption, folded=True)
    return section


def variability_section(variability: pd.DataFrame, tests: pd.DataFrame, cohort: Cohort, settings: Settings) -> Section:
    section = Section("Variability and asymmetry")
    if variability.empty:
        return section
    labels = Labels.of(settings, with_derivations(cohort, [ASYMMETRY, SYMMETRY_INDEX, SD, CV], settings.labels))
    tests = for_the_report(tests).query("contrast == '' and variant == 'none'")
    found = tests[tests.significant.isin([True])]
    for effect, own in found.groupby("effect", sort=False):
        names = capitalised(some([labels.measure(name) for name in own.sort_values("p").measure]))
        section.findings.append(f"{names} {'differ' if len(own) > 1 else 'differs'} by {labels.effect(str(effect))}.")
    section.text(
        "A measure's SD and its coefficient of variation (CV) are taken about each foot's own time course, so that "
        "drift does not count as variability. Asymmetry is the right foot's value less the left's. These measures are "
        "tested in `derived_tests.csv`, and corrected among themselves. To have one of them lead the answers, name it "
        "in `design.primary`, as in `stride_time_s_cv`."
    )
    means = (
        variability.groupby(["measure", "units", "condition"], sort=False)[["mean", "sd", "cv"]].mean().reset_index()
    )
    shown = {
        "measure": means.measure.map(labels.heading),
        "condition": means.condition.map(labels.level),
        "unit": means.units.map(symbol),
        "mean": means["mean"],
        "SD": means.sd,
        "CV (%)": means.cv,
    }
    section.table(_without_empty_columns(shown), "The mean over the subjects of each one's SD and CV.", folded=True)
    return section
