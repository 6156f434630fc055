"""Mark the end of a cluster submission; see gaitdrift.engine.cluster."""

from gaitdrift.job import Job


def main(job: Job) -> None:
    job.outputs["marker"].touch()
