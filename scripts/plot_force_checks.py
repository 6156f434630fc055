"""Draw the force tests' error rates and power."""

from gaitdrift.force.cohort import marked_with_group
from gaitdrift.job import Job
from gaitdrift.plots.force_checks import checks_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    rates, trend_rates, power = (job.load_table(key) for key in ("null_rates", "trend_null_rates", "power"))
    figure = checks_figure(
        rates, trend_rates, power, job.params["alpha"], job.params["force_checks.serial_correlation"]
    )
    save_figure(marked_with_group(job), figure, "force_checks")
