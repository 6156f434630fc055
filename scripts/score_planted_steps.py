"""Put the contacts that were planted in the simulated session beside those that were found."""

from gaitdrift.accelerometer.scoring import accuracy, accuracy_table
from gaitdrift.job import Job
from gaitdrift.report.section import Section


def main(job: Job) -> None:
    errors = job.load_table("errors")
    rows = errors[errors.detector == "auto"]
    found = accuracy(rows)
    section = Section("What was planted, and what was found")
    section.findings.append(
        f"Planted against found (simulated data): {found.found:.0f} of {found.contacts:.0f} contacts are found, "
        f"{(rows.side == rows.true_side).sum()} of them with the correct side (false contacts: {found.false:.0f}). "
        f"Initial contacts are {found.initial_contact_mae_ms:.0f} ms from the planted ones on average, and step "
        f"times {found.step_time_mae_ms:.0f} ms."
    )
    section.text(
        "The session is a walk and two runs with stops between them, read by a tilted, noisy sensor. Its signal is the "
        "sum of the feet's loads, which is what the detectors assume, so real recordings give larger errors."
    )
    section.table(
        accuracy_table(errors.groupby(["gait", "detector"]).apply(accuracy, include_groups=False)).drop(
            columns="Contacts"
        ),
        "Mean absolute error, and in brackets the mean error, of the contacts found.",
    )
    section.figure("contact_errors", "Found against planted contacts.")
    section.save(job.outputs["section"])
