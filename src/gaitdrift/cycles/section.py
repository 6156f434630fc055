"""What the report says about trends in cycles."""

from collections.abc import Mapping

import pandas as pd

from gaitdrift.cycles.labels import TREND_TESTS, VARIANTS, series_label
from gaitdrift.cycles.rates import changed_conclusions, prevalence
from gaitdrift.cycles.time_used import MUCH_LOST, in_words
from gaitdrift.io.recording import safe_name
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import counted
from gaitdrift.report.section import Section, recording_label
from gaitdrift.report.words import scope
from gaitdrift.stats.serial import FEWEST_FOR_SERIAL

CITATIONS = [
    "Pataky TC, Rao G (2023). Trial- vs. cycle-level detrending in the analysis of cyclical biomechanical data.",
    "Pataky TC (2012). One-dimensional statistical parametric mapping in Python (spm1d).",
]
_MOST_NAMED = 3
_MOST_VARIANTS = 3  # among the findings; the table has them all


def rate_text(row: pd.Series) -> str:
    """As in "3 of 8 (37.5 %; 95 % CI 14 to 69; by chance 4.6 %)"."""
    if not row["n"]:
        return "none tested"
    chance = f"; by chance {row['chance_percent']:.1f} %" if pd.notna(row.get("chance_percent")) else ""
    interval = f"95 % CI {row['ci_low']:.0f} to {row['ci_high']:.0f}"
    return f"{row['count']} of {row['n']} ({row['percent']:.1f} %; {interval}{chance})"


def overall_prevalence(prevalence: pd.DataFrame) -> pd.DataFrame:
    """The rows for all groups and components, by variant and level."""
    return prevalence.query("group == 'all' and component == 'all'").set_index(["variant", "level"])


def _overall_changes(changes: pd.DataFrame) -> pd.DataFrame:
    return changes.query("group == 'all' and across == 'trials'").set_index(["variant", "result"])


def headlines(trends: pd.DataFrame, comparisons: pd.DataFrame) -> dict[str, float]:
    """The numbers that a sensitivity grid follows: the overall rates, none by group or component."""
    rates = prevalence(trends.assign(group="", component=""))
    changes = changed_conclusions(comparisons.assign(group=""))
    words = {
        "trial": "trial-level trends",
        "cycle": "cycle-level trends",
        "trial_means": "trends in cycle means",
        "cycle_serial": "cycle-level trends allowing for serial correlation",
    }
    found = {}
    for (variant, level), percent in overall_prevalence(rates).percent.items():
        after = "" if variant == "none" else f" after {VARIANTS[variant]}"
        found[f"{words[level]}{after} (% of series)"] = percent
    overall = _overall_changes(changes).percent
    for variant in overall.index.unique("variant"):
        found[f"decision changed by {variant} (% of comparisons)"] = overall[variant, "H0 rejection"]
        found[f"regions changed by {variant} (% of comparisons)"] = overall[variant, "regional interpretation"]
    return found


def _rate_cell(row: pd.Series) -> str:
    if not row["n"]:
        return "none tested"
    chance = f"\nby chance {row['chance_percent']:.1f} %" if pd.notna(row.get("chance_percent")) else ""
    return f"{row['percent']:.1f} % ({row['ci_low']:.0f}–{row['ci_high']:.0f})\n{row['count']} of {row['n']}{chance}"


def _add_tables(section: Section, rates: pd.DataFrame, index: list[str], column: str, caption: str) -> None:
    """The whole cohort's rates, and folded below them those of each group and component."""
    cells = rates.assign(text=[_rate_cell(row) for _, row in rates.iterrows()])
    wide = cells.pivot_table("text", index, column, aggfunc="first", sort=False).fillna("").reset_index()
    parts = [name for name in ("group", "component") if name in index]
    whole = (wide[parts] == "all").all(axis=1)
    section.table(wide[whole].drop(columns=parts), f"{caption} In brackets, Wilson's 95 % interval.")
    if not whole.all():
        section.table(wide[~whole], f"The same by {' and '.join(parts)}.", folded=True)


