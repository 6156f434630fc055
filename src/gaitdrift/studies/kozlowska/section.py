"""The report's section on the paper: its figures and tables, and where it and its data disagree."""

from itertools import permutations

import numpy as np
import pandas as pd

from gaitdrift.report.section import Section
from gaitdrift.report.words import scope
from gaitdrift.strides.section import CITATION
from gaitdrift.studies.kozlowska import exponent_claims, trend_claims
from gaitdrift.studies.kozlowska.card import CLOSE, Card, first
from gaitdrift.studies.kozlowska.printed import AT_PWS, SOURCE_OF_LABEL, TRUE_PERCENT

CAPTIONS = (
    "Stride time, length and speed with their MARS trends. The thin line in the speed panels is trend speed.",
    "Trend durations with the fitted exponential density.",
    "Trend slopes with the fitted Cauchy density.",
    "Exponents by true speed, raw (filled) and with the trend removed (pale).",
    "Exponents of the trend plus shuffled residuals. The red dots are those of the recorded series.",
    "Exponents of simulated fractional Gaussian noise by window length. The dashed line is the true exponent.",
    "Exponents by window length at SPD5, which the paper labels 80 %.",
    "The madogram exponent of the long stretches in which the trend is nearly flat.",
    "Correlations of stride time and length.",
    "Trend correlation and the variability of trend speed, in the data and its surrogates.",
    "Trend speed control, by both definitions.",
    "Coefficients of variation.",
    "The two mirror-image lines from which MARS builds a trend, with a knot at 5.",
)
_MAIN_CLAIMS = (
    "Figure 1: ST and SL of the two examples have trends",
    "Figure 4: ST and SL residuals have smaller exponents",
    "Trend plus shuffled residuals has an exponent above 0.5",
    "Figure 10: r_trend of independent surrogates",
    "Figure 10: trend speed varies more in independent surrogates",
)
_RELABELLED = {label: condition for label, condition in SOURCE_OF_LABEL.items() if label != "all"}


def _speed_labels(section: Section, card: Card, table1: pd.DataFrame) -> None:
    """The evidence is the raw madogram, which depends neither on MARS nor on a choice of boxes."""
    speeds = card.rows("stride_series", parameter="SS").pivot_table("mean", "subject", "condition")
    rows = table1.query("series == 'raw' and estimator == 'madogram' and condition != 'all'")
    if speeds.shape[1] < len(_RELABELLED):
        return
    printed = rows.pivot(index="printed_label", columns="parameter", values="printed_mean").loc[list(_RELABELLED)]
    computed = rows.pivot(index="condition", columns="parameter", values="mean")

    def distance(order: tuple[str, ...]) -> float:
        return float(np.sqrt(np.mean((computed.loc[list(order)].values - printed.values) ** 2)))

    best, second = sorted(permutations(computed.index), key=distance)[:2]
    relative = speeds.div(speeds.SPD3, axis=0).mean()
    section.text(
        f"The paper's speed labels are in the wrong order{scope(card.caveat)}. The dataset calls its speeds SPD1 to "
        f"SPD5, and relative to SPD3 they are {', '.join(f'{value:.2f}' for value in relative)}. The paper labels its "
        "rows 80 to 120 % of the preferred speed. Of the 120 ways to match the two, its madogram exponents fit the "
        f"order {', '.join(best)} best, with an RMS error of {distance(best):.4f}. The next best order has "
        f"{distance(second):.4f}, and the true order of the speeds has {distance(tuple(computed.index)):.4f}. So what "
        f"the paper reports at the preferred walking speed (PWS) is {AT_PWS}. The tables and figures here show the "
        "true speed, and each printed number is compared with the data that it came from."
    )
    evidence = {
        "printed as (%)": list(_RELABELLED),
        "data": list(_RELABELLED.values()),
        "true speed (%)": [TRUE_PERCENT[condition] for condition in _RELABELLED.values()],
        "speed relative to SPD3": relative[list(_RELABELLED.values())].values,
    }
    for parameter in printed:
        evidence[f"{parameter} madogram, printed"] = printed[parameter].values
        evidence[f"{parameter}, here"] = computed[parameter][list(_RELABELLED.values())].values
    section.table(pd.DataFrame(evidence), "The printed speed labels, and the data behind them.")


def _without_one_trial(card: Card, rows: pd.DataFrame, excess: pd.Series) -> str:
    """The row that differs most, without its trial of the highest exponent."""
    if excess.empty:
        return ""
    own = rows[(rows.printed_label == excess.idxmax()) & rows.estimator.isin(["dfa1", "dfa2"])]
    alphas = card.rows("exponents", parameter="ST", series="raw", condition=own.condition.iloc[0])
    alphas = alphas.pivot_table("alpha", ["subject", "trial"], "estimator")
    subject, trial = highest = alphas.dfa1.idxmax()
    rest = alphas.drop(index=[highest])
    here = " and ".join(f"{rest[name].mean():.2f} ± {rest[name].std():.2f}" for name in own.estimator)
    printed = " and ".join(f"{row.printed_mean:.2f} ± {row.printed_sd:.2f}" for row in own.itertuples())
    return (
        f" Without trial {trial} of {subject} at {own.condition.iloc[0]}, whose DFA1 is {alphas.dfa1.max():.2f}, DFA1 "
        f"and DFA2 in the row printed as {excess.idxmax()} % become {here}; the paper prints {printed}. It names no "
        "rule for leaving a trial out, and all are kept here."
    )


