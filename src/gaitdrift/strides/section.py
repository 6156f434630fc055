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
ESTIMATOR_WORDS = {"dfa1": "DFA", "dfa2": "second-order DFA", "dfa3": "third-order DFA", "madogram": "madogram"}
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
    """One stride series' exponents in words, by DFA or, where that gave none, by the madogram."""
    present = rows.estimator[rows.series == "raw"].tolist()
    estimator = next(name for name in ("dfa1", "madogram", *present) if name in present)
    raw, residual = (rows[(rows.estimator == estimator) & (rows.series == series)] for series in ("raw", "residual"))
    said = f"The {ESTIMATOR_WORDS[estimator]} exponent of {in_words(rows.parameter.iloc[0])}{scope(caveat)} is "
    said += f"{raw.alpha.mean():.2f}"
    if len(raw) > 1:
        said += f" ± {raw.alpha.std():.2f} (mean ± SD)"
    elif raw.ci_low.notna().all():
        said += f" (bias-corrected 95 % CI {raw.ci_low.iloc[0]:.2f} to {raw.ci_high.iloc[0]:.2f})"
    if len(residual):
        said += f", and {residual.alpha.mean():.2f} after its slow trend is removed"
    if len(raw) == 1:
        found = "persistent" if raw.ci_low.iloc[0] > 0.5 else "anti-persistent" if raw.ci_high.iloc[0] < 0.5 else ""
        return f"{said}." + f" As recorded, the series is {found}." * bool(found)
    return (
        f"{said}. As recorded, the series is persistent (95 % CI above 0.5) in {(raw.ci_low > 0.5).sum()} of "
        f"{len(raw)} recordings, and anti-persistent (below 0.5) in {(raw.ci_high < 0.5).sum()}."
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
            which = f"exponents of {listed(rows.parameter.unique())}"
            if rows.estimator.nunique() < exponents.estimator.nunique():
                which = f"{in_a_list(ESTIMATOR_WORDS[each] for each in rows.estimator.unique())} {which}"
            label = f"{recordings.ngroups} recordings" if many else recording_label(rows.iloc[0])
            notes.append((label, f"The {which} are flagged and not used, for a reason such as “{rows.flag.iloc[0]}”."))
    return notes


def scaling_section(
    exponents: pd.DataFrame, means: pd.DataFrame, series: pd.DataFrame, caveat: str, settings: Settings
) -> Section:
    section = Section(
        "Strides: how persistent are their fluctuations?", citations=[CITATION], exclusions=_flag_notes(exponents)
    )
    sound = trusted(exponents)
    if sound.empty and settings.kind in ("force", "waveforms") and series.n.max() < settings.scaling.min_strides:
        return Section(section.title)  # nobody expects exponents from trials so short
    if sound.empty:
        longest = int(series.n.max()) if len(series) else 0
        section.findings.append(
            f"No series of strides{scope(caveat)} gives a reliable scaling exponent. The longest has "
            f"{counted(longest, 'stride')}. The reason for each series is in tables/exponents.csv."
        )
    for parameter in sound.parameter[sound.series == "raw"].unique()[:3]:
        rows = sound[sound.parameter == parameter]
        section.findings.append(_finding(rows, caveat))
        for (kind, name), alpha in rows.groupby(["series", "estimator"]).alpha:
            if name in ("dfa1", "madogram"):
                section.headlines[f"mean {name} exponent of {kind} {in_words(parameter)}"] = alpha.mean()
    section.text(
        "A scaling exponent (α) describes how each stride depends on earlier ones. At 0.5, strides are independent. "
        "Above 0.5, long strides tend to follow long ones (persistence). Below 0.5, a long stride tends to be followed "
        "by a short one (anti-persistence). It is estimated by detrended fluctuation analysis (DFA) of order 1 to 3, "
        "and by the madogram, which uses only neighbouring strides. The sentences above give DFA of order 1 where "
        "there is one."
    )
    section.text(
        "Each series is analysed as recorded (“raw”), and again after its slow trend is removed (“residual”). The "
        "trend is a chain of straight lines, fitted by multivariate adaptive regression splines (MARS). Removing it "
        "lowers the exponent of any persistent series, so a lower exponent does not by itself show that there are "
        "trends. An exponent that is flagged as unreliable is left out of every mean and test."
    )
    if not sound.empty:
        section.figure("stride_exponents", "Exponents by condition, raw (filled) and with the trend removed (pale).")
        section.table(
            _wide(means), "Mean ± SD of the exponents over recordings. ST is stride time, SL length and SS speed."
        )
    shown = exponents.dropna(subset="alpha")
    if len(shown):
        columns = [*IDENTITY, "parameter", "series", "estimator", "n", "alpha", "ci_low", "ci_high", "flag"]
        section.table(shown[columns], "Each recording's exponents, with their bias-corrected 95 % CIs.", folded=True)
    described = series.groupby(["parameter", "unit"], sort=False).agg(
        recordings=("n", "size"), strides=("n", "median"), mean=("mean", "mean"), cv_percent=("cv_percent", "mean")
    )
    section.table(described.reset_index(), "Each series' median number of strides, mean and mean CV.", folded=True)
    if settings.kind == "force":
        section.text(
            "A stride runs from one contact of a foot to its next, and is left out if either stance was rejected. The "
            "series come from the first plate, unless their name gives another. Stride length is stride time "
            "multiplied by belt speed, so it has the same exponents as stride time."
        )
    subjects = series.subject[[not is_short(flag) for flag in series.flag]].unique()
    if settings.stride_details and len(subjects):
        section.text(
            "In each subject's figure, the recordings are drawn one after another, with their trends in black. Beside "
            "them is DFA's fluctuation F(n) against the window length n. The exponent is the slope of that curve, so "
            "it means little if the curve is not straight."
        )
        section.gallery({f"series_{safe_name(each)}": f"Subject {each}: stride series." for each in subjects})
    return section
