"""The options of waveforms. workflow/schemas describes each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Outliers:
    method: str
    threshold: float | None
    window: int | None
    fill: str
    fill_value: float


@dataclass(frozen=True)
class Smoothing:
    method: str
    order: int
    cutoff: float | None
    window: int | None
    degree: int


@dataclass(frozen=True)
class Synchronize:
    method: str
    within: str
    normalize: str
    seam_percent: float


@dataclass(frozen=True)
class WaveformSettings:
    alpha: float
    conditions: list[str]
    curve_label: str
    curve_nodes: int | None
    outliers: Outliers
    smoothing: Smoothing
    synchronize: Synchronize
