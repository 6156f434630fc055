"""Hand a recording's stances on as cycles and as strides."""

from gaitdrift.engine.job import Job
from gaitdrift.force.segments import as_cycles
from gaitdrift.force.strides import steadier_stances, strides_dataset
from gaitdrift.io.artifacts import notes_of


def main(job: Job) -> None:
    recorded = corrected = job.load("stances")
    variants = {"none": (recorded, job.load("signal"))}
    if job.inputs["aerial_stances"]:
        corrected = job.load("aerial_stances")
        variants["aerial"] = corrected, job.load("aerial_signal")
    job.save(as_cycles(variants), "cycles", notes=notes_of(corrected))
    stances, notes = steadier_stances(recorded, corrected)
    job.save(strides_dataset(stances), "strides", notes=notes)
