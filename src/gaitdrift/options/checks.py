"""The options under "Checks" in docs/options.md."""

from typing import Annotated

from pydantic import Field

from gaitdrift.options.fields import Distinct, Group, Number, Whole, option


class Chance(Group):
    shuffles: Whole = option(
        100,
        "How many times each trial's cycles are shuffled, for the chance rates of the prevalence and of Table 1.",
        ge=20,
        le=10000,
    )
    runs: Whole = option(
        10000,
        "Simulated comparisons without a trend, and with equal trends. The other simulations get a fifth as many, "
        "but 2,000 if this is at least that.",
        ge=100,
        le=1000000,
    )
    serial_correlation: Number = option(
        0.3,
        "A lag-1 correlation between cycles, at which error rates are simulated beside the dataset's own.",
        ge=-0.9,
        le=0.9,
    )


class Power(Group):
    effect_sizes: Distinct[Annotated[Number, Field(gt=0)]] = option(
        [0.5, 1.0, 2.0],
        "True differences between two conditions, at their largest, in SDs between cycles.",
        min_length=1,
        max_length=7,
    )
    cycles: Distinct[Annotated[Whole, Field(ge=3, le=1000)]] = option(
        [5, 10, 15, 20, 30, 50],
        "Cycles in each condition at which power is simulated. `compare.cycles` is always among them.",
        min_length=1,
    )
    fwhm_percent: Number | None = option(
        None, "Smoothness of the noise, as its FWHM in % of the cycle. The dataset's median if empty.", gt=0
    )


class CheckOptions(Group):
    """Checks"""

    force_checks: Chance = Chance.model_construct()
    power: Power = Power.model_construct()
