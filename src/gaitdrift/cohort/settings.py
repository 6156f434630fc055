"""The options of the cohort. workflow/schemas describes each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stated:
    factors: list[str]
    covariates: list[str]
    equal_spread: bool


@dataclass(frozen=True)
class Resampling:
    permutations: int
    splits: int


@dataclass(frozen=True)
class CohortSettings:
    seed: int
    alpha: float
    min_cycles: int
    trials_in_order: bool
    design: Stated
    cohort: Resampling
