"""Put the cohort's trends and changed conclusions into words."""

from gaitdrift.force.cohort import group_caveat, load_group
from gaitdrift.force.section import trends_section
from gaitdrift.job import Job
from gaitdrift.report.section import recording_label


def main(job: Job) -> None:
    _, comparisons = load_group(job, "trends", "comparisons")
    rates, changes, caveat = job.load_table("prevalence"), job.load_table("table1"), group_caveat(job)
    section = trends_section(rates, changes, caveat, job.params["compare.region_tolerance_percent"])
    section.exclusions += [(recording_label(row), row["note"]) for row in job.load_table("notes").to_dict("records")]
    noted = comparisons.dropna(subset="note").groupby(
        ["subject", "condition_a", "condition_b", "plate", "note"], sort=False
    )
    for (subject, a, b, plate, note), rows in noted:
        which = f"{', '.join(rows.component.unique())}; {', '.join(rows.variant.unique())}"
        section.exclusions.append((f"{subject} / {a} against {b}", f"Plate {plate} ({which}): {note}."))
    section.save(job.outputs["section"])
