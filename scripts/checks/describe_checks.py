"""Put a dataset's trends, its changed conclusions and its tests' error rates into words."""

from gaitdrift.checks.section import checks_section
from gaitdrift.cycles.rates import load_group
from gaitdrift.cycles.section import trends_section
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    tables = {name: table.drop(columns="data", errors="ignore") for name, table in job.load_tables().items()}
    tables["trends"], tables["comparisons"] = load_group(job, "trends", "comparisons")
    if tables["trends"].group.nunique() == 1:  # its rows would repeat those for all groups
        tables["prevalence"] = tables["prevalence"].query("group == 'all'")
    trends_section(tables, job.caveat, job.settings).save(job.outputs["trends_section"])
    checks_section(tables, job.caveat, job.settings).save(job.outputs["section"])
