"""Time MARS and DFA beside their peers on Dingwell's stride series, one thread each.

    python benchmarks/strides.py MIRROR [--study]

Needs the packages of envs/benchmarks.txt, and R with earth. Times are CPU times, the best of several rounds. `--study`
also runs the whole reproduction on two cores, with an empty output folder and numba cache.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

os.environ.update(dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"], "1"))

import antropy
import fathon
import fathon.fathonUtils
import numpy as np
from antropy.utils import _log_n
from scipy.io import loadmat

from gaitdrift import mars, scaling
from gaitdrift.stats.surrogates import fractional_gaussian_noise

SURROGATE_FITS = 33_200
EARTH = """
suppressMessages(library(earth))
series <- lapply(strsplit(readLines(commandArgs(TRUE)[1]), " "), function(row) matrix(as.numeric(row), ncol = 2))
fit_all <- function() for (s in series) earth(x = s[, 1], y = s[, 2], nk = 49, thresh = 0.001, penalty = 2)
cat(min(replicate(3, sum(system.time(fit_all())[1:2]))) / length(series))
"""


def seconds_each(function: Callable[..., object], cases: Sequence[tuple], rounds: int = 7) -> float:
    function(*cases[0])
    best = np.inf
    for _ in range(rounds):
        start = time.process_time()
        for case in cases:
            function(*case)
        best = min(best, time.process_time() - start)
    return best / len(cases)


def stride_series(mirror: Path) -> list[tuple[np.ndarray, np.ndarray]]:
    files = [loadmat(path) for path in sorted((mirror / "dingwell2010").glob("YH*.mat"))]
    trials = [table for file in files for key, table in file.items() if key.startswith("SPD") and len(table) > 1]
    return [(np.cumsum(table[:, 1]) - table[0, 1], table[:, column].copy()) for table in trials for column in range(3)]


def earth_seconds(series: Sequence[tuple[np.ndarray, np.ndarray]]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "series.txt")
        file.write_text("".join(" ".join(map(str, np.concatenate(pair))) + "\n" for pair in series))
        return float(subprocess.run(["Rscript", "-e", EARTH, file], check=True, capture_output=True).stdout)


def fathon_alpha(y: np.ndarray, boxes: np.ndarray) -> float:
    analysis = fathon.DFA(fathon.fathonUtils.toAggregated(y))
    analysis.computeFlucVec(boxes, polOrd=1)
    return analysis.fitFlucVec()[0]


def report(what: str, ours_s: float, peer: str, peer_s: float) -> None:
    print(f"{what:22}{1e6 * ours_s:9.2f} µs   {peer:8}{1e6 * peer_s:9.2f} µs   {peer_s / ours_s:5.1f} times as fast")


def compare_dfa(values: Sequence[np.ndarray]) -> None:
    with_boxes = [(y, scaling.dfa(y).box_sizes) for y in values]
    difference = max(abs(fathon_alpha(y, boxes) - scaling.dfa(y).alpha) for y, boxes in with_boxes)
    ours_s = seconds_each(scaling.dfa, [(y,) for y in values])
    report("dfa", ours_s, "fathon", seconds_each(fathon_alpha, with_boxes, 3))
    print(f"  on the same boxes, the exponents differ by at most {difference:.0e}")
    antropy_s = seconds_each(antropy.detrended_fluctuation, [(y,) for y in values])
    our_sizes = np.mean([boxes.size for _, boxes in with_boxes])
    their_sizes = np.mean([_log_n(4, 0.1 * y.size, 1.2).size for y in values])
    report("dfa, a box size", ours_s / our_sizes, "antropy", antropy_s / their_sizes)
    print(f"  {our_sizes:.1f} box sizes against {their_sizes:.1f}")


def growth() -> None:
    for size in (1_000, 10_000, 100_000):
        t, y = np.arange(float(size)), fractional_gaussian_noise(0.9, size, 1, np.random.default_rng(0))[0]
        fit_s, dfa_s = seconds_each(mars.fit, [(t, y)]), seconds_each(scaling.dfa, [(y,)])
        print(f"{size:7} strides: mars.fit {1e3 * fit_s:6.2f} ms, dfa {1e3 * dfa_s:5.2f} ms")


def whole_study(mirror: Path, earth_s: float) -> None:
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        command = ["reproduce", "dingwell2010", "--cores", "2", "--mirror", mirror, "--out", f"{folder}/out"]
        env = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/numba"}
        subprocess.run([sys.executable, "-m", "gaitdrift", *command], check=True, capture_output=True, env=env)
    wall_s, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    print(f"whole study, cold: {wall_s:.0f} s wall, {cpu_s:.0f} s CPU, {after.ru_maxrss / 1024:.0f} MB a process")
    print(f"earth's {SURROGATE_FITS} fits alone: {SURROGATE_FITS * earth_s:.0f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("mirror", type=Path, help="the folder that holds dingwell2010")
    parser.add_argument("--study", action="store_true")
    arguments = parser.parse_args()
    series = stride_series(arguments.mirror)
    if not series:
        parser.error(f"{arguments.mirror} has no dingwell2010/YH*.mat")
    earth_s = earth_seconds(series)
    report("mars.fit", seconds_each(mars.fit, series), "earth", earth_s)
    compare_dfa([y for _, y in series])
    growth()
    if arguments.study:
        whole_study(arguments.mirror, earth_s)


if __name__ == "__main__":
    main()
