"""How `aerial_drift` grows: a simulated hour of running against six minutes, and against one pass of the low-pass.

Run as `python benchmarks/drift.py`. It fails if the hour takes over 15 times as long as the six minutes.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable

import numpy as np

from gaitdrift.drift import aerial_drift
from gaitdrift.signals.filters import lowpass
from gaitdrift.studies.demo.running import planted_drift, running_force

RATE_HZ = 2000


def least_cpu_s(function: Callable[..., object], *arguments: object) -> float:
    spent_s = []
    for _ in range(3):
        start = time.process_time()
        function(*arguments)
        spent_s.append(time.process_time() - start)
    return min(spent_s)


def main() -> int:
    _, force_n = running_force(np.random.default_rng(0), sampling_rate_hz=RATE_HZ, duration_s=3600)
    drift_n = planted_drift("sinusoidal", 500, force_n.size)
    force_n = force_n + drift_n
    short_s, hour_s = (least_cpu_s(aerial_drift, force_n[: force_n.size // part], RATE_HZ) for part in (10, 1))
    filter_s = least_cpu_s(lowpass, force_n, RATE_HZ, 20)
    tracemalloc.start()
    found_n = aerial_drift(force_n, RATE_HZ)
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    print(f"One simulated hour at {RATE_HZ} Hz ({force_n.nbytes / 1e6:.0f} MB): {hour_s:.2f} CPU s, {peak_mb:.0f} MB")
    print(f"{hour_s / short_s:.1f} times six minutes; {hour_s / filter_s:.1f} times the low-pass filter")
    print(f"Error: {np.sqrt(np.mean((found_n - drift_n) ** 2)):.2f} N RMS")
    return int(hour_s > 15 * short_s)


if __name__ == "__main__":
    sys.exit(main())
