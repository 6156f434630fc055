"""Tables 1 and 2, and what the Results say of scaling exponents (Figures 4 to 8)."""

import numpy as np
import pandas as pd

from gaitdrift.scaling import madogram_rows
from gaitdrift.stats.estimators import DFA_ORDERS, ESTIMATORS
from gaitdrift.stats.surrogates import fractional_gaussian_noise
from gaitdrift.studies.kozlowska import inference, printed
from gaitdrift.studies.kozlowska.card import CLOSE, ROUNDING, Card, first
from gaitdrift.studies.kozlowska.printed import AT_PWS, SOURCE_OF_LABEL
from gaitdrift.studies.kozlowska.windows import COLUMNS, WINDOWS, cut_windows, window_exponents

BOTH = ("ST", "SL")
_SIMULATION = 0.025  # a median of 500 other simulated series, printed to two decimals


def speed(label: str) -> str:
    return "all speeds" if label == "all" else f"printed {label} % ({SOURCE_OF_LABEL[label]})"


def table_1(card: Card) -> pd.DataFrame:
    """The computed table beside the printed one, with each row's true speed."""
    keys = ["parameter", "condition", "series", "estimator"]
    below = card.rows("stride_tests", comparison="below 0.5").rename(columns={"measure": "estimator"})[[*keys, "p"]]
    table = printed.table_1().merge(card.tables["exponent_means"][[*keys, "mean", "sd", "recordings"]], how="left")
    table = table.merge(below.astype(dict.fromkeys(keys, str)), how="left")
    table["below_half"] = (table.pop("p") < card.alpha).where(table["mean"].notna())
    table.insert(3, "percent_of_preferred_speed", table.condition.map(printed.TRUE_PERCENT))
    for row in table.itertuples():
        claim = f"Table 1: {row.parameter}, {speed(row.printed_label)}, {row.series} {row.estimator}"
        card.value(f"{claim}, mean", row.printed_mean, row.mean, CLOSE)
        card.value(f"{claim}, SD", row.printed_sd, row.sd, CLOSE)
    for parameter, rows in table.dropna(subset="mean").groupby("parameter", sort=False):
        same = rows.below_half == rows.printed_below_half
        card.holds(f"Table 1: {parameter}, the daggers (below 0.5) are as printed", same, "cells; see table1.csv")
    return table


def table_2(card: Card) -> pd.DataFrame:
    rows = []
    for parameter, label, trial, value in printed.TABLE_2:
        where = {"subject": "YH02", "condition": SOURCE_OF_LABEL[label], "trial": trial, "parameter": parameter}
        alpha = first(card.rows("exponents", series="raw", estimator="madogram", **where).alpha)
        knots = first(card.rows("stride_series", **where).knots)
        rows.append(where | {"printed_label": label, "printed_madogram": value, "madogram": alpha, "knots": knots})
        card.value(f"Table 2: {parameter}, {speed(label)}, trial {trial}, madogram", value, alpha, ROUNDING)
    table = pd.DataFrame(rows)
    card.value("Table 2: median madogram", 0.56, table.madogram.dropna().median(), ROUNDING)
    card.holds("Table 2: MARS finds no trend", table.knots.dropna() == 0, "its series; see table2.csv")
    return table


def _pair(card: Card, omnibus: str, a: str, b: str, **where: str) -> tuple[float, str]:
    """The post hoc p of a pair, or the overall one if that was not significant."""
    p = card.p(comparison=(f"{a} vs {b}", f"{b} vs {a}"), series="raw", **where)
    if np.isnan(p):
        return card.p(comparison=omnibus, series="raw", **where), "This is the overall test's p."
    return p, ""


