"""Turn a force recording's stances into stride series."""

from gaitdrift.job import Job
from gaitdrift.strides.from_force import strides_dataset

ENOUGH = 0.9  # of a plate's stances as recorded


def main(job: Job) -> None:
    recorded, corrected = job.load("cycles"), job.load("aerial_cycles")
    # Drift moves the edges of stance, which would read as a trend in stride timing. But a plate that could not be
    # corrected has lost its stances.
    if (corrected.accepted.sum("cycle") >= ENOUGH * recorded.accepted.sum("cycle")).all():
        job.save(strides_dataset(corrected))
    else:
        note = "Strides come from the force as recorded, since drift removal left too few stances."
        job.save(strides_dataset(recorded), notes=[note])
