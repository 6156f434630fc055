"""Read one `forces.txt` file of the running dataset."""

from gaitdrift.engine.job import Job
from gaitdrift.studies.alcantara.readers import read_rbds


def main(job: Job) -> None:
    runners = job.load_table("runners")
    own = runners[runners.subject == job.identity["subject"]]
    facts = {"speed_m_s": job.params["speed_m_s"]} | ({"mass_kg": float(own.mass_kg.iloc[0])} if len(own) else {})
    job.save(read_rbds(job.files[0]).assign_attrs(facts))
