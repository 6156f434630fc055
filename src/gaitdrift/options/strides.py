"""The options under "Strides" in docs/options.md."""

from gaitdrift.options.fields import Group, Number, Whole, option


class Scaling(Group):
    min_box: Whole | None = option(
        None, "DFA's smallest box, in strides. It is never below 2(order + 1), which is also the default.", ge=4
    )
    max_box: Whole | None = option(None, "DFA's largest box, in strides. A quarter of the series if empty.", ge=8)
    min_strides: Whole = option(64, "A shorter series is flagged and left out of all means and tests.", ge=20)
    bootstrap_runs: Whole = option(
        1000,
        "Simulated series at each true exponent, for the confidence intervals. Series of over 1,000 strides get fewer.",
        ge=100,
    )


class Mars(Group):
    max_terms: Whole = option(49, "Terms of the forward pass: the intercept, and two for each knot.", ge=3, le=401)
    threshold: Number = option(
        0.001, "The forward pass stops when a knot explains less than this share of the sum of squares.", ge=0, lt=1
    )
    penalty: Number = option(2, "What a knot costs in the cross-validation error. More gives fewer knots.", ge=0)


class SmallSlope(Group):
    longer_than: Number = option(40, "A small-slope segment lasts more than this many strides.", ge=20)
    flatter_than: Number = option(
        0.001, "It changes by less than this fraction of the parameter's mean in a stride.", gt=0
    )


class Surrogates(Group):
    count: Whole = option(
        50,
        "Shuffled, independent Fourier and cross-correlated Fourier surrogates of each recording, of each kind.",
        ge=1,
    )
    trend_shuffles: Whole = option(100, "Surrogates made of the trend and the shuffled residuals.", ge=1)


class StrideOptions(Group):
    """Strides"""

    scaling: Scaling = Scaling.model_construct()
    mars: Mars = Mars.model_construct()
    small_slope: SmallSlope = SmallSlope.model_construct()
    surrogates: Surrogates = Surrogates.model_construct()
    stride_details: bool = option(
        True,
        "Go beyond the exponents: trendless noise, surrogates, tests and a figure for each subject. Trials under a "
        "minute are too short for these.",
    )
