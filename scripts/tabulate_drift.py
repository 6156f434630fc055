"""List each plate's drift, and its unloaded force and contact time before and after the drift is removed."""

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.aerial.correction import unloaded_levels
from gaitdrift.aerial.curves import departures
from gaitdrift.arrays import Array
from gaitdrift.force.rows import IDENTITY
from gaitdrift.job import Job


def mean_and_sd(values: Array, name: str, unit: str) -> dict[str, float]:
    values = values[np.isfinite(values)]
    return {
        f"{name}_{unit}": values.mean() if values.size else np.nan,
        f"{name}_sd_{unit}": values.std(ddof=1) if values.size > 1 else np.nan,
    }


def contacts(cycles: xr.Dataset, plate: int, when: str) -> dict[str, float]:
    samples = (cycles.last_sample.values - cycles.first_sample.values)[plate, cycles.accepted.values[plate]]
    contact_s = samples / cycles.attrs["sampling_rate_hz"]
    return {f"stances_{when}": contact_s.size} | mean_and_sd(contact_s, f"contact_{when}", "s")


def drift(series: xr.Dataset) -> dict[str, float]:
    at, levels_n = unloaded_levels(series)
    return {
        "unloaded_phases": at.size,
        "drift_range_n": np.ptp(levels_n) if at.size else np.nan,
        "scatter_n": np.sqrt(np.mean(departures(at, levels_n) ** 2)) if at.size > 4 else np.nan,
        **mean_and_sd(levels_n, "aerial_before", "n"),
        **mean_and_sd(series.unloaded_after.values, "aerial_after", "n"),
    }


def main(job: Job) -> None:
    rows = []
    for corrected, before, after in zip(*map(job.load_each, ("corrected", "before", "after")), strict=True):
        for index, plate in enumerate(corrected.plate.values):
            labels = {name: corrected.attrs[name] for name in IDENTITY} | {"plate": plate}
            of_drift = drift(corrected.sel(plate=plate, component="vertical"))
            rows.append(labels | of_drift | contacts(before, index, "before") | contacts(after, index, "after"))
    job.save_table(pd.DataFrame(rows))
