"""Write a simulated accelerometer session, and the contacts that were planted in it."""

from gaitdrift.accelerometer.scoring import reference_dataset
from gaitdrift.engine.job import Job
from gaitdrift.io.forms import acceleration_dataset
from gaitdrift.studies.demo.trunk import AXES, Leg, simulate_session


def main(job: Job) -> None:
    legs = Leg("walking", 40, 0.55, 1.3), Leg("running", 360, 0.36, 3.0), Leg("running", 240, 0.35, 3.2, pause_s=15)
    session = simulate_session(legs, rate_hz := 100, job.rng("simulate_trunk"))
    job.save(acceleration_dataset(session.acceleration_g, AXES, rate_hz, session.speed_m_s), "signal")
    job.save(reference_dataset(session.initial_s, session.final_s, session.sides), "planted")
