"""The options under "Force" in docs/options.md."""

from typing import Literal

from gaitdrift.options.fields import Distinct, Group, Number, Several, Text, Whole, option


class Filter(Group):
    cutoff_hz: Number = option(20, "Cutoff of the Butterworth low-pass, which runs forward and backward.", gt=0)
    order: Whole = option(5, "Order of each pass.", ge=1, le=12)
    padding: bool = option(True, "Mirror the ends before filtering. Pataky & Rao did not.")


class Stance(Group):
    above: Literal["floor", "zero"] = option(
        "floor", "What the threshold counts from: the plate's own floor, or zero as in the papers."
    )
    threshold_n: Number = option(30, "Stance is filtered vertical force above this.", gt=0)
    extend: bool = option(True, "Walk each edge outward until the force nears the floor or stops falling.")
    nodes: Whole = option(101, "Points that each stance is interpolated to.", ge=11, le=1001)


class Quality(Group):
    crossover_fraction: Number = option(0.25, "Flag a contact time or impulse this far from the trial's median.", gt=0)
    stumble_fraction: Number = option(
        0.12, "Flag an outlying curve whose RMS distance from the median curve is over this fraction of the peak.", gt=0
    )
    keep_flagged: bool = option(False, "Analyse flagged stances all the same. Those that touch a gap are never kept.")


class WalkingCohort(Group):
    subjects: Whole = option(4, "Subjects in the demo's simulated walking cohort.", ge=1)
    conditions: Several[Literal["T01", "T02", "T03", "T04", "T05", "T06", "T07", "T08"]] = option(
        ["T04", "T05", "T06"], "Its speeds.", min_length=1
    )


class ForceOptions(Group):
    """Force"""

    use_plates: Distinct[Text] = option([], "The plates to analyse. All if empty.")
    overground: bool | None = option(
        None,
        "Pool a subject's trials of a condition, in order. If empty, they are pooled where they hold 3 contacts a "
        "plate at most.",
    )
    components: Several[Literal["anteroposterior", "vertical", "mediolateral"]] = option(
        ["anteroposterior", "vertical"],
        "The components to analyse where they are recorded. Vertical is always among them.",
    )
    filter: Filter = Filter.model_construct()
    stance: Stance = Stance.model_construct()
    quality: Quality = Quality.model_construct()
    walking_cohort: WalkingCohort = WalkingCohort.model_construct()
