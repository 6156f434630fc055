"""The options under "Aerial-phase drift" in docs/options.md."""

from typing import Literal

from gaitdrift.options.fields import Group, Number, option


class DriftRemoval(Group):
    method: Literal["spline", "stepwise", "none"] = option(
        "spline",
        "How the plate's drift is estimated from the phases in which it is unloaded: as a cubic spline through them, "
        "or as one value for each step. `none` skips this correction, which the tables call `aerial`.",
    )
    reach_s: Number = option(
        3,
        "Force that is further than this from any unloaded phase is left out of the corrected results, since its "
        "drift is unknown.",
        ge=1,
    )


class DriftOptions(Group):
    """Aerial-phase drift"""

    drift: DriftRemoval = DriftRemoval.model_construct()
