"""Draw the comparison with trendless noise, and the coupling beside the surrogates'."""

from gaitdrift.engine.job import Job
from gaitdrift.report.style import save_figure
from gaitdrift.strides.check_plots import coupling_figure, noise_figure


def main(job: Job) -> None:
    tables, conditions = job.load_tables(), job.settings.conditions
    save_figure(job, noise_figure(tables["trendless_noise"]), "stride_noise")
    save_figure(
        job, coupling_figure(tables["stride_coupling"], tables["surrogate_coupling"], conditions), "stride_coupling"
    )
