"""Stop at recordings that are mirrored, on another scale or copied, unless the study file accepts them."""

import json

from gaitdrift.engine.job import Job
from gaitdrift.errors import InputError
from gaitdrift.io.recording import Recording
from gaitdrift.io.rows import IDENTITY
from gaitdrift.unlike.findings import STOPS, compare_recordings


def main(job: Job) -> None:
    prints = {Recording(*(each.attrs[name] for name in IDENTITY)): each for each in job.load_each("fingerprints")}
    files = {recording: json.loads(each.attrs["files"]) for recording, each in prints.items()}
    findings = compare_recordings(prints, files, job.settings.accept_unlike, job.dataset.partition("/")[0])
    if stops := (findings.recordings + ": " + findings.message)[findings.status == STOPS].tolist():
        raise InputError("\n  ".join([f"{job.dataset}: some recordings are unlike the rest.", *stops]))
    job.save_tables(unlike=findings)
