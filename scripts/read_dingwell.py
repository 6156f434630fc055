"""Read one trial of Dingwell, John & Cusumano's stride series."""

from scipy.io import loadmat

from gaitdrift.job import Job
from gaitdrift.strides.series import strides_of


def main(job: Job) -> None:
    key = f"{job.identity['condition']}TR{job.identity['trial']}"
    length_m, time_s, speed_m_s, _ = loadmat(job.path("file"), variable_names=[key])[key].T
    job.save(strides_of({"ST": time_s, "SL": length_m, "SS": speed_m_s}).assign_attrs(speed_m_s=speed_m_s.mean()))
