"""The report's section on the surrogates."""

from collections.abc import Mapping

import pandas as pd

from gaitdrift.report.section import Section
from gaitdrift.report.words import scope
from gaitdrift.strides.section import in_words
from gaitdrift.strides.surrogate_tables import SERIES


def surrogates_section(data: Mapping[str, pd.DataFrame], caveat: str) -> Section:
    """Set the surrogates' exponents and coupling beside the data's. `data` has the tables by their stems."""
    exponents, coupling = data["surrogate_exponents"], data["surrogate_coupling"]
    section = Section("Strides: comparison with randomised copies (surrogates)")
    if exponents.empty:
        return section
    section.text(
        "A surrogate is a randomised copy of a series that keeps only some of its properties. If surrogates give the "
        "same result as the data, those properties are enough to explain it. Shuffled surrogates keep only the values. "
        "Independent ones also keep each series' power spectrum. Cross-correlated ones also keep how stride time and "
        "length vary together. Trend-shuffled ones keep the fitted trend, and shuffle the fluctuations around it."
    )
    raw = data["exponents"].query("series == 'raw' and flag.isna()")[[*SERIES, "estimator", "alpha"]]
    both = exponents.merge(raw, on=[*SERIES, "estimator"])
    means = both.pivot_table("median", ["parameter", "estimator"], "kind", sort=False)
    means.insert(0, "data", both.groupby(["parameter", "estimator"]).alpha.mean())
    section.table(means.reset_index(), "Mean exponent of the data, and of each kind of surrogate.")
    errors = exponents.dropna(subset="spectrum_error")
    if len(errors):
        worst = errors.loc[errors.spectrum_error.idxmax()]
        section.text(
            "The independent and cross-correlated surrogates match the power spectrum of the data with a median RMS "
            f"error of {100 * errors.spectrum_error.median():.1f} %. The worst error is "
            f"{100 * worst.spectrum_error:.1f} %, in a series of {in_words(worst.parameter)}."
        )
    r_trend = coupling.groupby("kind").r_trend.mean()
    if len(coupling) and r_trend.notna().all() and data["stride_coupling"].r_trend.notna().any():
        section.findings.append(
            f"The trends of stride time and length{scope(caveat)} correlate at r = "
            f"{data['stride_coupling'].r_trend.mean():.2f}. In randomised copies of the data, they correlate at "
            f"{r_trend['cross_correlated']:.2f} if the copies keep how time and length vary together, and at "
            f"{r_trend['independent']:.2f} if they do not."
        )
    if len(coupling):
        section.figure(
            "stride_coupling", "How closely stride time and length move together, in the data and in surrogates."
        )
    return section
