"""Give each effect its verdict, size the drift, and put the answers into words."""

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.engine.job import Job
from gaitdrift.verdicts.answers import answer_table
from gaitdrift.verdicts.findings import conclude
from gaitdrift.verdicts.section import sections


def main(job: Job) -> None:
    findings = conclude(from_dataset(job.load("levels")), job.settings)
    tables = findings.tables()
    found = sections(findings, job.load_tables() | tables, job.params["recordings"])
    job.save_tables(**tables, answers=answer_table(findings, *found["answers"].answers[2:]))
    for name, section in found.items():
        section.save(job.outputs[f"{name}_section"])
