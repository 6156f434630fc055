"""The error rates that docs/checks.md quotes, and the speed of the SPM comparison beside spm1d's.

Run as `python benchmarks/checks.py`. All data is simulated. It fails if `adjusted`, on 10 cycles or more,
leaves 3.5 to 6.5 %.
"""

import sys
import time
from collections import Counter

import numpy as np
import pandas as pd
import spm1d

from gaitdrift.checks import scenarios as named
from gaitdrift.checks.noise import batches, serially_correlated, smooth_noise
from gaitdrift.checks.null_rates import SeriesDesign, Tally, comparison_rates, trend_test_rates
from gaitdrift.stats import spm, t_fields
from gaitdrift.stats.lines import fit_lines, sum_curves
from gaitdrift.stats.serial import adjusted_serially

RUNS, NODES = 10_000, 101
ALL = np.ones(NODES, dtype=bool)


def percent(tally: Tally, scenario: str) -> dict[str, float]:
    rates = {key: 100 * tally.rejections[key] / runs for key, runs in tally.runs.items()}
    return {" ".join(key[1:]).strip(): rate for key, rate in rates.items() if key[0] == scenario}


def comparisons(rng: np.random.Generator) -> pd.DataFrame:
    alike, unlike = (
        (SeriesDesign(25, 15), SeriesDesign(25, 15)),
        (SeriesDesign(40, 15, compared=40), SeriesDesign(20, 15, compared=20)),
    )
    scenarios = [named.NO_TREND, named.EQUAL_TRENDS, named.DIFFERENCE, named.SET_CORRELATION]
    tally = comparison_rates([alike], scenarios, RUNS, rng)
    rows = {f"first 10 of 25 cycles, {name}": percent(tally, name) for name in scenarios}
    tally = comparison_rates([unlike], [named.EQUAL_TRENDS], RUNS, rng)
    rows["all of 40 and 20 cycles, equal trends"] = percent(tally, named.EQUAL_TRENDS)
    return pd.DataFrame(rows).T


def adjusted(rng: np.random.Generator, cycles: int, fwhm: float, ratio: float) -> float:
    times_s, rejected = np.arange(cycles, dtype=float)[:, None], 0
    for batch in batches(RUNS, cycles * NODES):
        a, b = (smooth_noise(rng, batch.stop - batch.start, cycles, NODES, fwhm) for _ in range(2))
        lines = fit_lines(times_s, a), fit_lines(1.1 * times_s, ratio * b)
        field, _ = adjusted_serially(lines, lines, ALL)
        rejected += field.rejects(0.05).sum()
    return 100 * rejected / RUNS


def serial(rng: np.random.Generator, cycles: int, correlation: float) -> dict[tuple[str, str], float]:
    """`adjusted` on the first 10 cycles, beside the same model with cycles taken as independent."""
    times_s, found = np.arange(cycles, dtype=float)[:, None], Counter[tuple[str, str]]()
    for batch in batches(RUNS, cycles * NODES):
        noise = (smooth_noise(rng, batch.stop - batch.start, cycles, NODES, 15) for _ in range(2))
        a, b = (serially_correlated(each, correlation) for each in noise)
        for truth, size in (("no difference", 0), ("a difference", named.DIFFERENCE_SD)):
            moved = b + size * named.pulse(NODES)
            lines = [fit_lines(times_s[:10], each[:, :10]) for each in (a, moved)]
            fields = {
                "independent": t_fields.adjusted(*lines, ALL),
                "adjusted": adjusted_serially(lines, [fit_lines(times_s, each) for each in (a, moved)], ALL)[0],
            }
            found.update({(truth, name): int(field.rejects(0.05).sum()) for name, field in fields.items()})
    return {key: 100 * count / RUNS for key, count in found.items()}


def trend_tests(rng: np.random.Generator) -> pd.DataFrame:
    rows = {}
    for cycles in (12, 30, 100):
        for mean, sd in ((-0.3, 0), (0, 0), (0, 0.2), (0.3, 0), (0.3, 0.2), (0.6, 0), (0.6, 0.2)):
            series = SeriesDesign(cycles, 10, correlation=mean, correlation_sd=sd)
            tally = trend_test_rates([series], RUNS // 2, rng, scenarios=[named.OWN_CORRELATION])
            rows[cycles, mean, sd] = percent(tally, named.OWN_CORRELATION)
    return pd.DataFrame(rows).T.rename_axis(["cycles", "correlation", "its SD"])


def speeds(rng: np.random.Generator) -> dict[str, float]:
    """How many times faster than spm1d one comparison is made, alone and among many."""
    a, b = (smooth_noise(rng, 200, 10, NODES, 10).astype(float) for _ in range(2))
    ways = {
        "spm1d": lambda: [
            spm1d.stats.ttest2(*pair, equal_var=False).inference(0.05, two_tailed=True)
            for pair in zip(a, b, strict=True)
        ],
        "alone": lambda: [spm.compare(*pair) for pair in zip(a, b, strict=True)],
        "200 at once": lambda: t_fields.two_sample(sum_curves(a), sum_curves(b), ALL).threshold(0.05),
    }
    seconds = {}
    for name, way in ways.items():
        start = time.process_time()
        way()
        seconds[name] = time.process_time() - start
    return {name: round(seconds["spm1d"] / taken, 1) for name, taken in seconds.items()}


def main() -> None:
    rng = np.random.default_rng(0)
    print("Comparisons that are significant (%), at FWHM 15", comparisons(rng).round(1).to_string(), sep="\n")
    designs = pd.MultiIndex.from_product([(5, 10, 25), (1, 2), (5, 10, 25)], names=["cycles", "SD ratio", "FWHM"])
    rates = pd.Series([adjusted(rng, cycles, fwhm, ratio) for cycles, ratio, fwhm in designs], designs)
    print("\nFalse differences of adjusted (%)", rates.unstack().round(1).to_string(), sep="\n")
    rows = {(cycles, r): serial(rng, cycles, r) for cycles in (25, 10) for r in (0, 0.3, 0.6)}
    print("\nSignificant (%), by cycles and their correlation", pd.DataFrame(rows).T.round(1).to_string(), sep="\n")
    print("\nFalse trends (%), at FWHM 10", trend_tests(rng).round(1).to_string(), sep="\n")
    print("\nSpeed, as a multiple of spm1d's:", speeds(rng))
    if not rates.loc[10:].between(3.5, 6.5).all():
        sys.exit("adjusted does not hold its rate")


if __name__ == "__main__":
    main()
