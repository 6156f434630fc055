"""Write a simulated accelerometer session, and the contacts that were planted in it."""

from gaitdrift.accelerometer.scoring import reference_dataset
from gaitdrift.accelerometer.signal import acceleration_dataset
from gaitdrift.job import Job
from gaitdrift.simulate.trunk import AXES, Leg, simulate_session

RATE_HZ = 100
LEGS = (Leg("walking", 40, 0.55, 1.3), Leg("running", 360, 0.36, 3.0), Leg("running", 240, 0.35, 3.2, pause_s=15))


def main(job: Job) -> None:
    session = simulate_session(LEGS, RATE_HZ, job.rng())
    job.save(acceleration_dataset(session.acceleration_g, AXES, RATE_HZ, session.speed_m_s))
    job.save(reference_dataset(session.initial_s, session.final_s, session.sides), "reference")
