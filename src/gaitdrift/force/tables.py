"""A dataset's tables of stances and of drift."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.force.correction import unloaded_levels
from gaitdrift.force.segments import edges_of
from gaitdrift.io.rows import IDENTITY, rows_of, table_of
from gaitdrift.signals.aerial.curves import departures

_PHASES = ("phase_first_sample", "phase_last_sample", "unloaded_before", "unloaded_after")
_CONTACTS = ("first_sample", "last_sample", "accepted")
OF_DRIFT = ("plate", "component", *_PHASES, *_CONTACTS)  # what `drift_table` reads of the artifacts

_VALUES = ("accepted", "reason", "first_sample", "last_sample")
_COLUMNS = (
    "subject",
    "condition",
    "plate",
    "cycle",
    "start_s",
    "end_s",
    *_VALUES,
    "trial",
    "speed_m_s",
    "side",
    "feet",
)


def _stance_rows(cycles: xr.Dataset) -> dict[str, Any]:
    if "side" not in cycles:  # stored before feet were told apart
        cycles = cycles.assign(side="", both_feet=False)
    rows, rate_hz = (
        rows_of(cycles, (*_VALUES, "side", "both_feet"), (*IDENTITY, "speed_m_s")),
        cycles.attrs["sampling_rate_hz"],
    )
    rows["feet"] = np.where(rows["both_feet"], "both", "one")
    for name, samples in zip(("first_sample", "last_sample"), edges_of(cycles), strict=True):
        rows[name] = np.nan_to_num(samples.ravel(), nan=-1).astype(int)
    return rows | {"start_s": rows["first_sample"] / rate_hz, "end_s": rows["last_sample"] / rate_hz}


def stance_table(artifacts: Iterable[xr.Dataset]) -> pd.DataFrame:
    """Every stance, and whether it was analysed."""
    return table_of(map(_stance_rows, artifacts), _COLUMNS).query("first_sample >= 0")


def _mean_and_sd(values: Array, name: str, unit: str) -> dict[str, float]:
    values = values[np.isfinite(values)]
    return {
        f"{name}_{unit}": values.mean() if values.size else np.nan,
        f"{name}_sd_{unit}": values.std(ddof=1) if values.size > 1 else np.nan,
    }


def _contacts(cycles: xr.Dataset, plate: int, when: str) -> dict[str, float]:
    first, last, accepted = (cycles.variables[name].values[plate] for name in _CONTACTS)
    contact_s = (last - first)[accepted] / cycles.attrs["sampling_rate_hz"]
    return {f"stances_{when}": contact_s.size} | _mean_and_sd(contact_s, f"contact_{when}", "s")


def _drift(series: xr.Dataset) -> dict[str, float]:
    at, levels_n = unloaded_levels(series)
    return {
        "unloaded_phases": at.size,
        "drift_range_n": np.ptp(levels_n) if at.size else np.nan,
        "scatter_n": np.sqrt(np.mean(departures(at, levels_n) ** 2)) if at.size > 4 else np.nan,
        **_mean_and_sd(levels_n, "aerial_before", "n"),
        **_mean_and_sd(series.unloaded_after.values, "aerial_after", "n"),
    }


def drift_table(recordings: Iterable[tuple[xr.Dataset, ...]]) -> pd.DataFrame:
    """Each plate's drift, from each recording's corrected force and its stances before and after."""
    rows = []
    for corrected, before, after in recordings:
        for index, plate in enumerate(corrected.plate.values):
            labels = {name: corrected.attrs[name] for name in IDENTITY} | {"plate": plate}
            of_drift = _drift(corrected.sel(plate=plate, component="vertical"))
            rows.append(labels | of_drift | _contacts(before, index, "before") | _contacts(after, index, "after"))
    return pd.DataFrame(rows)
