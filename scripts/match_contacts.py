"""Put each true contact beside what the default and the published detector find for it."""

import pandas as pd

from gaitdrift.accelerometer.scoring import beside_truth
from gaitdrift.accelerometer.steps import find_steps, step_table
from gaitdrift.job import Job

END_S = 0.4  # a contact this near an end of the recording may be cut, or lack the flight beside it


def main(job: Job) -> None:
    parts = []
    for signal, reference in zip(job.load_each("signals"), job.load_each("references"), strict=True):
        scored_s = (END_S, float(signal.time[-1]) - END_S)
        for detector in ("auto", "published"):
            steps = step_table(find_steps(signal, job.params | {"accelerometer.detector": detector}))
            parts.append((signal.subject, signal.condition, detector, beside_truth(steps, reference, scored_s)))
    table = pd.concat({part[:3]: part[3] for part in parts}, names=["subject", "condition", "detector", None])
    job.save_table(table.droplevel(-1).reset_index())
