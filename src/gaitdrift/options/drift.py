"""The options under "Aerial-phase drift" in docs/options.md."""

from typing import Literal

from gaitdrift.options.fields import Group, Number, option


class DriftRemoval(Group):
    method: Literal["spline", "stepwise", "none"] = option(
        "spline",
        "How drift is drawn through the unloaded phases: a cubic spline, or one value a step. `none` leaves out the "
        "variant `aerial`.",
    )
    reach_s: Number = option(
        3,
        "Force further than this from any unloaded phase is left out of the variant `aerial`, since its drift is "
        "unknown.",
        ge=1,
    )


class DriftOptions(Group):
    """Aerial-phase drift"""

    drift: DriftRemoval = DriftRemoval.model_construct()
