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


def planted_steps_section(errors: pd.DataFrame) -> Section:
    rows = errors[errors.detector == "auto"]
    found = accuracy(rows)
    section = Section("What was planted, and what was found")
    section.findings.append(
        f"Planted against found (simulated data): {found.found:.0f} of {found.contacts:.0f} contacts are found, "
        f"{(rows.side == rows.true_side).sum()} of them with the correct side (false contacts: {found.false:.0f}). "
        f"Initial contacts are {found.initial_contact_mae_ms:.0f} ms from the planted ones on average, and step "
        f"times {found.step_time_mae_ms:.0f} ms."
    )
    section.text(
        "The session is a walk and two runs with stops between them, read by a tilted, noisy sensor. Its signal is the "
        "sum of the feet's loads, which is what the detectors assume, so real recordings give larger errors."
    )
    table = accuracy_table(errors.groupby(["gait", "detector"]).apply(accuracy, include_groups=False))
    section.table(
        table.drop(columns="Contacts"), "Mean absolute error, and in brackets the mean error, of those found."
    )
    section.figure("contact_errors", "Found against planted contacts.")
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
    section, total = Section("What was planted, and what was found"), table.sum(numeric_only=True)
    before, after = (np.sqrt((table[f"{when}_delay_sd_percent"] ** 2).mean()) for when in ("planted", "remaining"))
    section.findings.append(
        f"Planted against found (simulated data): {total.found_spikes:.0f} of {total.planted_spikes:.0f} spikes were "
        f"found, and {total.clean_curves_changed:.0f} of the {total.clean_curves:.0f} curves without one were changed. "
        f"Of planted shifts with an SD of {before:.2f} % of the cycle, {after:.2f} % remains."
    )
    if "cycle_significant" in table:
        drifts, found = table.planted_drift_deg_per_trial != 0, table.cycle_significant.eq(True)
        section.findings.append(
            f"The cycle-level test finds drift in {found[drifts].sum()} of the {drifts.sum()} simulated recordings "
            f"that have it, and in {found[~drifts].sum()} of the {(~drifts).sum()} that have none."
        )
    section.table(table, "Planted and found, for each subject and condition.", folded=True)
    return section
