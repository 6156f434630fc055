"""List every stance of the cohort and whether it was analysed, as recorded and after drift removal."""

from typing import Any

import xarray as xr

from gaitdrift.force.rows import IDENTITY, rows_of, table_of
from gaitdrift.job import Job

VALUES = ("accepted", "reason", "first_sample", "last_sample")
COLUMNS = ("subject", "condition", "plate", "cycle", "start_s", "end_s", *VALUES, "trial", "speed_m_s")


def stance_rows(cycles: xr.Dataset) -> dict[str, Any]:
    rows, rate_hz = rows_of(cycles, VALUES, (*IDENTITY, "speed_m_s")), cycles.attrs["sampling_rate_hz"]
    return rows | {"start_s": rows["first_sample"] / rate_hz, "end_s": rows["last_sample"] / rate_hz}


def main(job: Job) -> None:
    for key in ("stances", "stances_aerial"):
        job.save_table(table_of(map(stance_rows, job.load_each(key)), COLUMNS).query("first_sample >= 0"), key)
