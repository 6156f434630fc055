"""List what cycle-level detrending changes in each subject's comparisons."""

from gaitdrift.engine.job import Job
from gaitdrift.waveforms.cycles import trial_comparisons


def main(job: Job) -> None:
    job.save_tables(trial_comparisons=trial_comparisons(job.load_table("comparisons"), job.load_table("clusters")))
