"""The tables of error rates and power, in noise that is laid out like a dataset."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from gaitdrift.checks import scenarios as named
from gaitdrift.checks.designs import (
    pair_designs,
    rate_columns,
    rate_table,
    rounded_fwhm,
    series_designs,
    side_runs,
    simulated_fwhm,
)
from gaitdrift.checks.null_rates import SeriesDesign, comparison_rates, trend_test_rates
from gaitdrift.checks.power import detections
from gaitdrift.options.settings import Settings

_POWER = ["signal", "effect_size", "cycles", "fwhm_percent", "runs", "power", "ci_low", "ci_high"]

Streams = Callable[..., np.random.Generator]  # by name


def _null_rates(
    pairs: list[tuple[SeriesDesign, SeriesDesign]], nodes: int, settings: Settings, rng: Streams
) -> pd.DataFrame:
    runs, correlation = settings.force_checks.runs, settings.force_checks.serial_correlation
    simulate = partial(
        comparison_rates,
        pairs,
        nodes=min(nodes, named.MOST_NODES),
        alpha=settings.alpha,
        method=settings.detrend.method,
        correlation=correlation,
    )
    others = [named.OWN_CORRELATION, named.SET_CORRELATION, named.CUT_STRIDES, named.DIFFERENCE]
    if settings.kind != "force":
        others.remove(named.CUT_STRIDES)
    tallies = [
        simulate([named.NO_TREND, named.EQUAL_TRENDS], runs, rng("simulate_comparisons", "main")),
        simulate(others, side_runs(runs), rng("simulate_comparisons", "others")),
    ]
    table = rate_table(tallies, ["scenario", "variant", "trend_fitted_on"], "variant")
    return table.assign(true_difference=table.scenario == named.DIFFERENCE)


def _power(trends: pd.DataFrame, nodes: int, settings: Settings, rng: np.random.Generator) -> pd.DataFrame:
    options, runs = settings.power, side_runs(settings.force_checks.runs)
    measured, rows = trends.cycle_fwhm[trends.variant == "none"].dropna(), []
    if options.fwhm_percent or measured.size:
        fwhm_percent = options.fwhm_percent or rounded_fwhm(measured.median() * 100 / (nodes - 1), 100)
        counts = sorted({*options.cycles, settings.compare.cycles or options.cycles[0]})
        fwhm = fwhm_percent * (nodes - 1) / 100
        if nodes > named.MOST_NODES:
            fwhm, nodes = simulated_fwhm(fwhm, nodes), named.MOST_NODES
            fwhm_percent = round(fwhm * 100 / (nodes - 1), 6)
        found = detections(counts, sorted(options.effect_sizes), fwhm, runs, rng, nodes=nodes, alpha=settings.alpha)
        rows = [
            dict(zip(_POWER, (*key, fwhm_percent), strict=False)) | rate_columns("power", count, runs)
            for key, count in found.items()
        ]
    return pd.DataFrame(rows, columns=_POWER).sort_values(_POWER[:3], ascending=[False, True, True])


def simulated_tables(
    trends: pd.DataFrame, comparisons: pd.DataFrame, timing: pd.DataFrame, settings: Settings, rng: Streams
) -> dict[str, pd.DataFrame]:
    """How often each comparison and each trend test rejects by chance, and a comparison's power."""
    nodes, options = int(timing.nodes.max()) if timing.nodes.count() else 101, settings.force_checks
    series = series_designs(trends, timing, nodes)
    tally = trend_test_rates(
        list(series.values()),
        side_runs(options.runs),
        rng("simulate_trend_tests"),
        nodes=min(nodes, named.MOST_NODES),
        alpha=settings.alpha,
        correlation=options.serial_correlation,
    )
    return {
        "null_rates": _null_rates(pair_designs(comparisons, series, nodes), nodes, settings, rng),
        "trend_null_rates": rate_table([tally], ["scenario", "level"], "level"),
        "power": _power(trends, nodes, settings, rng("simulate_power")),
    }
