"""Say whose curves spm1d's walking-speed example holds."""

from gaitdrift.job import Job
from gaitdrift.report.section import Section

CITATION = (
    "Pataky TC, Caravaggi P, Savage R, Parker D, Goulermas J, Sellers W, Crompton R (2008). New insights into the "
    "plantar pressure correlates of walking speed using pedobarographic statistical parametric mapping (pSPM). "
    "Journal of Biomechanics 41(9), 1987-1994."
)


def main(job: Job) -> None:
    section = Section("The data", citations=[CITATION])
    section.text(
        "These curves are real: Pataky et al.'s (2008) ground reaction forces at three walking speeds, which spm1d "
        "installs as an example. They come time-normalised to stance. The files do not say in which order the trials "
        "were recorded, so drift is not tested."
    )
    section.save(job.outputs["section"])
