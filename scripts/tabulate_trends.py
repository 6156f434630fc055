"""List the cohort's trend tests, its slopes at each node, and all that was noted about its recordings."""

import pandas as pd

from gaitdrift.artifacts import notes_of
from gaitdrift.force.rows import IDENTITY, rows_of, table_of
from gaitdrift.job import Job

DECISIONS = ("trial_significant", "cycle_significant", "trial_means_significant", "cycle_serial_significant")
TESTS = (
    *("n_cycles", "trial_slope", "trial_t", "trial_p", "cycle_threshold", "cycle_fwhm", *DECISIONS),
    *("trial_means_slope", "trial_means_t", "trial_means_p"),
    *("serial_correlation", "serial_correlation_se", "serial_correlation_sd"),
    *("cycle_serial_df", "cycle_serial_threshold"),
)
SLOPES = ("cycle_slope", "cycle_slope_t", "trial_slope")
LABELS = (*IDENTITY, "group", "speed_m_s")


def main(job: Job) -> None:
    tests, slopes, notes = [], [], []
    for trends in job.load_each("trends"):
        tests.append(rows_of(trends, TESTS, LABELS))
        slopes.append(rows_of(trends.isel(variant=0), SLOPES, IDENTITY))
        notes += [(*(trends.attrs[name] for name in IDENTITY), note) for note in notes_of(trends)]
    table = table_of(tests, (*LABELS, "plate", "component", "variant", *TESTS))
    job.save_table(table.astype(dict.fromkeys(DECISIONS, "boolean")), "trends")
    job.save_table(table_of(slopes, (*IDENTITY, "plate", "component", "node", *SLOPES)), "slopes")
    job.save_table(pd.DataFrame(notes, columns=[*IDENTITY, "note"]), "notes")