def comparisons(card: Card) -> None:
    """Figure 4's general statements, and the exceptions that the paper lists."""
    by_speed = card.rows("stride_tests", comparison="conditions", measure=ESTIMATORS).p.dropna()
    card.holds("Figure 4: exponents do not depend on speed", by_speed >= card.alpha, "tests", most=True)
    tested = card.rows("stride_tests", comparison="estimators", series="raw").dropna(subset="p")
    alike = [
        _pair(card, "estimators", name, "madogram", parameter=row.parameter, condition=row.condition)[0] >= card.alpha
        for row in tested.itertuples()
        for name in DFA_ORDERS
    ]
    card.holds("Figure 4: raw DFA and madogram do not differ", alike, "parameters, speeds and orders", most=True)
    lowered = card.rows("stride_tests", comparison="below raw", parameter=BOTH).p.dropna()
    card.holds("Figure 4: ST and SL residuals have smaller exponents", lowered < card.alpha, "paired tests", most=True)
    for name, a, b, p in (
        ("dfa1", "100", "120", 0.04),
        ("dfa2", "80", "100", 0.01),
        ("dfa2", "100", "120", 0.02),
        ("dfa3", "80", "100", 0.02),
        ("madogram", "110", "120", 0.01),
        ("madogram", "100", "120", 0.01),
    ):
        found = _pair(card, "conditions", SOURCE_OF_LABEL[a], SOURCE_OF_LABEL[b], parameter="SS", measure=name)
        card.test(f"SS {name}, {speed(a)} against {speed(b)}", p, *found)
    for parameter, label, a, b, p in (
        ("ST", "90", "dfa1", "dfa3", 0.04),
        ("ST", "90", "dfa1", "madogram", 0.02),
        ("ST", "120", "dfa1", "dfa3", 0.002),
        ("SS", "90", "dfa3", "madogram", 0.02),
    ):
        obtained, note = _pair(card, "estimators", a, b, parameter=parameter, condition=SOURCE_OF_LABEL[label])
        if parameter == "ST":
            note += " The paper does not name the parameter; stride time is assumed."
        card.test(f"{parameter}, {speed(label)}, {a} against {b}", p, obtained, note.strip())


def surrogates(card: Card) -> None:
    """Figure 5, and the madogram of Fourier surrogates."""
    for (subject, parameter), values in printed.FIGURE_5.items():
        rows = card.rows("exponents", subject=subject, condition=AT_PWS, trial="2", parameter=parameter, series="raw")
        for name, value in zip(ESTIMATORS, values, strict=True):
            obtained = first(rows.alpha[rows.estimator == name])
            card.value(f"Figure 5: {subject} {parameter}, {name}", value, obtained, ROUNDING)
    shuffled = card.rows("surrogate_exponents", kind="trend_shuffled", parameter=BOTH)
    above = shuffled.groupby(["parameter", "condition", "estimator"])["median"].mean() > 0.5
    card.holds("Trend plus shuffled residuals has an exponent above 0.5", above, "parameters, speeds and estimators")
    for parameter, shares in (("SL", (2, 10)), ("ST", (2, 14))):
        for kind, share in zip(("cross_correlated", "independent"), shares, strict=True):
            rows = card.rows("surrogate_tests", measure="madogram", parameter=parameter, kind=kind, condition=AT_PWS)
            claim = f"{parameter} madogram at PWS: % of {kind} surrogate sets that differ from the data"
            card.value(claim, share, first(rows.percent_different), share_tolerance(share))


def share_tolerance(percent: float) -> float:
    """Two standard errors of the difference of two shares of 50 runs, each taken as at least one run from its ends."""
    share = min(max(percent, 2), 98) / 100
    return 200 * float(np.sqrt(2 * share * (1 - share) / 50))


