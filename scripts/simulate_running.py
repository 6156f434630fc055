"""Write one simulated running trial, and the drift that was planted in it."""

import numpy as np

from gaitdrift.aerial.recovery import known_drift_dataset
from gaitdrift.force.signal import COMPONENTS, force_dataset
from gaitdrift.job import Job
from gaitdrift.simulate.running import planted_drift, running_force

SAMPLING_RATE_HZ = 300.0
MASS_KG = 68.0
SHARE_OF_DRIFT = (0.25, 1.0)  # anteroposterior, vertical


def main(job: Job) -> None:
    speed_m_s = job.params["speed_m_s"]
    force_n = running_force(job.rng(), mass_kg=MASS_KG, speed_m_s=speed_m_s, sampling_rate_hz=SAMPLING_RATE_HZ)
    drift_n = planted_drift(job.params["shape"], job.params["size_n"], force_n.shape[1])
    force_n += np.outer(SHARE_OF_DRIFT, drift_n)
    signal = force_dataset(force_n[None], ["1"], COMPONENTS[:2], SAMPLING_RATE_HZ)
    job.save(signal.assign_attrs(speed_m_s=speed_m_s, mass_kg=MASS_KG))
    job.save(known_drift_dataset(drift_n, SAMPLING_RATE_HZ), "planted")
