"""What the Results say of the trends themselves (Figures 1 to 3 and 9 to 13)."""

import numpy as np

from gaitdrift import mars
from gaitdrift.studies.kozlowska.card import CLOSE, ROUNDING, Card, first
from gaitdrift.studies.kozlowska.exponent_claims import BOTH, share_tolerance
from gaitdrift.studies.kozlowska.printed import AT_PWS

# The columns of trend_distributions.csv: the figure, words, and the printed values for ST and SL.
_FITS = {
    "trends": (2, "number of trends", 1607, 1396),
    "mean_duration": (2, "mean trend duration", 23.2, 25.2),
    "sd_duration": (2, "SD of trend duration", 26.3, 35.5),
    "exponential_rate": (2, "exponential rate", 0.043, 0.043),
    "cauchy_scale": (3, "Cauchy scale", 1.2e-3, 1.5e-3),
    "cauchy_location": (3, "Cauchy location", 8e-4, 6e-4),
}
_TESTS = ("Kolmogorov-Smirnov", "Anderson-Darling")


def distributions(card: Card) -> None:
    examples = card.rows("stride_series", subject=("YH06", "YH01"), condition=AT_PWS, trial="2", parameter=BOTH)
    card.holds("Figure 1: ST and SL of the two examples have trends", examples.knots > 0, "series")
    for column, (figure, words, *values) in _FITS.items():
        for parameter, value in zip(BOTH, values, strict=True):
            obtained = first(card.rows("trend_distributions", parameter=parameter)[column])
            card.value(f"Figure {figure}: {parameter} {words}", value, obtained)
    for parameter, by_speed, cauchy in (("ST", 0.30, (0.11, 6e-3)), ("SL", 0.81, (0.06, 6e-3))):
        obtained = card.p(measure="duration_strides", parameter=parameter, comparison="conditions")
        card.test(f"{parameter} trend durations across speeds, Kruskal-Wallis", by_speed, obtained)
        for test, p in zip(_TESTS, cauchy, strict=True):
            card.test(
                f"{parameter} slopes against Cauchy, {test}",
                p,
                card.p(parameter=parameter, comparison="Cauchy", test=test),
            )
    for measure, words, test, p in (
        ("duration_strides", "durations", _TESTS[0], 0.81),
        ("slope_per_stride", "slopes", _TESTS[0], 0.16),
        ("slope_per_stride", "slopes", _TESTS[1], 0.04),
    ):
        card.test(f"ST against SL trend {words}, {test}", p, card.p(measure=measure, comparison="ST vs SL", test=test))
    slopes = card.rows("stride_tests", measure="slope_per_stride", parameter=BOTH, comparison="conditions").p.dropna()
    card.holds("Trend slopes do not depend on speed", slopes >= card.alpha, "ST and SL")


def surrogate_trends(card: Card) -> None:
    for kind, same, (mean, sd, lowest, highest) in (
        ("cross_correlated", 92, (21.4, 0.5, 20.5, 22.8)),
        ("independent", 46, (20.9, 0.3, 20.3, 21.8)),
    ):
        for parameter, share in (("SL", 100), ("ST", same)):
            rows = card.rows("surrogate_tests", measure="duration_strides", parameter=parameter, kind=kind)
            claim = f"{parameter} trend durations: % of {kind} surrogate sets like the data"
            card.value(claim, share, 100 - first(rows.percent_different), share_tolerance(share))
        claim = f"ST trend duration of {kind} surrogate sets"
        card.value(f"{claim}: mean", mean, first(rows.surrogate_mean))
        card.value(f"{claim}: SD", sd, first(rows.sd_of_run_means), 0.05 + 0.3 * sd)  # rounding, and only 50 runs
        card.value(f"{claim}: lowest", lowest, first(rows.lowest_run_mean))
        card.value(f"{claim}: highest", highest, first(rows.highest_run_mean))
    slopes = card.rows("surrogate_tests", measure="slope_per_stride", parameter="SL").percent_different.dropna()
    card.holds("SL trend slopes of most surrogate sets are like the data's", slopes < 50, "the two kinds")
    slopes = card.rows("surrogate_tests", measure="slope_per_stride", parameter="ST").percent_different.dropna()
    card.holds("ST trend slopes of some surrogate sets are like the data's", slopes < 100, "the two kinds")


