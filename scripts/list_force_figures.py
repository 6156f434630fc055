"""Place the force path's figures in the report."""

from gaitdrift.job import Job
from gaitdrift.recording import safe_name
from gaitdrift.report.section import Section

MOST_SUBJECTS = 60  # the page holds its pictures, and must stay small enough to open


def main(job: Job) -> None:
    comparisons, subjects = job.load_table("comparisons"), job.params["subjects"]
    changed = set(comparisons.subject[comparisons.regions_changed.eq(True)])
    section = Section("Force: each subject")
    if changed:
        section.text("The comparisons whose significant regions changed, with the variants side by side:")
    for index, subject in enumerate([subject for subject in subjects if subject in changed][:MOST_SUBJECTS]):
        caption = f"Subject {subject}: changed comparisons. Shaded regions are significant."
        section.figure(f"changes_{safe_name(subject)}", caption, folded=index > 0)
    section.text("Quality control: every stance of each subject, with the flagged ones in black.")
    for subject in subjects[:MOST_SUBJECTS]:
        section.figure(f"stances_{safe_name(subject)}", f"Subject {subject}: stances.", folded=True)
    if len(subjects) > MOST_SUBJECTS:
        section.text(f"Each list stops at {MOST_SUBJECTS} subjects. All figures are in {job.dataset}/figures.")
    section.save(job.outputs["section"])
