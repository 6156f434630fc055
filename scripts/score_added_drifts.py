"""Add drifts of several shapes to a real running trial, and see how well each is recovered."""

import itertools

import pandas as pd

from gaitdrift.aerial.phases import find_unloaded_phases
from gaitdrift.aerial.recovery import HEADINGS, estimates, rms_errors
from gaitdrift.arrays import Array
from gaitdrift.job import Job
from gaitdrift.report.section import Section, judge_error
from gaitdrift.simulate.running import DRIFT_SHAPES, planted_drift

SIZES_N = (100, 500, -500)
TOLERANCE_N = 3.0
CITATION = "Fukuchi et al. (2017). Treadmill running dataset RBDS (figshare 4543435, CC BY 4.0)."


def drifts_of(vertical_n: Array, rate_hz: float) -> dict[str, Array]:
    phases = find_unloaded_phases(vertical_n, rate_hz)
    return estimates(phases.middles, phases.means(vertical_n), vertical_n.size)


def main(job: Job) -> None:
    signal = job.load("signal")
    vertical_n, rate_hz = signal.force.sel(component="vertical").values[0], signal.attrs["sampling_rate_hz"]
    own_n = drifts_of(vertical_n, rate_hz)
    rows = []
    for shape, size_n in itertools.product(DRIFT_SHAPES, SIZES_N):
        added_n = planted_drift(shape, size_n, vertical_n.size)
        found_n = {name: each - own_n[name] for name, each in drifts_of(vertical_n + added_n, rate_hz).items()}
        rows.append({"shape": shape, "size_n": size_n} | rms_errors(found_n, added_n))
    table = pd.DataFrame(rows).drop(columns="largest_drift_n")
    job.save_table(table, "added_drifts")

    worst = table.max(numeric_only=True)
    section = Section("Simulated drifts added to a real trial", citations=[CITATION])
    section.findings.append(
        f"{len(table)} simulated drifts of up to {worst.size_n:.0f} N, added to this trial, are each recovered to "
        f"within {worst.spline_rms_n:.2f} N RMS by the spline and {worst.stepwise_rms_n:.1f} N stepwise."
    )
    caption = "The error of each estimate, over and above the drift that it finds in the trial as recorded."
    section.table(table.rename(columns=HEADINGS | {"size_n": "size (N)"}), caption)
    note = "Alcantara gives no number, so the tolerance is gaitdrift's. Simulated drifts on a real trial."
    claim = "Alcantara: drifts of other shapes are removed (largest RMS error of the spline, N)"
    section.claims.append(judge_error(claim, worst.spline_rms_n, TOLERANCE_N, note=note))
    section.save(job.outputs["section"])
