"""Download one pinned file."""

import shutil

from gaitdrift.engine.job import Job
from gaitdrift.io.download import fetch


def main(job: Job) -> None:
    target, pin = job.outputs["file"], job.params["pin"]
    path = job.out / pin["path"]
    if path.is_file():  # kept, if its checksum is right
        shutil.copyfile(path, target)
    fetch(pin["url"], pin["checksum"], target, by_hand=path.parents[1] / "by_hand" / path.name)