def _conclusion(card: Card) -> str:
    if card.caveat:
        return f"It cannot be judged from what is at hand ({card.caveat})."
    main = [each for each in card.claims if each.claim.startswith(_MAIN_CLAIMS)]
    failed = [each.claim for each in main if each.verdict != "agrees"]
    holds = "hold when its analysis is repeated" + (f", except for: {'; '.join(failed)}" if failed else "")
    return (
        "Its main conclusions, that stride time and length have piecewise linear trends, that these make them "
        f"persistent, and that the two trends move together, {holds}. Some numbers differ for two reasons. In the "
        "authors' software, rounding errors decide where a fitted trend changes its slope. And in places, such as the "
        "speed labels, the paper disagrees with its own data."
    )


def _other_disagreements(section: Section, card: Card, table1: pd.DataFrame) -> None:
    caveat, at_pws = scope(card.caveat), card.rows("stride_coupling", condition=AT_PWS)
    if len(at_pws):
        section.text(
            f"The paper's measure of trend speed control (TSC) does not follow its equation{caveat}. Equation 6 gives "
            f"a median of {at_pws.tsc_equation6.median():.3f} at {AT_PWS}, where the paper prints 0.13. Another "
            f"definition gives {at_pws.tsc.median():.3f}: the sum of squares of trend speed about mean stride speed, "
            "divided by that of stride speed. Both are in tables/stride_coupling.csv."
        )
    time, length = (card.rows("trend_distributions", parameter=parameter) for parameter in ("ST", "SL"))
    section.text(
        f"The paper fits a Cauchy distribution to the slopes of the trends. Here{caveat} its location is "
        f"{first(time.cauchy_location):.1e} for stride time and "
        f"{first(length.cauchy_location):.1e} for stride length; the paper prints 8e-04 and 6e-04. The scales are "
        f"{first(time.cauchy_scale):.1e} and {first(length.cauchy_scale):.1e}; it prints 1.2e-03 and 1.5e-03."
    )
    rows = table1.query("parameter == 'ST' and series == 'raw' and estimator != 'madogram' and condition != 'all'")
    excess = (rows["mean"] - rows.printed_mean).groupby(rows.printed_label, sort=False).max().dropna()
    section.text(
        f"The DFA exponents of stride time{caveat} exceed the printed ones by up to "
        f"{', '.join(f'{value:.3f} in the row printed as {label} %' for label, value in excess.items())}. Rounding "
        f"accounts for up to 0.005.{_without_one_trial(card, rows, excess)}"
    )
    section.text(
        "The trends are fitted by MARS, which adds one knot (a change of slope) at a time. At each knot after the "
        "first, two choices fit equally well. In the authors' software, ARESLab, rounding errors decide between them; "
        "here a fixed rule does. The fits are equally close to the data, but their knots differ, and so do the counts "
        "and p values that depend on the knots."
    )


def score(card: Card) -> dict[str, pd.DataFrame]:
    """Put every claim on the card, in the paper's order. Returns its two tables."""
    for claims in (
        trend_claims.distributions,
        trend_claims.surrogate_trends,
        exponent_claims.comparisons,
        exponent_claims.surrogates,
        exponent_claims.noise_windows,
        exponent_claims.windows,
        trend_claims.correlations,
        trend_claims.trend_speed,
        trend_claims.reflected_pair,
    ):
        claims(card)
    return {"table2": exponent_claims.table_2(card), "table1": exponent_claims.table_1(card)}


def paper_section(card: Card, table1: pd.DataFrame, table2: pd.DataFrame) -> Section:
    section = Section("Kozłowska, Latka & West, remade", claims=card.claims, citations=[CITATION])
    section.citations.append("Data: Dingwell, John & Cusumano. Dryad, doi:10.5061/dryad.sk55m (CC0).")
    section.conclusion = _conclusion(card)
    error = (table1["mean"] - table1.printed_mean).abs().dropna()
    section.findings.append(
        f"Table 1 of Kozłowska et al.{scope(card.caveat)}: {(error <= CLOSE).sum()} of {len(error)} mean exponents are "
        f"reproduced within {CLOSE}, and all within {error.max():.3f}. This holds only after its speed labels are put "
        f"in the right order: what it calls the preferred speed is the trial at {TRUE_PERCENT[AT_PWS]} % of that speed."
    )
    section.text("The paper and its data disagree in the following places.")
    _speed_labels(section, card, table1)
    _other_disagreements(section, card, table1)
    section.table(table1, "Table 1, as printed and as computed.", folded=True)
    section.table(table2, "Table 2, with the knots that MARS places here.", folded=True)
    for number, caption in enumerate(CAPTIONS, 1):
        section.figure(f"figure{number}", f"Figure {number}. {caption}", folded=number > 4)
    return section
