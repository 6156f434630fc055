"""What the report says about a cohort's curves."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.phrases import regions_text
from gaitdrift.report.section import Section, recording_label
from gaitdrift.report.words import scope, tally
from gaitdrift.waveforms.cohort import PAIR, PAIRED, TESTED

CITATION = "Data Analysis Final Project Report (2024). Department of Sports Science, Justus Liebig University Giessen."
# Beyond these, a default that was chosen for knee angles at 250 Hz probably does not suit the data.
_MANY_OUTLIERS_PERCENT, _MUCH_SMOOTHING_PERCENT = 5.0, 10.0
_MANY_LEFT_OUT = 0.25
_NOT_ALIGNED = (
    "This curve was not aligned in time, because it is flat, or because its peak or that of the other curves lies at "
    "an end of the cycle."
)
_HEADINGS = {
    "df_effect": "df1",
    "df_error": "df2",
    "partial_eta_squared": "partial η²",
    "epsilon_gg": "ε",
    "p_gg": "p (GG)",
    "p_bonferroni": "p",
    "n_subjects": "n",
    "standard_error": "SE",
    "cohens_d": "d",
    "regions_percent": "regions (%)",
}


def _measure_first(table: pd.DataFrame) -> pd.DataFrame:
    """Move the column `measure` to the front, or drop it if there is only one measure."""
    several = ["measure"] if (table.measure != ONLY_MEASURE).any() else []
    return table[[*several, *table.columns.drop("measure")]]


def _named(measure: str) -> str:
    return "" if measure == ONLY_MEASURE else f", {measure}"


def add_table(section: Section, table: pd.DataFrame, caption: str) -> None:
    """Fit a table of tests to the page: short headings, one column for a pair, and notes below as footnotes."""
    notes = list(dict.fromkeys(filter(None, table.note)))
    table = table.assign(note=[str(notes.index(note) + 1) if note else "" for note in table.note])
    if PAIR[0] in table:
        table.insert(0, "pair", [f"{a} − {b}" if a else "all" for a, b in table[PAIR].to_numpy()])
    table = table.drop(columns=[*PAIR, *["note"] * (not notes)], errors="ignore")
    table = _measure_first(table[sorted(table, key=lambda name: name != "parameter")]).rename(columns=_HEADINGS)
    footnotes = "".join(f" Note {number}: {note}." for number, note in enumerate(notes, 1))
    section.table(table, caption + footnotes, folded=len(table) > 10)


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def cautions(curves: pd.DataFrame) -> list[str]:
    """Signs, in the table of curves, that the settings changed them more than cleaning should."""
    found = []
    if left_out := int((curves.reason != "").sum()):
        found.append(
            f"{left_out} of {len(curves)} curves were left out. The commonest reason was: {_commonest_reason(curves)}."
        )
    if (share := _outlier_percent(curves)) > _MANY_OUTLIERS_PERCENT:
        found.append(f"{share:.0f} % of the samples were marked as outliers: check the `outliers` settings.")
    changes = curves.smoothing_change_percent.dropna()
    if len(changes) and changes.median() > _MUCH_SMOOTHING_PERCENT:
        found.append(
            f"Smoothing changed the median curve by {changes.median():.0f} % of its SD: check that the `smoothing` "
            "settings suit these curves, or turn it off if they come smooth."
        )
    return found


def _commonest_reason(curves: pd.DataFrame) -> str:
    return curves.reason[curves.reason != ""].mode().iloc[0]


def _outlier_percent(curves: pd.DataFrame) -> float:
    return 100 * curves.n_outliers.sum() / max(curves.length.sum(), 1)


def anova_text(row: pd.Series, alpha: float) -> str:
    """A row of the ANOVA table as a sentence, without its capital and full stop."""
    name = f"the curves' {TESTED[row.parameter]}"
    if np.isnan(row.F):
        return f"{name} was {row.note}"
    verdict = "differs" if row.p_gg < alpha else "does not differ significantly"
    return (
        f"{name} {verdict} between conditions in {row.n_subjects} subjects: F({row.df_effect:.0f}, "
        f"{row.df_error:.0f}) = {row.F:.2f}, {p_text(row.p_gg)} (Greenhouse-Geisser, ε = {row.epsilon_gg:.2f}), "
        f"partial η² = {row.partial_eta_squared:.2f}" + f" ({row.note})" * bool(row.note)
    )


def _exclusions(curves: pd.DataFrame, counts: pd.DataFrame) -> Iterator[tuple[str, str]]:
    # A recording's notes count the cycles that cutting left out.
    for row in curves[(curves.reason != "") & ((curves.length > 0) | ("start_s" not in curves))].to_dict("records"):
        yield recording_label(row) + _named(row["measure"]), f"Curve left out: {row['reason']}."
    for row in curves[(curves.reason == "") & curves.shift_percent.isna()].to_dict("records"):
        yield recording_label(row), _NOT_ALIGNED
    for row in counts[~counts.usual].to_dict("records"):
        said = f"{row['n_used']} curves were used, where most recordings have {counts.n_used[counts.usual].max()}."
        label = recording_label(row) + _named(row["measure"])
        yield label, said if row["n_used"] else "No curve to analyse."


def _describe_curves(section: Section, curves: pd.DataFrame, counts: pd.DataFrame) -> None:
    shifts = curves.shift_percent.dropna().abs()
    moved = (
        f" Aligning the curves in time moved them by {shifts.mean():.1f} % of the cycle on average, and by "
        f"{shifts.max():.1f} % at most. That hides differences in timing, so the time of the maximum is tested as it "
        "was before aligning."
        if shifts.any()
        else ""
    )
    section.text(
        f"{section.analysed[0]} {curves.n_outliers.sum()} samples "
        f"({_outlier_percent(curves):.2f} %) were marked as outliers, and {curves.n_missing.sum()} were missing.{moved}"
    )
    section.figure(
        "waveform_stages", "The first two subjects' curves after each step of processing. Crosses mark outliers."
    )
    section.figure("waveform_means", "Mean ± SD by condition, and the extremes and steepest points of each mean curve.")
    if not counts.usual.all():
        wide = counts.pivot_table("n_used", ["measure", "subject"], "condition", aggfunc="sum", sort=False)
        caption = "The number of curves of each subject. Each subject counts once in the tests, whatever that number."
        wide = wide.rename(columns=lambda name: f"in {name}").reset_index()
        section.table(_measure_first(wide), caption, folded=True)


def comparison_section(
    tables: Mapping[str, pd.DataFrame], notes: Sequence[tuple[str, str]], caveat: str, alpha: float, empty: int = 0
) -> Section:
    """The section for the tables of `cohort.cohort_tables`."""
    section = Section("Curves, and how conditions differ", citations=[CITATION])
    anova, t_tests, curves = tables["anova"], tables["ttests"], tables["curves"]
    first = anova.iloc[0]
    for _, row in anova.drop_duplicates("measure").iterrows():
        section.findings.append(f"Waveforms{_named(row.measure)}{scope(caveat)}: {anova_text(row, alpha)}.")
    section.findings += [f"Caution{scope(caveat)}. {caution}" for caution in cautions(curves)]
    section.analysed.append(tally("curves", int((curves.reason == "").sum()), int((curves.reason != "").sum()), empty))
    few_left_out = (curves.reason != "").mean() < _MANY_LEFT_OUT
    section.cautions += cautions(curves.assign(reason="") if few_left_out else curves)
    section.headlines |= {"F of the mean": first.F, "partial eta squared of the mean": first.partial_eta_squared}
    section.headlines["outliers (% of samples)"] = _outlier_percent(curves)
    section.exclusions += [*notes, *_exclusions(curves, tables["trial_counts"])]
    _describe_curves(section, curves, tables["trial_counts"])

    caption = "Repeated-measures ANOVA of the subjects' means. ε and p (GG) are the Greenhouse-Geisser correction."
    add_table(section, anova.drop(columns=["epsilon_hf", "p_hf"]).replace({"parameter": TESTED}), caption)
    post_hoc = tables["posthoc"].query("parameter == 'mean'").drop(columns="parameter")
    if len(post_hoc):
        add_table(
            section, post_hoc, f"Differences in the mean, with Bonferroni-corrected p and {100 * (1 - alpha):g} % CI."
        )
        caption = (
            f"t-tests without correction for their number. Use “{PAIRED}” if the same subjects had both conditions, "
            "and “subject means, two-sample” if not."
        )
        add_table(section, t_tests, caption)
    by_condition = _measure_first(tables["parameters"].query("subject == ''").drop(columns="subject"))
    caption = "The extremes and slopes of the mean curves. Positions are in % of the cycle, and slopes are per %."
    section.table(by_condition.replace({"condition": {"": "all"}}), caption, folded=True)
    return section


def _why_the_published_differs(published: pd.Series, ours: pd.Series) -> str:
    where = f"a difference at {published.regions_percent} % of the cycle" if published.rejected else "no difference"
    said = f"The standard SPM ANOVA in the table below finds {where}."
    if ours.sphericity < 1 and ours.n_subjects == published.n_subjects:
        return (
            f"{said} Its threshold is {published.threshold:.2f}, against {ours.threshold:.2f}, because it assumes "
            "sphericity: that the differences between all pairs of conditions vary equally. Here they do not "
            f"(Greenhouse-Geisser ε = {ours.sphericity:.2f}), so it finds differences too easily. "
            "Report the first result."
        )
    why = "That analysis ignores the other factors, and uses only the subjects who have every condition."
    return f"{said} {why} Report the first result."


def fields_section(published: pd.DataFrame, tests: pd.DataFrame, regions: pd.DataFrame, caveat: str) -> Section:
    """The table `spm`. The answer is that of the tests across subjects, with the reason where the two differ."""
    section = Section("Where in the cycle conditions differ")
    of_condition = "effect == 'condition' and variant == 'none' and contrast.isna()"
    overall, regions = tests.query(of_condition).dropna(subset="statistic"), regions.query(of_condition)
    for _, anova in published.query("test == 'ANOVA'").iterrows():
        for _, ours in overall[overall.measure == anova.measure].iterrows():
            where = regions_text(regions.loc[regions.measure == anova.measure, ["start_percent", "end_percent"]].values)
            found = f"differ at {where} % of the cycle" if ours.rejected else "were not found to differ anywhere"
            said = f"SPM{_named(anova.measure)}{scope(caveat)}: the conditions {found} ({p_text(ours.p)})."
            if ours.rejected and not ours.significant:
                said += (
                    f" That is not significant after correcting for the number of measures ({p_text(ours.p_adjusted)})."
                )
            if pd.notna(anova.rejected) and anova.regions_percent != where:
                said += f" {_why_the_published_differs(anova, ours)}"
            section.findings.append(said)
    section.text(
        "Statistical parametric mapping (SPM) tests every point of the cycle, and allows for their number. The tests "
        "below use the standard repeated-measures ANOVA of the spm1d package, as much published work does. They are "
        "here for comparison only. The answers at the top of the report do not rest on them."
    )
    section.figure(
        "waveform_spm", "SPM of the subjects' mean curves. Shaded regions exceed the dashed threshold of significance."
    )
    shown = published.drop(columns=["fwhm", "df_error"])
    add_table(section, shown, "The standard SPM tests. The tests of pairs are Bonferroni-corrected.")
    return section
