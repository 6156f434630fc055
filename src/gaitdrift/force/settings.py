"""The options of force. workflow/schemas describes each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Filter:
    cutoff_hz: float
    order: int
    padding: bool


@dataclass(frozen=True)
class Stance:
    above: str
    threshold_n: float
    extend: bool
    nodes: int


@dataclass(frozen=True)
class Quality:
    crossover_fraction: float
    stumble_fraction: float
    keep_flagged: bool


@dataclass(frozen=True)
class Drift:
    method: str
    reach_s: float


@dataclass(frozen=True)
class ForceSettings:
    gait: str
    use_plates: list[str]
    components: list[str]
    filter: Filter
    stance: Stance
    quality: Quality
    drift: Drift