def noise_windows(card: Card) -> None:
    """Figure 6."""
    note = "Simulated: exact fractional Gaussian noise here, MATLAB's wfbm in the paper."
    for name, window, values in (
        ("dfa1", 40, (0.53, 0.82)),
        ("dfa1", 260, (0.43, 0.76)),
        ("madogram", 40, (0.41, 0.75)),
    ):
        for hurst, value in zip((0.40, 0.75), values, strict=True):
            obtained = card.rows("noise_windows", hurst=hurst, window_strides=window)[name].median()
            card.value(f"Figure 6: median {name}, H = {hurst}, {window} strides", value, obtained, _SIMULATION, note)
    walks = card.rows("noise_windows", hurst=0.75, window_strides=40).madogram_uncentred.median()
    claim = "Figure 6: median madogram, H = 0.75, 40 strides, without centring"
    card.value(claim, 0.75, walks, _SIMULATION, f"{note} Recorded strides must be centred, which lowers it.")
    for hurst, p in ((0.40, 1e-42), (0.75, 7e-12)):
        rows = card.rows("noise_windows", hurst=hurst, window_strides=260)
        overall, pairs = inference.among({name: rows[name] for name in ESTIMATORS}, card.alpha, ranks=True)
        card.test(f"Figure 6: the estimators differ, H = {hurst}, 260 strides", p, overall.p, note)
        medians = rows[list(ESTIMATORS)].median()
        differing = {pair for pair, outcome in pairs.items() if outcome.p < card.alpha}
        if hurst == 0.40:
            card.holds("Figure 6: all estimators differ, H = 0.4", [pair in differing for pair in pairs], "pairs")
        else:
            cases = [f"{name} vs madogram" in differing and medians.madogram < medians[name] for name in DFA_ORDERS]
            card.holds("Figure 6: the madogram is below DFA, H = 0.75", cases, "orders")
            lower = "dfa1 vs dfa3" in differing and medians.dfa1 < medians.dfa3
            card.holds("Figure 6: DFA1 is below DFA3, H = 0.75", [lower], "one pair")


def windows(card: Card) -> None:
    """Figures 7 and 8."""
    shortest = {"ST": (0.56, 0.57, 0.60, 0.62, 0.60, 0.60), "SL": (0.58, 0.57, 0.59, 0.57, 0.59, 0.58)}
    for parameter, longest, p in (("ST", 0.76, 4e-5), ("SL", 0.71, 1e-4)):
        for (label, condition), value in zip(SOURCE_OF_LABEL.items(), shortest[parameter], strict=True):
            rows = card.rows("stride_windows", parameter=parameter, window_strides=40)
            obtained = rows.madogram[(rows.condition == condition) | (condition == "all")].median()
            card.value(f"Figure 7: median {parameter} madogram, 40 strides, {speed(label)}", value, obtained, CLOSE)
        where = {"parameter": parameter, "condition": SOURCE_OF_LABEL["80"]}
        obtained = card.rows("stride_windows", window_strides=260, **where).madogram.median()
        card.value(f"Figure 7: median {parameter} madogram, 260 strides, {speed('80')}", longest, obtained, CLOSE)
        card.test(f"Figure 7: {parameter}, 40 against 260", p, card.p(comparison="shortest vs longest window", **where))
    tested = card.rows("stride_tests", comparison="shortest vs longest window", parameter=BOTH).p.dropna()
    card.holds("The shortest and longest window differ", tested < card.alpha, "parameters and speeds")
    for parameter, count, median in (("ST", 267, 0.57), ("SL", 249, 0.56)):
        fit = card.rows("trend_distributions", parameter=parameter)
        card.value(f"Figure 8: {parameter} small-slope segments", count, first(fit.small_slope_segments))
        card.value(f"Figure 8: their median {parameter} madogram", median, first(fit.small_slope_madogram), CLOSE)


def simulated_windows(rng: np.random.Generator) -> pd.DataFrame:
    """Known exponents, estimated in windows of growing length, as in Figure 6."""
    tables = []
    for hurst in (0.40, 0.75):
        noise = fractional_gaussian_noise(hurst, WINDOWS[-1], 500, rng)
        table = pd.DataFrame(window_exponents(noise), columns=list(COLUMNS))
        # Simulated noise has a known mean, which shows how much of the madogram's bias comes from centring.
        uncentred = [madogram_rows(cut, (cut.shape[1],), centre=False) for cut in cut_windows(noise)]
        tables.append(table.assign(madogram_uncentred=np.concatenate(uncentred), hurst=hurst, noise="simulated"))
    return pd.concat(tables)
