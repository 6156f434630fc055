"""Read one trial of Alcantara et al. (2022): its acceleration, and the contacts of its force."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.williams.readers import read_alcantara


def main(job: Job) -> None:
    signal, reference = read_alcantara(*job.files, row=int(job.identity["condition"]) - 1)
    job.save(signal, "signal")
    job.save(reference, "reference")
