"""Hold the dryft sample against what Alcantara says of drift and its removal."""

import numpy as np

from gaitdrift.aerial.dryft_example import PAPER_DRIFT_N, THRESHOLD_N, Example
from gaitdrift.job import Job
from gaitdrift.report.section import Section, judge, judge_error
from gaitdrift.tables import read_table

LONGER_S, LONGER_PERCENT = 0.04, 17.0  # Alcantara 2019, caption of Figure 1
OWN_TOLERANCE = "Alcantara gives no number, so the tolerance is gaitdrift's."


def main(job: Job) -> None:
    example = Example.of(job.load("raw"), job.load("corrected"))
    steps = example.at_paper_drift & np.isfinite(example.contact_before_s)
    before_s, after_s = example.contact_before_s[steps].mean(), example.contact_after_s[steps].mean()
    longer_s, longer_percent = before_s - after_s, 100 * (before_s / after_s - 1)
    flights = example.mid_flights
    before_n, after_n = (flights.means(force).mean() for force in (example.raw_n, example.raw_n - example.drift_n))

    section = Section("Alcantara's Figure 1, remade")
    section.findings.append(
        f"At a fixed threshold of {THRESHOLD_N:g} N, {PAPER_DRIFT_N:g} N of drift lengthens contact time by "
        f"{longer_s:.3f} s ({longer_percent:.0f} %); Alcantara has about {LONGER_S} s ({LONGER_PERCENT:g} %). "
        f"Mid-aerial force averages {before_n:.1f} N before drift removal and {after_n:.2f} N after."
    )
    section.figure("figure1", "Figure 1, from the paper's caption and the package's sample. Force is unfiltered.")
    note = (
        f"The paper's value is approximate, and it names neither its threshold nor its trial. Here {THRESHOLD_N:g} N, "
        f"and the {steps.sum()} steps with about {PAPER_DRIFT_N:g} N of drift."
    )
    longer = f"Figure 1: {PAPER_DRIFT_N:g} N of drift lengthens contact time"
    section.claims = [
        judge(f"{longer} (s)", LONGER_S, longer_s, 0.005, note=note),
        # The same half of a last digit, as a share of the published value.
        judge(f"{longer} (%)", LONGER_PERCENT, longer_percent, LONGER_PERCENT * 0.005 / LONGER_S, note=note),
        judge_error("Mid-aerial force is zero after drift removal (mean, N)", after_n, 0.1, note=OWN_TOLERANCE),
    ]
    errors = [read_table(path).iloc[0] for path in job.paths("errors")]
    note = OWN_TOLERANCE if errors else "The added drift is unknown without the file of fukuchi2017."
    for method in ("spline", "stepwise"):
        error_n = errors[0][f"{method}_rms_n"] if errors else None
        section.claims.append(
            judge_error(f"Nonlinear drift is removed ({method}, RMS error, N)", error_n, 1.5, note=note)
        )
    section.save(job.outputs["section"])
