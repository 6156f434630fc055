"""Give each effect its verdict, size the drift, and put the answers into words."""

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.engine.job import Job
from gaitdrift.verdicts.findings import conclude
from gaitdrift.verdicts.section import sections


def main(job: Job) -> None:
    findings = conclude(from_dataset(job.load("levels")), job.settings)
    tables = findings.tables()
    job.save_tables(**tables)
    for name, section in sections(findings, job.load_tables() | tables, job.params["recordings"]).items():
        section.save(job.outputs[f"{name}_section"])
