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
    section = Section("Strides: surrogates")
    if exponents.empty:
        return section
    section.text(
        "A surrogate keeps some properties of a series and is otherwise random. Shuffled ones keep only the values. "
        "Independent Fourier ones keep each series' spectrum too, and cross-correlated ones also how stride time and "
        "length move together. Trend-shuffled ones are the MARS trend plus the residuals in random order. What the "
        "surrogates reproduce needs no more than the properties that they keep."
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
            f"The Fourier surrogates keep the values exactly, and the power spectrum to "
            f"{100 * errors.spectrum_error.median():.1f} % RMS (at worst {100 * worst.spectrum_error:.1f} %, for a "
            f"series of {in_words(worst.parameter)})."
        )
    r_trend = coupling.groupby("kind").r_trend.mean()
    if len(coupling) and r_trend.notna().all() and data["stride_coupling"].r_trend.notna().any():
        section.findings.append(
            f"The trends of stride time and length{scope(caveat)} correlate at "
            f"{data['stride_coupling'].r_trend.mean():.2f} "
            f"in the data, {r_trend['cross_correlated']:.2f} in surrogates that keep only the values, spectra and "
            f"cross-spectrum, and {r_trend['independent']:.2f} in independent ones."
        )
    if len(coupling):
        section.figure("stride_coupling", "The coupling of stride time and length, in the data and its surrogates.")
    return section
