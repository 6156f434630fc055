"""How the accelerometer path's time and memory grow: two simulated hours at 100 Hz against twelve minutes.

Run as `python benchmarks/accelerometer.py`. Each length runs in a process of its own, after a warm-up that pays for
the imports. It fails if two hours take 1 GB, or over 15 times as long as twelve minutes.
"""

import resource
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from gaitdrift.engine.tasks import Task, run_here
from gaitdrift.io.forms import acceleration_dataset
from gaitdrift.io.recording import Recording
from gaitdrift.studies.demo.trunk import AXES, Leg, simulate_session

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from running import given, snakemake_here

RATE_HZ, STEP_S = 100, 0.36
PER_SAMPLE = ("level_acceleration", "find_contacts")


def cpu_seconds(minutes: float) -> Counter[str]:
    """Of each stage, for one unbroken run: the worst case, as the longest series."""
    session = simulate_session(
        [Leg("running", round(60 * minutes / STEP_S), STEP_S, 3)], RATE_HZ, np.random.default_rng(0)
    )
    signal, run = acceleration_dataset(session.acceleration_g, AXES, RATE_HZ, session.speed_m_s), Recording("s", "run")
    seconds: Counter[str] = Counter()

    def timed(task: Task) -> None:
        start = time.thread_time()
        run_here(task)
        seconds[task.script.stem] += time.thread_time() - start

    with tempfile.TemporaryDirectory() as name:
        snakemake_here(given(Path(name), "accelerometer", {run: signal}, [run.condition]), run_task=timed)
    return seconds


def measure(minutes: float) -> tuple[Counter[str], float]:
    cpu_seconds(2)
    seconds = cpu_seconds(minutes)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> None:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        (short, short_mb), (long, long_mb) = pool.map(measure, (12, 120))
    rows = {rule: (short[rule], long[rule]) for rule in long if long[rule] > 0.1}
    rows["tilt, band-pass and contacts"] = tuple(sum(seconds[rule] for rule in PER_SAMPLE) for seconds in (short, long))
    rows["whole path"] = (short.total(), long.total())
    print(f"{'CPU seconds':30}{'12 min':>8}{'2 h':>8}{'ratio':>8}")
    for name, (short_s, long_s) in rows.items():
        print(f"{name:30}{short_s:8.2f}{long_s:8.2f}{long_s / short_s:8.1f}")
    print(f"{'peak memory (MB)':30}{short_mb:8.0f}{long_mb:8.0f}")
    if long_mb >= 1000 or long.total() > 15 * short.total():
        sys.exit("Two hours take too much memory or time.")


if __name__ == "__main__":
    main()
