"""What the report says about trends in cycles."""

from collections.abc import Mapping

import pandas as pd

from gaitdrift.cycles.labels import TREND_TESTS, VARIANTS, series_label
from gaitdrift.cycles.rates import changed_conclusions, prevalence
from gaitdrift.cycles.time_used import MUCH_LOST, in_words
from gaitdrift.io.recording import safe_name
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import counted, in_a_list
from gaitdrift.report.section import Section, recording_label
from gaitdrift.report.words import scope
from gaitdrift.stats.serial import FEWEST_FOR_SERIAL

CITATIONS = [
    "Pataky TC, Rao G (2023). Trial- vs. cycle-level detrending in the analysis of cyclical biomechanical data.",
    "Pataky TC (2012). One-dimensional statistical parametric mapping in Python (spm1d).",
]
_MOST_NAMED = 3
_MOST_VARIANTS = 3  # among the findings; the table has them all


def rate_text(row: pd.Series, counted_things: str) -> str:
    """As in "3 of 8 series (38 %, where 4.6 % is expected by chance)". The tables have the intervals."""
    if not row["n"]:
        return f"no {counted_things}, since none could be tested"
    is_known = pd.notna(row.get("chance_percent"))
    chance = f", where {row['chance_percent']:.1f} % is expected by chance" if is_known else ""
    return f"{row['count']} of {row['n']} {counted_things} ({row['percent']:.0f} %{chance})"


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
    section.table(wide[whole].drop(columns=parts), f"{caption} The 95 % CI is in brackets.")
    if not whole.all():
        section.table(wide[~whole], f"The same by {' and '.join(parts)}.", folded=True)


def _describe_prevalence(section: Section, prevalence: pd.DataFrame, scope: str) -> None:
    overall = overall_prevalence(prevalence)
    if overall["n"].sum() == 0:
        section.findings.append("No series had enough cycles to test for a trend. The notes on the recordings say why.")
        return
    tested = overall.loc["none"]
    if not tested["n"].any():
        section.findings.append("As recorded, no series had enough cycles to test. After drift removal, some had.")
        tested, scope = overall.loc["aerial"], f" after drift removal{scope}"
    section.findings.append(
        f"Trends{scope}: some part of the cycle rises or falls significantly over time in "
        f"{rate_text(tested.loc['cycle'], 'series')}; this is a cycle-level trend. The signal as a whole does so in "
        f"{rate_text(tested.loc['trial'], 'series')}; this is a trial-level trend."
    )
    section.text(
        "A series is the successive cycles of one signal: one force component of one foot in one trial, or one "
        "subject's curves in one condition. A trial-level trend is one straight line through the whole series. A "
        "cycle-level trend is a separate line at each point of the cycle, so early stance can rise while late stance "
        "falls. It is tested with statistical parametric mapping (SPM), which allows for testing many points at once. "
        "The rate expected by chance comes from shuffling the order of each trial's cycles, which removes any trend."
    )
    for levels, caption in (
        (("trial", "cycle"), "Series with a significant trend, by Pataky & Rao's two tests."),
        (
            ("trial_means", "cycle_serial"),
            "The same, by two stricter tests. Pataky & Rao's tests assume independent samples or cycles. These use "
            "one mean for each cycle, or allow each cycle to resemble the last.",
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
            f"{VARIANTS[variant].capitalize()}{scope} changes whether a subject's two conditions differ significantly "
            f"in {rate_text(decision, 'comparisons')}. It changes where in the cycle they differ in "
            f"{rate_text(regions, 'comparisons')}."
            + " This correction also removes each recording's zero offset, so its chance rates include that effect."
            * (variant == "aerial")
        )
    section.text(
        "Each subject's neighbouring conditions, such as one speed and the next, are compared with an SPM two-sample "
        "t-test, before and after each drift correction. Where they differ counts as changed if a significant region "
        f"has no match of the same sign within {tolerance_percent:g} % of the cycle. (Pataky & Rao judged this by "
        "eye.) Removing a fitted trend moves the data a little even when there is no drift, so some results change by "
        "chance. Drift mattered only if a rate is well above its chance rate."
    )
    _add_tables(
        section,
        changes,
        ["group", "across", "result"],
        "variant",
        "How often each drift correction changes a result, as in Pataky & Rao's Table 1. “H0 rejection” is whether "
        "the conditions differ, and “regional interpretation” is where. A subject counts if any of their comparisons "
        "changed.",
    )


def trends_section(tables: Mapping[str, pd.DataFrame], caveat: str, settings: Settings) -> Section:
    """From the tables prevalence, table1, comparisons and notes."""
    section, comparisons = (
        Section("Trends, and what removing them changes", citations=list(CITATIONS)),
        tables["comparisons"],
    )
    section.figure(
        f"{settings.kind}_summary", "How common trends are, and how often removing them changes a comparison."
    )
    _describe_prevalence(section, tables["prevalence"], scope(caveat))
    _describe_changes(section, tables["table1"], scope(caveat), settings.compare.region_tolerance_percent)
    if changed := list(comparisons.subject[comparisons.regions_changed.eq(True)].unique()):
        caption = "Subject {}: comparisons whose significant regions (shaded) change with the drift correction."
        section.gallery({f"changes_{safe_name(subject)}": caption.format(subject) for subject in changed})
    section.note_each(tables["notes"])
    noted = comparisons.dropna(subset="note").groupby(
        ["subject", "condition_a", "condition_b", "plate", "side", "note"], sort=False
    )
    for (subject, a, b, plate, side, note), rows in noted:
        which = series_label(plate, ", ".join(rows.component.unique()), side)
        if rows.variant.nunique() < comparisons.variant.nunique():
            which += f", with {in_a_list(VARIANTS[each] for each in rows.variant.unique())}"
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
    section.analysed.append(f"The analysed cycles cover {span} % of {'each' if len(table) > 1 else 'the'} recording.")
    section.findings += section.analysed
    if poor := table[table.much_lost].to_dict("records"):
        worst = (
            f"In {row['recording']}, "
            f"{in_words(row['used_percent'], row['duration_s'], row['least_used'], row['stretches'])}."
            for row in poor[:_MOST_NAMED]
        )
        section.cautions.append(
            f"Much of {counted(len(poor), 'recording')} gave no usable cycle. {' '.join(worst)} See the notes for "
            "the causes, and tables/time_used.csv. If only a part of a recording is gait, choose it with `window_s`."
        )
    section.text(
        "Time that lies in no analysed cycle counts as lost, except for a few seconds at each end of a trial. With an "
        "accelerometer, rests, brief movements and steps of the other gait (walking or running) do not count as lost "
        f"either. The report warns if over {100 * MUCH_LOST:g} % of a recording is lost. If a recording has several "
        "curves or feet, the table shows the one that was used least."
    )
    headings = {"duration_s": "length (s)", "used_percent": "used (%)", "lost_s": "lost (s)"}
    headings |= {"least_used": "curve or foot", "stretches": "long stretches without cycles"}
    shown = table[["recording", *headings]].round(1).rename(columns=headings)
    section.table(
        shown.loc[:, (shown != "").any()], "The recordings that were used least come first.", folded=len(table) > 8
    )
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
        "A series is the successive values of one measure, for one foot in one recording. The test of its slope "
        "allows each cycle to resemble the last. Every test is in tables/trends.csv."
    )
    headings = {"component": "measure", "trending": "with a trend", "slope": "median slope"}
    caption = "The slope is in the measure's unit per second, or per cycle or trial where the table has no times."
    section.table(counts.reset_index().rename(columns=headings), caption)
    return section
