"""What was planted in the simulated strides, steps and knee curves, beside what was found."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.accelerometer.scoring import accuracy, accuracy_table
from gaitdrift.report.section import Section
from gaitdrift.strides.series import series_of
from gaitdrift.waveforms.curves import RECORDING

_KEYS = ["subject", "condition", "parameter"]


def strides_found(
    recordings: Iterable[tuple[xr.Dataset, xr.Dataset]], exponents: pd.DataFrame, noise: pd.DataFrame
) -> pd.DataFrame:
    """From each recording's `planted` and `mars` artifacts."""
    rows = []
    for planted, trends in recordings:
        for name, series in series_of(trends).items():
            truth = planted.trend.sel(parameter=name).values
            rows.append(
                dict(zip(_KEYS, (trends.subject, trends.condition, name), strict=True))
                | {"planted_hurst": planted.hurst, "planted_knots": planted.knots, "found_knots": series.is_knot.sum()}
                | {"trend_error_in_noise_sd": np.std(series.trend - truth) / np.std(series.values - truth)}
            )
    madogram = exponents.query("estimator == 'madogram'")
    raw, residual = (
        madogram[madogram.series == kind].rename(columns={"alpha": f"{kind}_madogram"}) for kind in ("raw", "residual")
    )
    noise = noise.query("estimator == 'madogram'")
    table = (
        pd.DataFrame(rows)
        .merge(raw[[*_KEYS, "raw_madogram", "ci_low", "ci_high"]])
        .merge(residual[[*_KEYS, "residual_madogram"]])
        .merge(noise[[*_KEYS, "noise_low", "noise_high"]], how="left")
    )
    table["unlike_noise"] = (table.residual_madogram < table.noise_low) | (table.residual_madogram > table.noise_high)
    return table


def planted_strides_section(table: pd.DataFrame) -> Section:
    trended, trendless = table[table.planted_knots > 0], table[table.planted_knots == 0]
    section = Section("Strides: what was simulated, and what was found")
    if len(trended):
        section.findings.append(
            f"{len(trended)} simulated series consist of independent noise and a trend that changes its slope "
            f"{trended.planted_knots.mean():.0f} times. The fitted trend misses the true one by "
            f"{trended.trend_error_in_noise_sd.mean():.2f} SD of the noise. The madogram exponent is "
            f"{trended.raw_madogram.mean():.2f} with the trend and {trended.residual_madogram.mean():.2f} without it. "
            f"{trended.unlike_noise.sum()} of these series are rightly found to differ from noise without trends."
        )
    if len(trendless):
        covered = (trendless.ci_low <= trendless.planted_hurst) & (trendless.planted_hurst <= trendless.ci_high)
        section.findings.append(
            f"Another {len(trendless)} simulated series are fractal noise with an exponent of "
            f"{trendless.planted_hurst.mean():.2f} and no trend. The 95 % CI contains that exponent in "
            f"{covered.sum()} of them. The fitted trend still changes its slope {trendless.found_knots.mean():.0f} "
            f"times on average. {trendless.unlike_noise.sum()} of these series are wrongly found to differ from noise "
            "without trends."
        )
    section.table(table, "Every series. planted_hurst is the noise's true exponent, and the CI is the raw madogram's.")
    return section


def planted_steps_section(errors: pd.DataFrame) -> Section:
    rows = errors[errors.detector == "auto"]
    found = accuracy(rows)
    section = Section("What was simulated, and what was found")
    section.findings.append(
        f"{found.found:.0f} of {found.contacts:.0f} simulated contacts are found, and "
        f"{(rows.side == rows.true_side).sum()} of them are assigned to the correct foot. The number of false "
        f"contacts is {found.false:.0f}. The mean absolute error is {found.initial_contact_mae_ms:.0f} ms for foot "
        f"strike and {found.step_time_mae_ms:.0f} ms for step time."
    )
    section.text(
        "The session is a walk and two runs with stops between them, read by a tilted, noisy sensor. Its signal is the "
        "sum of the feet's loads, which is what the detectors assume, so real recordings give larger errors."
    )
    table = accuracy_table(errors.groupby(["gait", "detector"]).apply(accuracy, include_groups=False))
    section.table(
        table.drop(columns="Contacts"), "Mean absolute error, and in brackets the mean error, of those found."
    )
    section.figure("contact_errors", "The contacts that were found, against the simulated ones.")
    return section


def _knee_row(planted: xr.Dataset, cleaned: xr.Dataset, shifts_percent: pd.Series) -> dict[str, object]:
    spikes, marked = planted.planted_spike.values, cleaned.outlier.values
    delays_percent = pd.Series(planted.planted_delay_percent.values)
    return {
        "subject": planted.subject,
        "condition": planted.condition,
        "planted_spikes": spikes.sum(),
        "found_spikes": (spikes & marked).sum(),
        "clean_curves": np.sum(~spikes.any(axis=1)),
        "clean_curves_changed": np.sum(~spikes.any(axis=1) & marked.any(axis=1)),
        "planted_delay_sd_percent": delays_percent.std(),
        # Aligning cannot know the recording's true timing, only each curve's against the others.
        "remaining_delay_sd_percent": (delays_percent + shifts_percent.to_numpy()).std(),
        "planted_drift_deg_per_trial": planted.planted_drift_deg_per_trial,
    }


def knees_found(recordings: Iterable[tuple[xr.Dataset, xr.Dataset]], curves: pd.DataFrame) -> pd.DataFrame:
    """From each recording's `read` and `clean` artifacts."""
    shifts = curves.groupby(RECORDING).shift_percent
    return pd.DataFrame(_knee_row(a, b, shifts.get_group((a.subject, a.condition))) for a, b in recordings)


def planted_knee_section(table: pd.DataFrame) -> Section:
    section, total = Section("What was simulated, and what was found"), table.sum(numeric_only=True)
    before, after = (np.sqrt((table[f"{when}_delay_sd_percent"] ** 2).mean()) for when in ("planted", "remaining"))
    section.findings.append(
        f"{total.found_spikes:.0f} of the {total.planted_spikes:.0f} simulated spikes were found as outliers. Of the "
        f"{total.clean_curves:.0f} curves without a spike, {total.clean_curves_changed:.0f} had a sample wrongly "
        f"replaced. The curves were shifted in time with an SD of {before:.2f} % of the cycle, and aligning them "
        f"reduced that to {after:.2f} %."
    )
    if "cycle_significant" in table:
        drifts, found = table.planted_drift_deg_per_trial != 0, table.cycle_significant.eq(True)
        section.findings.append(
            f"The cycle-level test finds drift in {found[drifts].sum()} of the {drifts.sum()} simulated recordings "
            f"that have it, and in {found[~drifts].sum()} of the {(~drifts).sum()} that have none."
        )
    section.table(table, "What was simulated (“planted”) and found in each recording.", folded=True)
    return section
