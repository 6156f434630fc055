"""The options of the checks. workflow/schemas describes each."""

from dataclasses import dataclass

from gaitdrift.cycles.settings import CycleSettings


@dataclass(frozen=True)
class Chance:
    shuffles: int
    runs: int
    serial_correlation: float


@dataclass(frozen=True)
class Power:
    effect_sizes: list[float]
    cycles: list[int]
    fwhm_percent: float | None


@dataclass(frozen=True)
class CheckSettings(CycleSettings):
    force_checks: Chance
    power: Power
