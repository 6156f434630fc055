"""The cohort's mean exponents, and the report's section on them."""

import re
from collections.abc import Iterable

import pandas as pd

from gaitdrift.io.recording import safe_name
from gaitdrift.io.rows import IDENTITY
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import counted, in_a_list
from gaitdrift.report.section import Section, recording_label
from gaitdrift.report.words import STRIDE_SERIES, scope
from gaitdrift.strides.exponents import is_short, trusted

CITATION = (
    "Kozłowska K, Latka M, West BJ (2020). Significance of trends in gait dynamics. PLoS Comput Biol 16(10): e1007180."
)
_MOST_LISTED = 40


def in_words(parameter: str) -> str:
    return STRIDE_SERIES.get(parameter, parameter.replace("_", " "))


def listed(parameters: Iterable[str]) -> str:
    return in_a_list(map(in_words, parameters))


def _wide(means: pd.DataFrame) -> pd.DataFrame:
    means = means[means.recordings > 0]
    text = [f"{m:.2f}" + (f"±{sd:.2f}" if sd == sd else "") for m, sd in zip(means["mean"], means.sd, strict=True)]
    cells = means.assign(text=text, column=means.series + " " + means.estimator)
    wide = cells.pivot_table("text", ["parameter", "condition"], "column", aggfunc="first", sort=False).reset_index()
    place = {name: index for index, name in enumerate(means.parameter.unique())}
    return wide.sort_values("parameter", key=lambda names: names.map(place), kind="stable")


def _finding(rows: pd.DataFrame, caveat: str) -> str:
    """One parameter's exponents in a sentence, by DFA1 and the madogram where there are any."""
    parts = []
    for name, label in (("dfa1", "DFA1"), ("madogram", "the madogram")):
        raw, residual = (rows[(rows.estimator == name) & (rows.series == series)] for series in ("raw", "residual"))
        if len(raw):
            spread = f" ± {raw.alpha.std():.2f}" if len(raw) > 1 else ""
            if len(raw) == 1 and raw.ci_low.notna().all():
                spread = f" (bias-corrected 95 % interval {raw.ci_low.iloc[0]:.2f} to {raw.ci_high.iloc[0]:.2f})"
            after = f", and {residual.alpha.mean():.2f} once its trend is removed" if len(residual) else ""
            parts.append(f"by {label} {raw.alpha.mean():.2f}{spread}{after}")
    judged = rows[
        (rows.series == "raw") & (rows.estimator == ("dfa1" if "dfa1" in set(rows.estimator) else "madogram"))
    ]
    return (
        f"Scaling exponent of {in_words(rows.parameter.iloc[0])}{scope(caveat)}: {'; '.join(parts)}. Of "
        f"{counted(len(judged), 'recording')}, the interval lies above 0.5 (persistent) in "
        f"{(judged.ci_low > 0.5).sum()} and below it (anti-persistent) in {(judged.ci_high < 0.5).sum()}."
    )


def _flag_notes(exponents: pd.DataFrame) -> list[tuple[str, str]]:
    """A line for each recording and kind of flag, or for each kind alone if they are many."""
    flagged = exponents.dropna(subset="flag")
    flagged = flagged.assign(kind=[re.sub(r":.*", "", flag) for flag in flagged.flag])
    notes = []
    for _, of_kind in flagged.groupby("kind", sort=False):
        recordings = of_kind.groupby(list(IDENTITY), sort=False)
        many = recordings.ngroups > _MOST_LISTED
        for rows in [of_kind] if many else [rows for _, rows in recordings]:
            which = f"{', '.join(rows.parameter.unique())} by {', '.join(rows.estimator.unique())}"
            label = f"{recordings.ngroups} recordings" if many else recording_label(rows.iloc[0])
            notes.append((label, f"Exponents of {which} are flagged, as in “{rows.flag.iloc[0]}”."))
    return notes


def scaling_section(
    exponents: pd.DataFrame, means: pd.DataFrame, series: pd.DataFrame, caveat: str, settings: Settings
) -> Section:
    section = Section("Strides: trends and scaling", citations=[CITATION], exclusions=_flag_notes(exponents))
    sound = trusted(exponents)
    if sound.empty and settings.kind in ("force", "waveforms") and series.n.max() < settings.scaling.min_strides:
        return Section(section.title)  # nobody expects exponents from trials so short
    if sound.empty:
        longest = int(series.n.max()) if len(series) else 0
        section.findings.append(
            f"Stride scaling{scope(caveat)}: no series supports a confident exponent. The longest has "
            f"{counted(longest, 'stride')}; tables/exponents.csv gives the reason for each."
        )
    for parameter in sound.parameter[sound.series == "raw"].unique()[:3]:
        rows = sound[sound.parameter == parameter]
        section.findings.append(_finding(rows, caveat))
        for (kind, name), alpha in rows.groupby(["series", "estimator"]).alpha:
            if name in ("dfa1", "madogram"):
                section.headlines[f"mean {name} exponent of {kind} {in_words(parameter)}"] = alpha.mean()
    section.text(
        "An exponent of 0.5 means that one stride says nothing of the next. Above 0.5, long strides follow long ones "
        "(persistence); below, they are corrected at once (anti-persistence). Each series is measured raw, and as the "
        "residual about its piecewise linear (MARS) trend. Removing that trend lowers the exponent of any persistent "
        "series, so a lower residual exponent is not by itself evidence of trends. Flagged exponents are left out of "
        "every mean and test."
    )
    if not sound.empty:
        section.figure("stride_exponents", "Exponents by condition, raw (filled) and with the trend removed (pale).")
        section.table(_wide(means), "Mean ± SD of the exponents over recordings.")
    shown = exponents.dropna(subset="alpha")
    if len(shown):
        columns = [*IDENTITY, "parameter", "series", "estimator", "n", "alpha", "ci_low", "ci_high", "flag"]
        section.table(shown[columns], "Each exponent, with the 95 % interval of the true one.", folded=True)
    described = series.groupby(["parameter", "unit"], sort=False).agg(
        recordings=("n", "size"), strides=("n", "median"), mean=("mean", "mean"), cv_percent=("cv_percent", "mean")
    )
    section.table(described.reset_index(), "The series: median length, and mean level and variability.", folded=True)
    if settings.kind == "force":
        section.text(
            "Strides run from one contact of a foot to its next, never across a rejected stance. ST, SL, stance time "
            "and swing time are from the first plate; other plates are named. Stride length is stride time times belt "
            "speed, so its exponents are those of stride time."
        )
    subjects = series.subject[[not is_short(flag) for flag in series.flag]].unique()
    if settings.stride_details and len(subjects):
        section.text(
            "The recordings lie end to end, with their trends in black. Beside them is F(n) of DFA1: an exponent is "
            "the slope of that curve, and means little where the curve is not straight."
        )
        section.gallery({f"series_{safe_name(each)}": f"Subject {each}: stride series." for each in subjects})
    return section
