"""Read one trial of Dingwell, John & Cusumano's stride series."""

from scipy.io import loadmat

from gaitdrift.engine.job import Job
from gaitdrift.io.forms import strides_of


def main(job: Job) -> None:
    key = f"{job.identity['condition']}TR{job.identity['trial']}"
    length_m, time_s, speed_m_s, _ = loadmat(job.files[0], variable_names=[key])[key].T
    job.save(strides_of({"ST": time_s, "SL": length_m, "SS": speed_m_s}).assign_attrs(speed_m_s=speed_m_s.mean()))
