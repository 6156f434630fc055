"""Cut one continuous recording into cycles, and hand on its strides."""

from gaitdrift.engine.job import Job
from gaitdrift.waveforms.cutting import cut_recording, first_leg_strides


def main(job: Job) -> None:
    recording, footfalls = job.load("curves"), next(job.load_each("footfalls"), None)
    cycles, notes = cut_recording(recording, footfalls, job.settings.max_gap_s, job.place)
    job.save(cycles, "curves", notes=notes)
    job.save(first_leg_strides(cycles), "strides")
