"""Reduce one recording to the few numbers by which it is compared with the others."""

import json
from pathlib import PurePosixPath

from gaitdrift.engine.job import Job
from gaitdrift.unlike.fingerprints import fingerprint


def main(job: Job) -> None:
    recording = job.load("recording")
    files = [PurePosixPath(each).name for each in json.loads(recording.attrs["input_sha256"])]
    job.save(fingerprint(recording, next(job.load_each("cut"), None)).assign_attrs(files=json.dumps(files)))
