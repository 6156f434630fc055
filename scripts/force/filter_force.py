"""Low-pass filter the plates and components that are analysed."""

from gaitdrift.engine.job import Job
from gaitdrift.force.filtering import filtered
from gaitdrift.force.settings import ForceSettings


def main(job: Job) -> None:
    job.save(filtered(job.load("signal"), job.settings(ForceSettings), job.place))
