"""How often each test rejects on smooth Gaussian noise that is laid out like a dataset's recordings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from gaitdrift.arrays import Array, Mask, node_means
from gaitdrift.checks import scenarios as named
from gaitdrift.checks.noise import batches, serially_correlated, smooth_noise
from gaitdrift.checks.variants import Runs, compare_runs
from gaitdrift.stats.trend_tests import FEWEST_FOR_SERIAL, cycle_means_trend, cycle_trend
from gaitdrift.stats.trends import TrendModel

MOST_DESIGNS = 50
SIMULATED_VARIANTS = ("none", "trial", "cycle", "adjusted")

Design = TypeVar("Design")


@dataclass(frozen=True)
class SeriesDesign:
    """What the simulation takes from one force series."""

    cycles: int
    fwhm: float
    start_s: float = 0.0
    cycle_s: float = 1.0
    stance_fraction: float = 1.0  # of the samples in the trial-level fit
    correlation: float = 0.0
    correlation_sd: float = 0.0
    cut_slope_sd_s: float = 0.0  # the slope that the cut strides at its ends give the trial-level line
    compared: int = 10

    @property
    def times_s(self) -> Array:
        return self.start_s + self.cycle_s * np.arange(self.cycles)


@dataclass
class Tally:
    """Rejections and runs, by the labels of a table's row."""

    rejections: Counter[tuple[str, ...]]
    runs: Counter[tuple[str, ...]]

    def add(self, labels: tuple[str, ...], rejected: Mask) -> None:
        self.rejections[labels] += int(rejected.sum())
        self.runs[labels] += rejected.size


def _shares(designs: Sequence[Design], runs: int, rng: np.random.Generator) -> Iterator[tuple[Design, int]]:
    """Spread the runs evenly over the designs, or over a random sample of many."""
    chosen = rng.permutation(len(designs))[: min(MOST_DESIGNS, runs)]
    return ((designs[index], len(range(rank, runs, chosen.size))) for rank, index in enumerate(chosen))


def _capped(series: SeriesDesign, longest: int) -> SeriesDesign:
    if longest <= named.MOST_CYCLES:
        return series
    share = named.MOST_CYCLES / longest
    cycles = min(max(round(series.cycles * share), 2 * FEWEST_FOR_SERIAL), series.cycles)
    compared = cycles if series.compared == series.cycles else min(series.compared, cycles)
    return replace(series, cycles=cycles, compared=compared, cut_slope_sd_s=series.cut_slope_sd_s / share)


def _correlated(noise: Array, series: SeriesDesign, scenario: str, correlation: float) -> Array:
    if scenario == named.OWN_CORRELATION:
        return serially_correlated(noise, series.correlation, series.correlation_sd)
    return serially_correlated(noise, correlation) if scenario == named.SET_CORRELATION else noise


def _runs(
    series: SeriesDesign, cycles: Array, model: TrendModel, rise_sd_s: float = 0.0, cut_sd_s: float = 0.0
) -> Runs:
    """`rise_sd_s` lifts swing and stance alike, and a sine wave across stance grows at the same rate."""
    times_s = series.times_s
    # Swing carries no noise, so it dilutes what the trial-level line sees of the stances'.
    stride_means = series.stance_fraction * node_means(cycles) + (rise_sd_s + cut_sd_s) * times_s
    if rise_sd_s:
        slopes = rise_sd_s * (1 + np.sin(np.linspace(0, 2 * np.pi, cycles.shape[-1])))
        cycles = cycles + np.outer(times_s, slopes)
    return Runs(cycles, times_s, model.fit(times_s[:, None], stride_means.T)(times_s[:, None]).T, series.compared)


def _scenario(
    name: str, pair: Sequence[SeriesDesign], noise: Sequence[Array], model: TrendModel, correlation: float
) -> tuple[Runs, Runs]:
    rise_sd_s = (
        named.TREND_SD
        / np.mean([np.ptp(series.times_s) for series in pair])
        * (name in (named.EQUAL_TRENDS, named.DIFFERENCE))
    )
    cycles = [_correlated(each, series, name, correlation) for series, each in zip(pair, noise, strict=True)]
    if name == named.DIFFERENCE:
        cycles[1] = cycles[1] + named.DIFFERENCE_SD * named.pulse(cycles[1].shape[-1])
    a, b = (
        _runs(series, each, model, rise_sd_s, series.cut_slope_sd_s * (name == named.CUT_STRIDES))
        for series, each in zip(pair, cycles, strict=True)
    )
    return a, b


def comparison_rates(
    pairs: Sequence[tuple[SeriesDesign, SeriesDesign]],
    scenarios: Sequence[str],
    runs: int,
    rng: np.random.Generator,
    *,
    nodes: int = 101,
    alpha: float = 0.05,
    method: str = "linear",
    correlation: float = 0.3,
) -> Tally:
    """Tally by scenario, variant and the cycles that the trend is fitted on. The first series' FWHM serves both."""
    tally, model, kept = Tally(Counter(), Counter()), TrendModel(method, exact=False), np.ones(nodes, dtype=bool)
    for design, share in _shares(pairs, runs, rng):
        pair = [_capped(series, max(each.cycles for each in design)) for series in design]
        can_detrend = min(series.cycles for series in pair) > model.parameter_count + 1
        can_shorten = min(series.compared for series in pair) > model.parameter_count + 1
        for batch in batches(share, pair[0].cycles * nodes):
            noise = [smooth_noise(rng, batch.stop - batch.start, each.cycles, nodes, pair[0].fwhm) for each in pair]
            for name in scenarios:
                a, b = _scenario(name, pair, noise, model, correlation)
                for variant in ("trial",) if name == named.CUT_STRIDES else SIMULATED_VARIANTS:
                    detrends = variant in ("trial", "cycle")
                    if can_detrend or not detrends:
                        rejected = compare_runs(a, b, variant, model, kept).rejects(alpha)
                        tally.add((name, variant, named.ALL_CYCLES * detrends), rejected)
                if name == named.NO_TREND and can_shorten:
                    rejected = compare_runs(a.shortened(), b.shortened(), "cycle", model, kept).rejects(alpha)
                    tally.add((name, "cycle", named.COMPARED_CYCLES), rejected)
    return tally


def trend_test_rates(
    designs: Sequence[SeriesDesign],
    runs: int,
    rng: np.random.Generator,
    *,
    nodes: int = 101,
    alpha: float = 0.05,
    correlation: float = 0.3,
    scenarios: Sequence[str] = (named.NO_TREND, named.OWN_CORRELATION, named.SET_CORRELATION),
) -> Tally:
    """Tally by scenario and test. No scenario has a trend."""
    tally, kept = Tally(Counter(), Counter()), np.ones(nodes, dtype=bool)
    for design, share in _shares(designs, runs, rng):
        series = _capped(design, design.cycles)
        times_s = series.times_s[:, None]
        for batch in batches(share, series.cycles * nodes):
            noise = smooth_noise(rng, batch.stop - batch.start, series.cycles, nodes, series.fwhm)
            for name in scenarios:
                cycles = _correlated(noise, series, name, correlation)
                trend = cycle_trend(times_s, cycles, kept)
                tally.add((name, "cycle"), trend.plain.rejects(alpha))
                if series.cycles >= FEWEST_FOR_SERIAL:
                    tally.add((name, "cycle_serial"), trend.serial.rejects(alpha))
                tally.add((name, "trial_means"), cycle_means_trend(times_s, cycles)[2] < alpha)
    return tally
