"""Measure the power of a comparison against the number of cycles, at this dataset's smoothness."""

import pandas as pd

from gaitdrift.chance.power import detections
from gaitdrift.force.cohort import load_group, marked_with_group
from gaitdrift.force.designs import rate_columns, rounded_fwhm, side_runs
from gaitdrift.job import Job

COLUMNS = ["signal", "effect_size", "cycles", "fwhm_percent", "runs", "power", "ci_low", "ci_high"]


def main(job: Job) -> None:
    (trends,), options, nodes = load_group(job, "trends"), job.params["power"], job.params["stance.nodes"]
    runs, measured = side_runs(job.params["force_checks.runs"]), trends.cycle_fwhm[trends.variant == "none"].dropna()
    rows = []
    if options["fwhm_percent"] or measured.size:
        fwhm_percent = options["fwhm_percent"] or rounded_fwhm(measured.median() * 100 / (nodes - 1), 100)
        counts = sorted({*options["cycles"], job.params["compare.cycles"]} - {None})
        sizes, fwhm = sorted(options["effect_sizes"]), fwhm_percent * (nodes - 1) / 100
        found = detections(counts, sizes, fwhm, runs, job.rng(), nodes=nodes, alpha=job.params["alpha"])
        rows = [
            dict(zip(COLUMNS, (*key, fwhm_percent), strict=False)) | rate_columns("power", count, runs)
            for key, count in found.items()
        ]
    marked_with_group(job).save_table(
        pd.DataFrame(rows, columns=COLUMNS).sort_values(COLUMNS[:3], ascending=[False, True, True])
    )
