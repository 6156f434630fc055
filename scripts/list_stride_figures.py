"""Place each subject's stride series in the report."""

from gaitdrift.job import Job
from gaitdrift.recording import safe_name
from gaitdrift.report.section import Section

_SHOWN = 60  # the page holds its pictures


def main(job: Job) -> None:
    subjects = job.params["subjects"]
    section = Section("Strides: each subject's series")
    section.text(
        "The recordings lie end to end, with their trends in black. Beside them is F(n) of DFA1: an exponent is the "
        "slope of that curve, and means little where the curve is not straight."
    )
    for index, subject in enumerate(subjects[:_SHOWN]):
        section.figure(f"series_{safe_name(subject)}", f"Subject {subject}: stride series.", folded=index > 0)
    if len(subjects) > _SHOWN:
        section.text(f"The other {len(subjects) - _SHOWN} subjects' figures are in {job.dataset}/figures.")
    section.save(job.outputs["section"])
