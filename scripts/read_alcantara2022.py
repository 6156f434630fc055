"""Read one trial of Alcantara et al. (2022): its acceleration, and the contacts of its force."""

from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from gaitdrift.accelerometer.scoring import reference_dataset
from gaitdrift.accelerometer.signal import acceleration_dataset
from gaitdrift.arrays import Array, true_runs
from gaitdrift.job import Job

RATE_HZ = 500
CONTACT_BODY_WEIGHTS = 0.05


def read_row(path: Path, row: int) -> Array:
    with path.open() as lines:
        return np.loadtxt(islice(lines, row, row + 1), delimiter=",")


def main(job: Job) -> None:
    row = int(job.identity["condition"]) - 1
    info = pd.read_csv(job.path("info")).iloc[row]
    acceleration_g = read_row(job.path("acceleration"), row).reshape(2, -1)
    signal = acceleration_dataset(acceleration_g, ["vertical", "anteroposterior"], RATE_HZ, info.Speed)
    job.save(signal.assign_attrs(mass_kg=info.Mass))

    force = read_row(job.path("force"), row)
    # A contact is whole, and is more than the filter's ripple in flight. Its edges lie between two samples.
    runs = zip(*true_runs(force > CONTACT_BODY_WEIGHTS), strict=True)
    edges = np.array([(a, b) for a, b in runs if a > 0 and b < force.size and force[a:b].max() > 1])
    job.save(reference_dataset(*((edges.T - 0.5) / RATE_HZ)), "reference")
