"""The options under "Force" in docs/options.md."""

from typing import Literal

from gaitdrift.options.fields import Distinct, Group, Number, Several, Text, Whole, option


class Filter(Group):
    cutoff_hz: Number = option(20, "Cutoff of the Butterworth low-pass, which runs forward and backward.", gt=0)
    order: Whole = option(5, "The filter's order in each of its two passes.", ge=1, le=12)
    padding: bool = option(True, "Mirror the ends before filtering. Pataky & Rao did not.")


class Impact(Group):
    cutoff_hz: Number = option(
        50,
        "Cutoff of the low-pass for a runner's impact peak and loading rates, which `filter.cutoff_hz` would flatten. "
        "The order is `filter.order`.",
        gt=0,
    )


class Stance(Group):
    above: Literal["floor", "zero"] = option(
        "floor",
        "What the threshold is measured from: `floor` is what the plate reads when unloaded, and `zero` is 0 N, as "
        "in the papers.",
    )
    threshold_n: Number = option(30, "The foot is in stance while the filtered vertical force is above this.", gt=0)
    extend: bool = option(
        True, "Extend each stance at both ends until the force nears its unloaded level or stops falling."
    )
    nodes: Whole = option(101, "Points that each stance is interpolated to.", ge=11, le=1001)


class Quality(Group):
    crossover_fraction: Number = option(
        0.25, "Flag a stance whose contact time or impulse differs from the trial's median by this fraction.", gt=0
    )
    stumble_fraction: Number = option(
        0.12, "Flag an outlying curve whose RMS distance from the median curve is over this fraction of the peak.", gt=0
    )
    keep_flagged: bool = option(False, "Analyse flagged stances all the same. Those that touch a gap are never kept.")


class WalkingCohort(Group):
    subjects: Whole = option(4, "Subjects in the demo's simulated walking cohort.", ge=1)
    conditions: Several[Literal["T01", "T02", "T03", "T04", "T05", "T06", "T07", "T08"]] = option(
        ["T04", "T05", "T06"], "That cohort's speeds.", min_length=1
    )


class ForceOptions(Group):
    """Force"""

    use_plates: Distinct[Text] = option([], "The plates to analyse. All if empty.")
    overground: bool | None = option(
        None,
        "Whether to join a subject's trials of a condition into one series, in their order. If empty, they are joined "
        "when each has at most 3 contacts on a plate.",
    )
    components: Several[Literal["anteroposterior", "vertical", "mediolateral"]] | None = option(
        None,
        "The components to analyse where they are recorded. Vertical is always among them. If `null`, they are "
        "`anteroposterior`, `vertical`, and `mediolateral` if `plates` names its column.",
    )
    filter: Filter = Filter.model_construct()
    impact: Impact = Impact.model_construct()
    stance: Stance = Stance.model_construct()
    quality: Quality = Quality.model_construct()
    walking_cohort: WalkingCohort = WalkingCohort.model_construct()