def _describe_prevalence(section: Section, prevalence: pd.DataFrame, scope: str) -> None:
    overall = overall_prevalence(prevalence)
    if overall["n"].sum() == 0:
        section.findings.append("No series had enough cycles to test. See the exclusions.")
        return
    tested = overall.loc["none"]
    if not tested["n"].any():
        section.findings.append("As recorded, no series had enough cycles to test. After drift removal, some had.")
        tested, scope = overall.loc["aerial"], f" after drift removal{scope}"
    section.findings.append(
        f"Trends{scope}: {rate_text(tested.loc['cycle'])} series have a significant cycle-level trend, "
        f"and {rate_text(tested.loc['trial'])} a trial-level one."
    )
    section.text(
        "A series is one force component of one foot in one trial, or one subject's curves in one condition. A "
        "trial-level trend is one line through the whole series. A cycle-level trend is a line at each point of the "
        "cycle, so one part can rise while another falls; its t curve is held against one random field threshold. "
        "“By chance” is the same count after the order of each trial's cycles is shuffled, which removes any trend."
    )
    for levels, caption in (
        (("trial", "cycle"), "Series with a significant trend, by Pataky & Rao's two tests."),
        (
            ("trial_means", "cycle_serial"),
            "The same by two sounder tests. Theirs take samples, or cycles, as independent; these use one mean a "
            "cycle, or allow each cycle to resemble the last.",
        ),
    ):
        rows = prevalence[prevalence.level.isin(levels)]
        rows = rows.assign(level=rows.level.map(TREND_TESTS))
        _add_tables(section, rows, ["variant", "group", "component"], "level", caption)


def _describe_changes(section: Section, changes: pd.DataFrame, scope: str, tolerance_percent: float) -> None:
    if changes.empty:
        section.findings.append("No two adjacent conditions of one subject could be compared.")
        return
    overall = _overall_changes(changes)
    for variant in overall.index.unique("variant")[:_MOST_VARIANTS]:
        decision, regions = overall.loc[variant, "H0 rejection"], overall.loc[variant, "regional interpretation"]
        section.findings.append(
            f"{VARIANTS[variant].capitalize()}{scope} changes whether two adjacent conditions differ in "
            f"{rate_text(decision)} comparisons, and where in the cycle they differ in {rate_text(regions)}."
            + " Its chance rates include the removal of each recording's zero offset, which no shuffle undoes."
            * (variant == "aerial")
        )
    section.text(
        "Each pair of adjacent conditions is compared with an SPM two-sample t test, under each variant. The regional "
        "interpretation has changed when a significant region has no counterpart of the same sign within "
        f"{tolerance_percent:g} % of the cycle. That rule is gaitdrift's: Pataky & Rao judged it by eye. "
        "Fitting a trend moves the data even when there is none, so some results change by chance. Only a rate well "
        "above its chance rate says that the order of the cycles mattered."
    )
    _add_tables(
        section,
        changes,
        ["group", "across", "result"],
        "variant",
        "Results that differ from those without detrending, as in Pataky & Rao's Table 1. A subject counts if any of "
        "their comparisons does.",
    )