def correlations(card: Card) -> None:
    at_pws = card.rows("stride_coupling", condition=AT_PWS)
    for measure, mean, sd, p in (
        ("r_raw", 0.50, 0.17, 0.12),
        ("r_trend", 0.79, 0.22, 0.35),
        ("r_residual", 0.21, 0.10, 0.17),
    ):
        tolerance = ROUNDING if measure == "r_raw" else 2 * CLOSE
        card.value(f"Figure 9: {measure} at PWS, mean", mean, at_pws[measure].mean(), tolerance)
        card.value(f"Figure 9: {measure} at PWS, SD", sd, at_pws[measure].std(), tolerance)
        note = "The paper prints this as ρ, in its sentence on speed; it is read here as that test's p."
        card.test(f"Figure 9: {measure} across speeds", p, card.p(measure=measure, comparison="conditions"), note)
    crossed = card.rows("surrogate_coupling", condition=AT_PWS, kind="cross_correlated").r_trend
    card.value("Figure 10: r_trend of cross_correlated surrogates at PWS, mean", 0.77, crossed.mean(), 2 * CLOSE)
    card.value("Figure 10: r_trend of cross_correlated surrogates at PWS, SD", 0.22, crossed.std(), 2 * CLOSE)
    independent = card.rows("surrogate_coupling", kind="independent").r_trend.mean()
    card.value("Figure 10: r_trend of independent surrogates", 0, independent, 2 * CLOSE, "Printed as close to zero.")
    for measure, conditions in (("r_trend", {"condition": AT_PWS}), ("cv_trend_speed_percent", {})):
        rows = card.rows("surrogate_tests", measure=measure, kind="cross_correlated", **conditions)
        like = rows.percent_different.dropna() < 50
        card.holds(f"Figure 10: {measure} of most cross_correlated sets is like the data's", like, "speeds")
    rows = card.rows("surrogate_tests", measure="cv_trend_speed_percent", kind="independent")
    rows = rows.dropna(subset="percent_different")
    larger = (rows.percent_different > 50) & (rows.surrogate_mean > rows.data_mean)
    card.holds("Figure 10: trend speed varies more in independent surrogates", larger, "speeds")


def trend_speed(card: Card) -> None:
    """The paper reads these off box plots, so they are taken as medians."""
    at_pws = card.rows("stride_coupling", condition=AT_PWS)
    card.value(
        "Figure 11: median TSC at PWS, by equation 6", 0.13, at_pws.tsc_equation6.median(), note="See the next row."
    )
    note = "The sum of squares of trend speed about mean stride speed, over that of stride speed."
    card.value("Figure 11: median TSC at PWS, as a share of the sum of squares", 0.13, at_pws.tsc.median(), note=note)
    card.value("Figure 12: median CV of trend speed at PWS (%)", 0.6, at_pws.cv_trend_speed_percent.median())
    for parameter, value in (("ST", 1.6), ("SL", 1.8), ("SS", 1.7)):
        obtained = card.rows("stride_series", condition=AT_PWS, parameter=parameter).cv_percent.median()
        card.value(f"Figure 12: median CV of {parameter} at PWS (%)", value, obtained, 10 * ROUNDING)


def reflected_pair(card: Card) -> None:
    t = np.linspace(0, 10, 1001)
    knots = mars.fit(t, np.abs(t - 5)).knots
    note = "A diagram. This is the knot that MARS finds in the sum of the pair, sampled every 0.01."
    card.value("Figure 13: knot of the reflected pair", 5, knots[np.abs(knots - 5).argmax()], 0.05, note)
