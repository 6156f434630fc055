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
    "published": "The published detector marks peaks of a heavily smoothed signal, not the contacts themselves. "
    "Its step and stride times are good. In running both of its events are about 100 ms late, and its contact time is "
    "about three quarters of the step time whatever the foot does (measured on the dataset alcantara2022). "
    "For contact times, set accelerometer.detector to auto.",
    "running": "Running contacts are where the upward acceleration leaves and regains the level of flight. This was "
    "checked against force on one runner with a sensor on the sacrum; expect larger errors at other places.",
    "walking": "A walking contact starts at the steepest rise of the upward acceleration. Its end is a rough estimate: "
    "trust step and stride times more than contact times.",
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
        return f"{size}; it has no DFA exponent, being too short or constant."
    return (
        f"{size}. Its DFA exponent is {strides.alpha.mean():.2f}, against {strides.shuffled_alpha.mean():.2f} when "
        f"shuffled ({counted(strides.alpha.count(), 'recording')}); more than the shuffled value means that long and "
        "short strides come in runs."
    )


def _explain(section: Section, bouts: pd.DataFrame, variability: pd.DataFrame, positive: str) -> None:
    if uneven := (variability.note == UNEVEN_FEET).sum():
        section.text(
            f"In {uneven} series the two feet differ enough to raise the CV and lower α by over 0.1. A sensor off the "
            "midline does this, as does a limp. Read α within feet instead, which takes away each foot's own mean. "
            "Stride variables are not affected."
        )
    for detector in bouts.detector.unique():
        section.text(_DETECTORS[detector])
    if sided := bouts.steps_with_side.sum():
        section.text(
            f"{sided} of the {bouts.steps.sum()} steps have a side. Sides assume that the mediolateral axis points to "
            f"the wearer's {positive}. Sensors differ: if yours points the other way, left and right are swapped "
            "until you change accelerometer.mediolateral_positive."
        )
    else:
        section.text("No step has a side: that needs a mediolateral axis of known direction that sways with each step.")
    speeds = set(variability.speed_source)
    if "none" in speeds:
        section.text("Recordings without a speed have no step or stride lengths.")
    if "constant" in speeds:
        section.text("At a constant speed, lengths are times rescaled, so they have the same CV and exponent.")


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
    section.analysed.append(f"They hold {' and '.join(found)}.")
    for (gait, name), series in variability.groupby(["gait", "parameter"]):
        if name == "contact_time":
            section.headlines[f"{gait} contact time (s)"] = series["mean"].mean()
        if name == "stride_time":
            section.findings.append(_stride_finding(gait, series, suffix))
            for column, words in (("cv_percent", "CV (%)"), ("alpha", "α")):
                if series[column].count():
                    section.headlines[f"{gait} stride time {words}"] = series[column].mean()
    if "published" in set(bouts.detector):
        section.findings.append("The published detector's contact time follows step time, not the foot's contact.")
    if len(variability):
        section.table(
            cohort_table(variability),
            "Mean ± SD over the recordings of all conditions. α is DFA1 over boxes of 4 to N/4, none across a stop; "
            "an empty one is explained in tables/step_variability.csv.",
        )
    _explain(section, bouts, variability, positive)
    if variability.condition.nunique() > 1:
        tables = {name: cohort_table(rows) for name, rows in variability.groupby("condition", sort=False)}
        section.table(pd.concat(tables, names=["Condition"]).reset_index(0), "By condition.", folded=True)
    section.table(bouts.drop(columns="data", errors="ignore"), "Every bout.", folded=True)
    return section


def add_figures(section: Section, recordings: Iterable[Recording]) -> None:
    section.text("Quality control: the bouts of each recording, a few seconds of its contacts, and its step times.")
    section.gallery({f"steps_{each.name}": f"{each.label}: steps." for each in recordings})
