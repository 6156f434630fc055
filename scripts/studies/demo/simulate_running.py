"""Write one simulated running trial, and the drift that was planted in it."""

import numpy as np

from gaitdrift.engine.job import Job
from gaitdrift.io.forms import COMPONENTS, force_dataset
from gaitdrift.studies.alcantara.recovery import known_drift_dataset
from gaitdrift.studies.demo.running import planted_drift, running_force


def main(job: Job) -> None:
    facts, rate_hz = {"speed_m_s": job.params["speed_m_s"], "mass_kg": 68.0}, 300.0
    force_n = running_force(job.rng("simulate_running"), sampling_rate_hz=rate_hz, **facts)
    drift_n = planted_drift(job.params["shape"], job.params["size_n"], force_n.shape[1])
    force_n += np.outer((0.25, 1.0), drift_n)  # anteroposterior, vertical
    job.save(force_dataset(force_n[None], ["1"], COMPONENTS[:2], rate_hz).assign_attrs(facts), "signal")
    job.save(known_drift_dataset(drift_n, rate_hz), "planted")
