"""Time and peak memory of every job on a simulated two-plate recording at 1000 Hz, of 6 and of 60 minutes.

    python benchmarks/long_recording.py

Each length runs in a process of its own, after a short recording that loads the libraries. Reading is also timed
beside pandas.read_csv, which checks nothing.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from gaitdrift.engine.tasks import Task, run_here

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from running import datasets_of, snakemake_here

RATE_HZ = 1000
MINUTES = (6, 60)
STUDY = "datasets: {lab: {kind: force, files: '{subject}_{condition}.csv'}}"


def write_recording(folder: Path, minutes: int) -> None:
    """Force and moments of two belts, with strides that vary and a slow drift."""
    folder.mkdir()
    (folder / "study.yaml").write_text(STUDY)
    rng = np.random.default_rng(0)
    strikes_s = np.cumsum(rng.normal(1.1, 0.02, 60 * minutes)) - 1
    with (folder / "simulated_walk.csv").open("w") as file:
        print("Time", *(f"{kind}{axis}{n}" for n in "12" for kind in "FM" for axis in "xyz"), sep=",", file=file)
        for minute in range(minutes):
            times_s = 60 * minute + np.arange(60 * RATE_HZ) / RATE_HZ
            stride = np.interp(times_s, strikes_s, np.arange(strikes_s.size))
            columns = []
            for shift in (0, 0.5):
                phase = np.pi * np.clip((stride + shift) % 1 / 0.62, 0, 1)
                vertical_n = 760 * (np.sin(phase) + 0.3 * np.sin(3 * phase)) + 0.002 * times_s
                forces_n = [-120 * np.sin(2 * phase), 35 * np.sin(phase), vertical_n]
                columns += [*forces_n, *(0.2 * each for each in forces_n)]
            noisy = np.array(columns) + rng.normal(0, 2, (len(columns), times_s.size))
            np.savetxt(file, np.column_stack([times_s, *noisy]), fmt="%.3f", delimiter=",")


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (10**6 if sys.platform == "darwin" else 10**3)


def run(folder: Path) -> dict:
    """CPU seconds by rule, and the rule that set the peak of memory."""
    seconds: Counter[str] = Counter()
    peaks = []

    def timed(task: Task) -> None:
        start = time.thread_time()
        run_here(task)
        seconds[task.script.stem] += time.thread_time() - start
        peaks.append((peak_mb(), task.script.stem))

    snakemake_here(datasets_of("analyze", folder / "results", study=folder / "study.yaml"), run_task=timed)
    peak = max(peaks, key=lambda each: each[0])
    start = time.process_time()
    pd.read_csv(folder / "simulated_walk.csv")
    return {"seconds": seconds, "peak": peak, "pandas": time.process_time() - start}


def measure(minutes: int) -> dict:
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch) / "warm", Path(scratch) / "timed"]
        write_recording(folders[0], 2)
        write_recording(folders[1], minutes)
        done = subprocess.run([sys.executable, __file__, *folders], stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


def main() -> None:
    short, long = (measure(minutes) for minutes in MINUTES)
    rows = {"all jobs": [sum(each["seconds"].values()) for each in (short, long)]}
    rows |= {rule: [short["seconds"][rule], spent] for rule, spent in Counter(long["seconds"]).most_common(8)}
    rows["(pandas.read_csv)"] = [short["pandas"], long["pandas"]]
    print(f"{'CPU seconds':26}{MINUTES[0]:>4} min{MINUTES[1]:>4} min   ratio")
    for name, (a, b) in rows.items():
        print(f"{name:26}{a:8.2f}{b:8.2f}{b / a:8.1f}")
    print(f"{'peak memory, MB':26}{short['peak'][0]:8.0f}{long['peak'][0]:8.0f}   in {long['peak'][1]}")


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps([run(Path(folder)) for folder in sys.argv[1:]][-1]))
    else:
        main()
