"""Put what was planted in the simulated strides beside what was found."""

import numpy as np
import pandas as pd

from gaitdrift.job import Job
from gaitdrift.report.section import Section
from gaitdrift.strides.series import series_of

_KEYS = ["subject", "condition", "parameter"]


def describe(table: pd.DataFrame) -> Section:
    trended, trendless = table[table.planted_knots > 0], table[table.planted_knots == 0]
    section = Section("Strides: what was planted, and what was found")
    if len(trended):
        section.findings.append(
            f"Planted against found (simulated data): {len(trended)} series hold a trend of "
            f"{trended.planted_knots.mean():.0f} knots in white noise. MARS recovers it to "
            f"{trended.trend_error_in_noise_sd.mean():.2f} SD of the noise; the madogram reads "
            f"{trended.raw_madogram.mean():.2f} with it and {trended.residual_madogram.mean():.2f} without, and "
            f"{trended.unlike_noise.sum()} of them are told from trendless noise."
        )
    if len(trendless):
        covered = (trendless.ci_low <= trendless.planted_hurst) & (trendless.planted_hurst <= trendless.ci_high)
        section.findings.append(
            f"Another {len(trendless)} simulated series are fractal noise of H = {trendless.planted_hurst.mean():.2f} "
            f"without a trend. The 95 % interval holds that H in {covered.sum()}. MARS still places "
            f"{trendless.found_knots.mean():.0f} knots in each on average; {trendless.unlike_noise.sum()} of them are "
            "told from trendless noise."
        )
    section.table(table, "Every series. planted_hurst is that of the noise; the interval is the raw madogram's.")
    return section


def main(job: Job) -> None:
    rows = []
    for planted, trends in zip(job.load_each("planted"), job.load_each("trends"), strict=True):
        for name, series in series_of(trends).items():
            truth = planted.trend.sel(parameter=name).values
            rows.append(
                dict(zip(_KEYS, (trends.subject, trends.condition, name), strict=True))
                | {"planted_hurst": planted.hurst, "planted_knots": planted.knots, "found_knots": series.is_knot.sum()}
                | {"trend_error_in_noise_sd": np.std(series.trend - truth) / np.std(series.values - truth)}
            )
    madogram = job.load_table("exponents").query("estimator == 'madogram'")
    raw, residual = (
        madogram[madogram.series == kind].rename(columns={"alpha": f"{kind}_madogram"}) for kind in ("raw", "residual")
    )
    noise = job.load_table("noise").query("estimator == 'madogram'")
    table = (
        pd.DataFrame(rows)
        .merge(raw[[*_KEYS, "raw_madogram", "ci_low", "ci_high"]])
        .merge(residual[[*_KEYS, "residual_madogram"]])
        .merge(noise[[*_KEYS, "noise_low", "noise_high"]], how="left")
    )
    table["unlike_noise"] = (table.residual_madogram < table.noise_low) | (table.residual_madogram > table.noise_high)
    job.save_table(table, "planted")
    describe(table).save(job.outputs["section"])
