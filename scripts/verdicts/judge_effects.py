"""Give each effect its verdict, size the drift, and put the answers into words."""

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.engine.job import Job
from gaitdrift.verdicts.findings import conclude
from gaitdrift.verdicts.section import sections
from gaitdrift.verdicts.tables import conclusion_tables


def main(job: Job) -> None:
    cohort, given = from_dataset(job.load("levels")), job.load_tables()
    findings = conclude(cohort, job.settings, courses=given if "epochs" in given else None)
    tables = conclusion_tables(findings, given.get("comparisons"))
    job.save_tables(**tables)
    found = sections(findings, given | tables, job.params["recordings"])
    for name, section in found.items():
        section.save(job.outputs[f"{name}_section"])
