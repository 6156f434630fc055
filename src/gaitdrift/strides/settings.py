"""The options of strides. workflow/schemas describes each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scaling:
    min_box: int | None
    max_box: int | None
    min_strides: int
    bootstrap_runs: int


@dataclass(frozen=True)
class Mars:
    max_terms: int
    threshold: float
    penalty: float


@dataclass(frozen=True)
class SmallSlope:
    longer_than: float
    flatter_than: float


@dataclass(frozen=True)
class Surrogates:
    count: int
    trend_shuffles: int


@dataclass(frozen=True)
class StrideSettings:
    kind: str
    seed: int
    alpha: float
    conditions: list[str]
    stride_details: bool
    scaling: Scaling
    mars: Mars
    small_slope: SmallSlope
    surrogates: Surrogates