def trends_section(tables: Mapping[str, pd.DataFrame], caveat: str, settings: Settings) -> Section:
    """From the tables prevalence, table1, comparisons and notes."""
    section, comparisons = (
        Section("Trends, and what removing them changes", citations=list(CITATIONS)),
        tables["comparisons"],
    )
    section.figure(
        f"{settings.kind}_summary", "How common trends are, and how often treating them changes a comparison."
    )
    _describe_prevalence(section, tables["prevalence"], scope(caveat))
    _describe_changes(section, tables["table1"], scope(caveat), settings.compare.region_tolerance_percent)
    if changed := list(comparisons.subject[comparisons.regions_changed.eq(True)].unique()):
        section.text("The comparisons whose significant regions changed, with the variants side by side:")
        caption = "Subject {}: changed comparisons. Shaded regions are significant."
        section.gallery({f"changes_{safe_name(subject)}": caption.format(subject) for subject in changed})
    section.note_each(tables["notes"])
    noted = comparisons.dropna(subset="note").groupby(
        ["subject", "condition_a", "condition_b", "plate", "side", "note"], sort=False
    )
    for (subject, a, b, plate, side, note), rows in noted:
        which = f"{series_label(plate, ', '.join(rows.component.unique()), side)} ({', '.join(rows.variant.unique())})"
        section.exclusions.append((f"{subject} / {a} against {b}", f"{which}: {note}."))
    return section


def time_used_section(table: pd.DataFrame) -> Section:
    """From tables/time_used.csv."""
    section = Section("How much of each recording was used")
    if table.empty:
        return section
    table = table.assign(**{name: table[name].astype(object).fillna("") for name in ("least_used", "stretches")})
    table = table.sort_values("used_percent", kind="stable")
    table.insert(0, "recording", [recording_label(row) for row in table.to_dict("records")])
    low, high = (f"{each:.0f}" for each in table.used_percent.iloc[[0, -1]])
    span = low if low == high else f"{low} to {high}"
    section.analysed.append(f"Accepted cycles cover {span} % of {'each' if len(table) > 1 else 'the'} recording.")
    section.findings += section.analysed
    if poor := table[table.much_lost].to_dict("records"):
        worst = (
            f"In {row['recording']}, "
            f"{in_words(row['used_percent'], row['duration_s'], row['least_used'], row['stretches'])}."
            for row in poor[:_MOST_NAMED]
        )
        section.cautions.append(
            f"Much of {counted(len(poor), 'recording')} gave no accepted cycle. {' '.join(worst)} See the notes for "
            "the causes, and tables/time_used.csv. If only a part of a recording is gait, choose it with `window_s`."
        )
    section.text(
        "Where a recording has several curves or feet, the one that was used least is shown. Unused time counts as "
        "lost, except for a few seconds at each end of a trial. For an accelerometer, rests, brief movements and "
        f"steps of the other gait are not lost either. There is a caution when over {100 * MUCH_LOST:g} % is lost."
    )
    headings = {"duration_s": "length (s)", "used_percent": "used (%)", "lost_s": "lost (s)"}
    headings |= {"least_used": "curve or foot", "stretches": "long stretches without cycles"}
    shown = table[["recording", *headings]].round(1).rename(columns=headings)
    section.table(shown.loc[:, (shown != "").any()], "The least used come first.", folded=len(table) > 8)
    return section


def measures_section(trends: pd.DataFrame, caveat: str, alpha: float) -> Section:
    """For a table of measures: in how many series each has a linear trend."""
    section, tested = Section("Trends in each measure"), trends.dropna(subset="cycle_serial_significant")
    if tested.empty:
        section.findings.append(f"No series has the {FEWEST_FOR_SERIAL} cycles that a test for a trend needs.")
        return section
    by_measure = tested.assign(trends=tested.cycle_serial_significant.astype(bool)).groupby("component", sort=False)
    counts = by_measure.agg(series=("trends", "size"), trending=("trends", "sum"), slope=("trial_slope", "median"))
    section.findings.append(
        f"Trends{scope(caveat)}: {counts.trending.sum()} of {counts.series.sum()} series have a significant linear "
        f"trend. Without any drift, about {100 * alpha:g} % would."
    )
    section.text(
        "A series is one measure of one foot in one recording. Its slope is tested with allowance for the correlation "
        "between each cycle and the next. tables/trends.csv has every test."
    )
    headings = {"component": "measure", "trending": "with a trend", "slope": "median slope"}
    caption = "The slope is in the measure's unit per second, or per cycle or trial where the table has no times."
    section.table(counts.reset_index().rename(columns=headings), caption)
    return section
