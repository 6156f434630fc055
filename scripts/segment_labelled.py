"""Register the stances of a recording that comes with their numbers."""

from gaitdrift.arrays import true_runs
from gaitdrift.force.cycles import cycles_dataset
from gaitdrift.job import Job
from gaitdrift.stances import Stances


def main(job: Job) -> None:
    signal = job.load("signal")
    starts, stops = true_runs(signal.stance.values > 0)
    job.save(
        cycles_dataset(signal, [Stances(starts, stops - 1)], [[""] * starts.size], nodes=job.params["stance.nodes"])
    )
