"""Put the drift that was put into each recording beside the drift that was found."""

import pandas as pd

from gaitdrift.aerial.correction import first_vertical, unloaded_levels
from gaitdrift.aerial.recovery import HEADINGS, estimates, rms_errors
from gaitdrift.job import Job
from gaitdrift.report.section import Section


def main(job: Job) -> None:
    rows = []
    for known, corrected in zip(job.load_each("known"), job.load_each("corrected"), strict=True):
        found_n = estimates(*unloaded_levels(first_vertical(corrected)), known.sizes["time"])
        labels = {"subject": corrected.subject, "condition": corrected.condition}
        rows.append(labels | rms_errors(found_n, known.drift.values))
    table = pd.DataFrame(rows)
    job.save_table(table, "known_drift")

    worst, scope = table.max(numeric_only=True), f" ({job.caveat})" if job.caveat else ""
    section = Section("The drift that was put in, and the drift that was found")
    section.findings.append(
        f"Known against found{scope}: a drift of up to {worst.largest_drift_n:.0f} N is recovered to within "
        f"{worst.spline_rms_n:.2f} N RMS by the spline and {worst.stepwise_rms_n:.2f} N stepwise. A straight line "
        f"misses it by up to {worst.line_rms_n:.1f} N RMS."
    )
    section.figure("known_drift", "The known drift of the vertical force, each estimate of it, and their errors.")
    section.table(table.rename(columns=HEADINGS), "The error of each estimate, over the whole recording.")
    section.save(job.outputs["section"])
