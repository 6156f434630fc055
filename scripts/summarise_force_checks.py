"""Put the force tests' error rates and power into words."""

from gaitdrift.force.checks_section import ChecksWriter
from gaitdrift.force.cohort import group_caveat, load_group
from gaitdrift.job import Job
from gaitdrift.report.section import Section


def main(job: Job) -> None:
    section, caveat = Section("Force: is the finding real?"), group_caveat(job)
    scope = f" ({caveat})" if caveat else ""
    writer = ChecksWriter(section, scope, job.params["alpha"], job.params["force_checks.serial_correlation"])
    rates, trend_rates, power = (job.load_table(key) for key in ("null_rates", "trend_null_rates", "power"))
    if len(rates) + len(trend_rates) + len(power):
        section.figure(
            "force_checks",
            "Error rates and power in simulated noise that is laid out like this dataset. The grey band is where a "
            "test holds its rate; bars and shading are 95 % intervals.",
        )
    writer.comparisons(rates)
    writer.trend_tests(trend_rates, load_group(job, "trends")[0], job.load_table("prevalence"))
    writer.power(power, job.params["compare.cycles"])
    section.save(job.outputs["section"])
