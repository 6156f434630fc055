"""Read the dryft package's sample, which is vertical force alone."""

from gaitdrift.force.signal import force_dataset
from gaitdrift.job import Job
from gaitdrift.readers.rbds import SAMPLING_RATE_HZ, read_dryft_sample


def main(job: Job) -> None:
    job.save(force_dataset(read_dryft_sample(job.path("file"))[None], ["1"], ["vertical"], SAMPLING_RATE_HZ))
