"""The options under "Strides" in docs/options.md."""

from gaitdrift.options.fields import Group, Number, Whole, option


class Scaling(Group):
    min_box: Whole | None = option(
        None,
        "The shortest window (box) of detrended fluctuation analysis (DFA), in strides. It is never below "
        "2 × (order + 1), which is also the default.",
        ge=4,
    )
    max_box: Whole | None = option(None, "DFA's longest window, in strides. If empty, a quarter of the series.", ge=8)
    min_strides: Whole = option(
        64, "The exponents of a shorter series are flagged, and left out of all means and tests.", ge=20
    )
    bootstrap_runs: Whole = option(
        1000,
        "Simulated series at each true exponent, for the confidence intervals. Series of over 1,000 strides get fewer.",
        ge=100,
    )


class Mars(Group):
    max_terms: Whole = option(
        49,
        "MARS fits a trend as a chain of straight lines that meet at knots. This is the most terms that it may use: "
        "one for the intercept, and two for each knot.",
        ge=3,
        le=401,
    )
    threshold: Number = option(
        0.001, "MARS stops adding knots when one explains less than this share of the sum of squares.", ge=0, lt=1
    )
    penalty: Number = option(
        2, "The penalty for each knot when the fit is pruned. A higher one gives fewer knots.", ge=0
    )


class SmallSlope(Group):
    longer_than: Number = option(
        40,
        "Long, nearly flat segments of a trend get an exponent of their own. They last more than this many strides.",
        ge=20,
    )
    flatter_than: Number = option(
        0.001, "Such a segment changes by less than this fraction of the series' mean in each stride.", gt=0
    )


class Surrogates(Group):
    count: Whole = option(
        50,
        "How many randomised copies (surrogates) of each recording are made of each kind: shuffled, independent and "
        "cross-correlated.",
        ge=1,
    )
    trend_shuffles: Whole = option(
        100, "How many surrogates keep the trend and shuffle the fluctuations around it.", ge=1
    )


class StrideOptions(Group):
    """Strides"""

    scaling: Scaling = Scaling.model_construct()
    mars: Mars = Mars.model_construct()
    small_slope: SmallSlope = SmallSlope.model_construct()
    surrogates: Surrogates = Surrogates.model_construct()
    stride_details: bool = option(
        True,
        "Besides the exponents, compare the strides with simulated noise and with surrogates, run the tests of "
        "Kozłowska et al., and draw a figure for each subject. Trials under a minute are too short for these.",
    )
