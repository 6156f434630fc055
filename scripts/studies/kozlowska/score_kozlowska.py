"""Hold the results against those that Kozłowska, Latka & West print."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.kozlowska.card import Card
from gaitdrift.studies.kozlowska.exponent_claims import simulated_windows
from gaitdrift.studies.kozlowska.section import paper_section, score


def main(job: Job) -> None:
    job.save_tables(noise_windows=simulated_windows(job.rng("simulate_windows")))
    card = Card(job.load_tables() | {"noise_windows": job.load_table("noise_windows")}, job.caveat, job.settings.alpha)
    job.save_tables(**(tables := score(card)))
    paper_section(card, **tables).save(job.outputs["section"])
