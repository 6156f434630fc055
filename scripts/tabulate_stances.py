"""List every stance of the cohort, and whether it was analysed."""

from gaitdrift.force.rows import IDENTITY, rows_of, table_of
from gaitdrift.job import Job

VALUES = ("accepted", "reason", "first_sample", "last_sample")
COLUMNS = ("subject", "condition", "plate", "cycle", "start_s", "end_s", *VALUES, "trial", "speed_m_s")


def main(job: Job) -> None:
    parts = []
    for cycles in job.load_each("cycles"):
        rows, rate_hz = rows_of(cycles, VALUES, (*IDENTITY, "speed_m_s")), cycles.attrs["sampling_rate_hz"]
        parts.append(rows | {"start_s": rows["first_sample"] / rate_hz, "end_s": rows["last_sample"] / rate_hz})
    job.save_table(table_of(parts, COLUMNS).query("first_sample >= 0"))
