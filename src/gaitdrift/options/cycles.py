"""The options under "Cycles" in docs/options.md."""

from typing import Literal

from gaitdrift.options.fields import Group, Number, Text, Whole, option


class Detrend(Group):
    method: Literal["linear", "quadratic", "cubic", "exponential", "fixed_intercept"] = option(
        "linear", "The trend that is removed. Trend tests always use a line."
    )
    intercept_n: Number = option(0, "For `fixed_intercept`: the trend's value at time zero, at every node.")
    trial_samples: Literal["all", "stance"] = option("all", "The samples that the trial-level trend goes through.")


class Compare(Group):
    cycles: Whole | None = option(
        10, "How many of each trial's first stances are compared. All if empty, as curves always are.", ge=4
    )
    region_tolerance_percent: Number = option(
        5, "Clusters of one sign this close (in % of the cycle) count as the same region.", ge=0
    )


class CycleOptions(Group):
    """Cycles"""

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
        "all", "Count only this group of subjects, such as `Older`, in the prevalence and in Table 1 of force."
    )
