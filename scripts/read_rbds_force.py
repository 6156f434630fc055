"""Read one `forces.txt` file of the running dataset."""

from gaitdrift.force.signal import COMPONENTS, force_dataset
from gaitdrift.job import Job
from gaitdrift.readers.rbds import SAMPLING_RATE_HZ, read_forces


def main(job: Job) -> None:
    job.save(force_dataset(read_forces(job.path("file"))[None], ["1"], COMPONENTS, SAMPLING_RATE_HZ))
