"""Read one subject's trials at one speed from spm1d's example files."""

import numpy as np

from gaitdrift.job import Job
from gaitdrift.waveforms.curves import recorded_dataset


def main(job: Job) -> None:
    subject = int(job.identity["subject"])
    rows = np.flatnonzero(np.load(job.path("codes"))[:, subject] == job.params["code"])
    artifact = recorded_dataset(np.load(job.path("file"))[rows], map(str, rows + 1), "1")
    job.save(artifact.assign_attrs(speed_m_s=np.load(job.path("speeds"))[rows, subject].mean()))
