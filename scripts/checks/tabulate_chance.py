"""Count a dataset's trends and changed conclusions beside what chance gives."""

from gaitdrift.checks.tables import OF_SHUFFLES, change_rates, trend_rates
from gaitdrift.cycles.rates import load_group
from gaitdrift.engine.job import Job
from gaitdrift.waveforms.cycles import with_serial_rows


def main(job: Job) -> None:
    settings, (trends, comparisons) = job.settings, load_group(job, "trends", "comparisons")
    tables = trend_rates(trends, job.load_each("trials", OF_SHUFFLES))
    tables |= change_rates(comparisons, job.load_each("pairs", OF_SHUFFLES))
    if settings.kind == "waveforms":
        tables["prevalence"] = with_serial_rows(tables["prevalence"], trends.group)
    job.save_tables(**tables)
