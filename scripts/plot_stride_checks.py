"""Draw the trends' distributions, the comparison with trendless noise, and the coupling beside the surrogates'."""

from gaitdrift.job import Job
from gaitdrift.plots.stride_checks import coupling_figure, noise_figure, trends_figure
from gaitdrift.plots.style import save_figure


def main(job: Job) -> None:
    tables = {key: job.load_table(key) for key in job.inputs}
    save_figure(job, noise_figure(tables["noise"]), "stride_noise")
    save_figure(job, trends_figure(tables["segments"], tables["distributions"], tables["windows"]), "stride_trends")
    coupling = coupling_figure(tables["coupling"], tables["surrogate_coupling"], job.params["conditions"])
    save_figure(job, coupling, "stride_coupling")
