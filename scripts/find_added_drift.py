"""The drift in the dryft sample: its difference from the recording that it was made from."""

from gaitdrift.aerial.recovery import known_drift_dataset
from gaitdrift.job import Job
from gaitdrift.readers.rbds import SAMPLING_RATE_HZ, read_forces


def main(job: Job) -> None:
    _, original_n, _ = read_forces(job.path("original"))
    job.save(known_drift_dataset(job.load("signal").force.values[0, 0] - original_n, SAMPLING_RATE_HZ))
