"""Put the spikes, shifts and drift that were planted in the knee cohort beside those that were found."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.demo.planted import knees_found, planted_knee_section
from gaitdrift.waveforms.curves import RECORDING


def main(job: Job) -> None:
    table = knees_found(job.load_together("truth", "cleaned"), job.load_table("curves"))
    if job.inputs["trends"]:
        table = table.merge(job.load_table("trends")[[*RECORDING, "cycle_significant"]], on=RECORDING)
    job.save_tables(planted=table)
    planted_knee_section(table).save(job.outputs["section"])
