"""The options of accelerometers. workflow/schemas describes each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Accelerometer:
    detector: str
    mediolateral_positive: str
    highpass_hz: float
    lowpass_hz: float
    wavelet_scale: float
    contact_level_g: float
    side_cutoff_hz: float
    min_steps: int
    min_dfa_values: int
    shuffles: int
    series_gait: str


@dataclass(frozen=True)
class Intervals:
    bootstrap_runs: int


@dataclass(frozen=True)
class StepSettings:
    gait: str
    seed: int
    accelerometer: Accelerometer
    scaling: Intervals
