"""The options of the verdicts. workflow/schemas describes each."""

from dataclasses import dataclass

from gaitdrift.cohort.settings import Stated


@dataclass(frozen=True)
class VerdictSettings:
    kind: str
    alpha: float
    design: Stated
    condition_order: str
    curve_label: str
    window_s: list[float | None] | None
