"""The options under "Cycles" in docs/options.md."""

from typing import Literal

from gaitdrift.options.fields import Group, Number, Text, Whole, option
from gaitdrift.options.measures import OwnMeasures


class Detrend(Group):
    method: Literal["linear", "quadratic", "cubic", "exponential", "fixed_intercept"] = option(
        "linear", "The shape of the trend that is removed. The tests for a trend always use a straight line."
    )
    intercept_n: Number = option(
        0, "For `fixed_intercept`: the trend's value at time zero, at every point of the cycle."
    )
    trial_samples: Literal["all", "stance"] = option(
        "all", "The samples to which a whole trial's trend is fitted: all of them, or those in stance."
    )


class Compare(Group):
    cycles: Whole | None = option(
        10,
        "How many stances, from the start of each trial, are used to compare a subject's conditions. If empty, all "
        "are. Of curves, all are always used.",
        ge=4,
    )
    region_tolerance_percent: Number = option(
        5,
        "Significant regions before and after drift correction count as the same if they have one sign and are "
        "this close, in % of the cycle.",
        ge=0,
    )


class CycleOptions(Group):
    """Cycles"""

    measures: OwnMeasures = option(
        {},
        "Measures of your own, by name, as in `{late_braking: {of: anteroposterior, take: min, between_percent: [20, "
        "50]}}`. `of` names a curve. `take` is `max`, `min`, `mean`, `range`, `integral`, `time_of_max`, "
        "`time_of_min`, or `value` with `at_percent`. `label` is what the report calls it.",
    )
    detrend: Detrend = Detrend.model_construct()
    min_cycles: Whole = option(
        5,
        "The fewest usable cycles that one foot needs in a trial, for each measure. With fewer, its trend is not "
        "tested and its mean stays out of the tests across subjects. Where a condition's recordings are short, a "
        "quarter of their usual number of cycles is enough for the mean.",
        ge=4,
    )
    compare: Compare = Compare.model_construct()
    group: Text = option(
        "all",
        "For force, count only this group of subjects, such as `Older`, in the rates of trends and of changed results.",
    )
