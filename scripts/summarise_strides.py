"""Average the cohort's exponents, and put them into words."""

from gaitdrift.job import Job
from gaitdrift.report.section import recording_label
from gaitdrift.strides.summary import exponent_means, scaling_section


def main(job: Job) -> None:
    exponents = job.load_table("exponents")
    means = exponent_means(exponents, job.params["conditions"])
    job.save_table(means, "exponent_means")
    section = scaling_section(exponents, means, job.load_table("series"), job.caveat)
    if job.params["from_force"]:
        section.text(
            "Strides run from one contact of a foot to its next, never across a rejected stance. ST, SL, stance time "
            "and swing time are from the first plate; other plates are named. Stride length is stride time times belt "
            "speed, so its exponents are those of stride time."
        )
    section.exclusions += [(recording_label(row), row["note"]) for row in job.load_table("notes").to_dict("records")]
    section.save(job.outputs["section"])
