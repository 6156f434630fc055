"""The options under "Checks" in docs/options.md."""

from typing import Annotated

from pydantic import Field

from gaitdrift.options.fields import Distinct, Group, Number, Whole, option


class Chance(Group):
    shuffles: Whole = option(
        100,
        "How often each trial's cycles are shuffled, to find how many trends and changed results arise by chance.",
        ge=20,
        le=10000,
    )
    runs: Whole = option(
        10000,
        "How many comparisons are simulated without a trend, and how many with equal trends. Each other simulation "
        "gets a fifth as many runs, but no fewer than 2,000 unless this number is lower.",
        ge=100,
        le=1000000,
    )
    serial_correlation: Number = option(
        0.3,
        "Error rates are simulated at this correlation between one cycle and the next, and at the dataset's own.",
        ge=-0.9,
        le=0.9,
    )


class Power(Group):
    effect_sizes: Distinct[Annotated[Number, Field(gt=0)]] = option(
        [0.5, 1.0, 2.0],
        "The effect sizes at which power is simulated: the largest true difference, divided by the SD between cycles.",
        min_length=1,
        max_length=7,
    )
    cycles: Distinct[Annotated[Whole, Field(ge=3, le=1000)]] = option(
        [5, 10, 15, 20, 30, 50],
        "Cycles in each condition at which power is simulated. `compare.cycles` is always among them.",
        min_length=1,
    )
    fwhm_percent: Number | None = option(
        None,
        "Smoothness of the simulated noise, as its full width at half maximum in % of the cycle. If empty, the "
        "dataset's median is used.",
        gt=0,
    )


class CheckOptions(Group):
    """Checks"""

    force_checks: Chance = Chance.model_construct()
    power: Power = Power.model_construct()
