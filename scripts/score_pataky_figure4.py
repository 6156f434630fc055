"""Hold the two trials of Figure 4 against what Pataky & Rao say of them."""

import numpy as np

from gaitdrift.job import Job
from gaitdrift.report.section import Claim, Section

REGION_PERCENT = 60  # Pataky & Rao 2023, section 2.3


def statement(claim: str, published: bool, obtained: object, note: str) -> Claim:
    words = {True: "yes", False: "no"}
    verdict = "agrees" if published == bool(obtained) else "differs"
    return Claim(f"Figure 4: {claim}", words[published], words[bool(obtained)], verdict, note)  # type: ignore[arg-type]


def main(job: Job) -> None:
    trends, tests = job.load("trends").squeeze(), job.load("tests")
    trial_note = f"Pataky & Rao, Results. Here p = {float(trends.trial_p):.2f}."
    peak = float(np.abs(trends.cycle_slope_t).max())
    cycle_note = f"Pataky & Rao, Results. Here |t| reaches {peak:.2f} against {float(trends.cycle_threshold):.2f}."
    section = Section("Pataky & Rao's Figure 4, remade")
    section.claims = [
        statement("the trial-level trend is significant", False, trends.trial_significant, trial_note),
        statement("the cycle-level trend is significant", True, trends.cycle_significant, cycle_note),
    ]
    covers = (tests.cluster_start <= REGION_PERCENT) & (tests.cluster_end >= REGION_PERCENT)
    for variant, published in (("trial", False), ("cycle", True)):
        claim = f"the speeds differ at {REGION_PERCENT} % of stance after {variant}-level detrending"
        obtained = (covers & (tests.cluster_variant == variant)).any()
        section.claims.append(statement(claim, published, obtained, "Pataky & Rao, section 2.3."))
    section.figure("figure4", "Figure 4. Trial-level (left) and cycle-level (right) detrending of the same two trials.")
    section.save(job.outputs["section"])
