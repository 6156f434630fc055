"""Measure how often each variant finds a difference in noise that is laid out like this dataset."""

from functools import partial

from gaitdrift.chance import scenarios as named
from gaitdrift.chance.null_rates import comparison_rates
from gaitdrift.force.cohort import load_group, marked_with_group
from gaitdrift.force.designs import pair_designs, rate_table, series_designs, side_runs
from gaitdrift.job import Job


def main(job: Job) -> None:
    trends, comparisons, timing = load_group(job, "trends", "comparisons", "timing")
    nodes, runs = job.params["stance.nodes"], job.params["force_checks.runs"]
    simulate = partial(
        comparison_rates,
        pair_designs(comparisons, series_designs(trends, timing, nodes), nodes),
        nodes=nodes,
        alpha=job.params["alpha"],
        method=job.params["detrend.method"],
        correlation=job.params["force_checks.serial_correlation"],
    )
    others = [named.OWN_CORRELATION, named.SET_CORRELATION, named.CUT_STRIDES, named.DIFFERENCE]
    tallies = [
        simulate([named.NO_TREND, named.EQUAL_TRENDS], runs, job.rng("main")),
        simulate(others, side_runs(runs), job.rng("others")),
    ]
    table = rate_table(tallies, ["scenario", "variant", "trend_fitted_on"], "variant")
    marked_with_group(job).save_table(table.assign(true_difference=table.scenario == named.DIFFERENCE))
