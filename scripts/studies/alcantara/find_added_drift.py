"""The drift in the dryft sample: its difference from the recording that it was made from."""

from gaitdrift.engine.job import Job
from gaitdrift.force.correction import first_vertical
from gaitdrift.studies.alcantara.readers import read_dryft_sample, read_rbds
from gaitdrift.studies.alcantara.recovery import known_drift_dataset


def main(job: Job) -> None:
    sample, original = read_dryft_sample(job.files[0]), read_rbds(job.files[1])
    added_n = first_vertical(sample).force.values - first_vertical(original).force.values
    job.save(known_drift_dataset(added_n, sample.sampling_rate_hz))
