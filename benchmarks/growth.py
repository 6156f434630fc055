"""How memory and time grow with the number of angles, and with the samples in a curve. The data is simulated.

    python benchmarks/growth.py [angles] [samples]

Each study is run whole on one core, at a small and a large size. The time is the processor's, of all its processes.
"""

import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from workflow import COMMAND, measured

SUBJECTS, CONDITIONS, CYCLES, RATE_HZ = 10, ("slow", "fast"), 20, 100
MOST_MB = 1000
STUDY = 'datasets:\n  lab: {{kind: waveforms, simulated: true, files: "{{subject}}_{{condition}}.csv"{}}}\n'


def angle_deg(phase: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Like a knee in walking, with slow changes from stride to stride, and noise. `phase` counts strides."""
    place = phase % 1
    shape = 15 * np.exp(-(((place - 0.15) / 0.08) ** 2)) + rng.normal(55, 3) * np.exp(-(((place - 0.72) / 0.13) ** 2))
    slow = sum(np.sin(2 * np.pi * (rng.uniform(0.1, 3) * phase + rng.random())) for _ in range(6))
    return 5 + shape + 0.5 * slow + rng.normal(0, 0.1, phase.size)


def write_angles(folder: Path, count: int) -> None:
    """Continuous recordings with `count` angle columns."""
    rng, names = np.random.default_rng(0), [f"knee{number}" for number in range(count)]
    times_s = np.arange((CYCLES + 2) * RATE_HZ) / RATE_HZ
    for subject, condition in product(range(SUBJECTS), CONDITIONS):
        phase = times_s / rng.uniform(1, 1.1)
        table = pd.DataFrame({"time": times_s} | {name: angle_deg(phase, rng) for name in names})
        table.to_csv(folder / f"s{subject}_{condition}.csv", index=False, float_format="%.2f")
    (folder / "study.yaml").write_text(STUDY.format(f", columns: {{curve: [{', '.join(names)}]}}"))


def write_samples(folder: Path, count: int) -> None:
    """Curves of `count` samples, a column each."""
    rng = np.random.default_rng(0)
    for subject, condition in product(range(SUBJECTS), CONDITIONS):
        curves = [angle_deg(np.linspace(0, 1, count), rng) for _ in range(CYCLES)]
        np.savetxt(folder / f"s{subject}_{condition}.csv", np.transpose(curves), "%.3f", ",")
    (folder / "study.yaml").write_text(STUDY.format(", curves_in: columns"))


SIZES = {"angles": (write_angles, 3, 30), "samples": (write_samples, 501, 5001)}


def main(names: list[str]) -> None:
    for name in names:
        write, small, large = SIZES[name]
        times_s = []
        for count in (small, large):
            with tempfile.TemporaryDirectory() as folder:
                write(Path(folder), count)
                cost = measured(*COMMAND, "analyze", "study.yaml", "--cores", 1, cwd=Path(folder))
            times_s.append(cost.main_cpu_s + cost.workers_cpu_s)
            peak_mb = max(cost.main_mb, cost.worker_mb)
            met = "met" if peak_mb <= MOST_MB else "MISSED"
            print(f"{count:5} {name:8}{times_s[-1]:6.0f} s, largest process {peak_mb:5.0f} MB: {met}", flush=True)
        ratio = times_s[1] / times_s[0]
        met = "met" if ratio <= large / small else "MISSED"
        print(f"{large / small:.0f} times the {name} take {ratio:.1f} times as long: {met}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or list(SIZES))
