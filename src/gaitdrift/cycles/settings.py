"""The options of cycles. workflow/schemas describes each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Detrend:
    method: str
    intercept_n: float
    trial_samples: str


@dataclass(frozen=True)
class Compare:
    cycles: int | None
    region_tolerance_percent: float


@dataclass(frozen=True)
class CycleSettings:
    kind: str
    alpha: float
    group: str
    min_cycles: int
    detrend: Detrend
    compare: Compare
