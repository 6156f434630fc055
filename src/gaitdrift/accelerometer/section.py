"""The report's words on steps and their variability."""

from collections.abc import Iterable

import pandas as pd

from gaitdrift.accelerometer.intervals import UNITS
from gaitdrift.accelerometer.variability import UNEVEN_FEET
from gaitdrift.io.recording import Recording
from gaitdrift.phrases import counted
from gaitdrift.report.section import Section
from gaitdrift.report.words import scope

WILLIAMS = (
    "Williams JH, Jaskowak DJ, Tegarden DP. Detecting structured variability in the running gait using a GPS-embedded, "
    "trunk-mounted accelerometer. Part 1: method description."
)
MOE_NILSSEN = (
    "Moe-Nilssen R (1998). A new method for evaluating motor control in gait under real-life environmental "
    "conditions. Part 1: The instrument. Clin Biomech 13: 320-327."
)
_DETECTORS = {
    "published": "The detector of Williams et al. marks the peaks of a heavily smoothed signal, which are not the "
    "contacts themselves. Its step and stride times are accurate. In running, however, it puts both foot strike and "
    "toe-off about 100 ms late, and its contact time is always about three quarters of the step time (measured on the "
    "dataset alcantara2022). If you need contact times, set accelerometer.detector to auto.",
    "running": "In running, a contact lasts while the upward acceleration is above its level in flight. This was "
    "checked against force in one runner with a sensor on the sacrum. Expect larger errors with the sensor elsewhere.",
    "walking": "In walking, a contact starts at the steepest rise of the upward acceleration. Its end is only a rough "
    "estimate, so trust step and stride times more than contact times.",
}


def cohort_table(variability: pd.DataFrame) -> pd.DataFrame:
    """The paper's Table 1: each variable's mean over the recordings, and its SD where there are several."""

    def spread(values: pd.Series, digits: int) -> str:
        if not values.count():
            return ""
        return f"{values.mean():.{digits}f}" + (f" ± {values.std():.{digits}f}" if values.count() > 1 else "")

    rows = [
        {
            "Gait": gait,
            "Variable": f"{name.replace('_', ' ')} ({UNITS[name]})",
            "Recordings": len(series),
            "Mean": spread(series["mean"], 3),
            "CV (%)": spread(series.cv_percent, 2),
            "Between feet (%)": spread(series.asymmetry_percent, 1),
            "α": spread(series.alpha, 2),
            "α within feet": spread(series.alpha_within_feet, 2),
            "α shuffled": spread(series.shuffled_alpha, 2),
        }
        for gait, of_gait in variability.groupby("gait")
        for name in UNITS
        if len(series := of_gait[of_gait.parameter == name])
    ]
    table = pd.DataFrame(rows)
    return table.loc[:, (table != "").any()]


def _stride_finding(gait: str, strides: pd.DataFrame, suffix: str) -> str:
    size = f"In {gait}{suffix}, stride time averages {strides['mean'].mean():.3f} s"
    if strides.cv_percent.count():
        size += f" with a CV of {strides.cv_percent.mean():.1f} %"
    if not strides.alpha.count():
        return f"{size}. It has no DFA exponent, because the series is too short or constant."
    return (
        f"{size}. Its DFA exponent is {strides.alpha.mean():.2f} ({counted(strides.alpha.count(), 'recording')}), "
        f"against {strides.shuffled_alpha.mean():.2f} with the strides in random order. A higher exponent than that "
        "means that long strides tend to follow long ones."
    )


def _explain(section: Section, bouts: pd.DataFrame, variability: pd.DataFrame, positive: str) -> None:
    if uneven := (variability.note == UNEVEN_FEET).sum():
        section.text(
            f"In {uneven} series the two feet differ enough to raise the CV and lower α by over 0.1. A sensor off the "
            "midline does this, as does a limp. Use “α within feet” instead, for which each foot's mean is "
            "removed. "
            "Stride variables are not affected."
        )
    for detector in bouts.detector.unique():
        section.text(_DETECTORS[detector])
    if sided := bouts.steps_with_side.sum():
        section.text(
            f"{sided} of the {bouts.steps.sum()} steps were assigned to a foot. This assumes that the "
            f"mediolateral axis points to the wearer's {positive}. If yours points the other way, left and right are "
            "swapped until you change accelerometer.mediolateral_positive."
        )
    else:
        section.text(
            "Left and right steps could not be told apart. That needs a mediolateral axis of known direction, which "
            "shows the trunk's sway at each step."
        )
    speeds = set(variability.speed_source)
    if "none" in speeds:
        section.text("Recordings without a speed have no step or stride lengths.")
    if "constant" in speeds:
        section.text(
            "At a constant speed, length is time multiplied by that speed, so both have the same CV and exponent."
        )


def steps_section(bouts: pd.DataFrame, variability: pd.DataFrame, positive: str, caveat: str) -> Section:
    """What was found. `positive` is the side that the mediolateral axis was taken to point to."""
    section = Section("Steps and their variability", citations=[WILLIAMS, MOE_NILSSEN])
    suffix = scope(caveat)
    section.headlines["steps"] = int(bouts.steps.sum())
    if bouts.empty:
        section.findings.append(f"No steps were found in any recording{suffix}.")
        section.cautions += section.findings
        return section
    found = [
        f"{counted(rows.steps.sum(), f'{gait} step')} in {counted(len(rows), 'bout')}"
        for gait, rows in bouts.groupby("gait")
    ]
    section.findings.append(f"Found {' and '.join(found)}{suffix}.")
    section.analysed.append(f"The signal holds {' and '.join(found)}.")
    for (gait, name), series in variability.groupby(["gait", "parameter"]):
        if name == "contact_time":
            section.headlines[f"{gait} contact time (s)"] = series["mean"].mean()
        if name == "stride_time":
            section.findings.append(_stride_finding(gait, series, suffix))
            for column, words in (("cv_percent", "CV (%)"), ("alpha", "α")):
                if series[column].count():
                    section.headlines[f"{gait} stride time {words}"] = series[column].mean()
    if "published" in set(bouts.detector):
        section.findings.append("With the detector of Williams et al., contact time is a fixed share of step time.")
    if len(variability):
        section.table(
            cohort_table(variability),
            "Mean ± SD over the recordings of all conditions. α is the exponent of detrended fluctuation analysis "
            "(DFA), with windows from 4 values to a quarter of the series. Where it is empty, "
            "tables/step_variability.csv says why.",
        )
    _explain(section, bouts, variability, positive)
    if variability.condition.nunique() > 1:
        tables = {name: cohort_table(rows) for name, rows in variability.groupby("condition", sort=False)}
        section.table(pd.concat(tables, names=["Condition"]).reset_index(0), "By condition.", folded=True)
    section.table(
        bouts.drop(columns="data", errors="ignore"),
        "Every bout, which is a stretch of gait without a stop.",
        folded=True,
    )
    return section


def add_figures(section: Section, recordings: Iterable[Recording]) -> None:
    section.text(
        "To check the detection by eye, each figure shows a recording's bouts, some contacts and its step times."
    )
    section.gallery({f"steps_{each.name}": f"{each.label}: steps." for each in recordings})
