"""Download one pinned file."""

from gaitdrift.download import fetch
from gaitdrift.job import Job


def main(job: Job) -> None:
    target = job.outputs["file"]
    fetch(job.params["url"], job.params["checksum"], target, by_hand=target.parents[1] / "by_hand" / job.name)
