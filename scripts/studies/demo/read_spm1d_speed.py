"""Read one subject's trials at one speed from spm1d's example files."""

import numpy as np

from gaitdrift.engine.job import Job
from gaitdrift.io.forms import recorded_dataset


def main(job: Job) -> None:
    (curves, codes, speeds_m_s), subject = map(np.load, job.files), int(job.identity["subject"])
    rows = np.flatnonzero(codes[:, subject] == job.params["code"])
    artifact = recorded_dataset(curves[rows], map(str, rows + 1), "1")
    job.save(artifact.assign_attrs(speed_m_s=speeds_m_s[rows, subject].mean()))
