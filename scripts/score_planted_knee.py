"""Put the spikes, shifts and drift that were planted in the knee cohort beside those that were found."""

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.job import Job
from gaitdrift.report.section import Section
from gaitdrift.tables import read_table
from gaitdrift.waveforms.curves import RECORDING


def score(planted: xr.Dataset, cleaned: xr.Dataset, shifts_percent: pd.Series) -> dict[str, object]:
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


def describe(table: pd.DataFrame) -> Section:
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


def main(job: Job) -> None:
    shifts = job.load_table("curves").groupby(RECORDING).shift_percent
    table = pd.DataFrame(
        score(planted, cleaned, shifts.get_group((planted.subject, planted.condition)))
        for planted, cleaned in zip(job.load_each("planted"), job.load_each("cleaned"), strict=True)
    )
    for path in job.paths("trends"):
        table = table.merge(read_table(path)[[*RECORDING, "cycle_significant"]], on=RECORDING)
    job.save_table(table, "planted")
    describe(table).save(job.outputs["section"])
