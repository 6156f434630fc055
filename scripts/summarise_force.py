"""Count the cohort's trends and changed conclusions, and put them into words."""

from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.force.cohort import changed_conclusions, prevalence
from gaitdrift.force.section import trends_section
from gaitdrift.job import Job
from gaitdrift.report.section import recording_label


def main(job: Job) -> None:
    trends, comparisons, caveat = job.load_table("trends"), job.load_table("comparisons"), job.caveat
    if (group := job.params["group"]) != "all":
        if group not in set(trends.group) and not job.coverage:
            raise InputError(
                f'{job.dataset}: no subject is in group "{group}". {did_you_mean(group, {*trends.group, "all"})}'
            )
        trends, comparisons = trends[trends.group == group], comparisons[comparisons.group == group]
        caveat = ", ".join(filter(None, [caveat, f"group {group} only"]))
    rates, changes = prevalence(trends), changed_conclusions(comparisons)
    job.save_table(rates, "prevalence")
    job.save_table(changes, "table1")

    section = trends_section(rates, changes, caveat, job.params["compare.region_tolerance_percent"])
    section.exclusions += [(recording_label(row), row["note"]) for row in job.load_table("notes").to_dict("records")]
    noted = comparisons.dropna(subset="note").groupby(
        ["subject", "condition_a", "condition_b", "plate", "note"], sort=False
    )
    for (subject, a, b, plate, note), rows in noted:
        which = f"{', '.join(rows.component.unique())}; {', '.join(rows.variant.unique())}"
        section.exclusions.append((f"{subject} / {a} against {b}", f"Plate {plate} ({which}): {note}."))
    section.save(job.outputs["section"])
