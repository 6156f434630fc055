"""List the cohort's steps, bouts and variability."""

import pandas as pd

from gaitdrift.accelerometer.intervals import UNITS
from gaitdrift.accelerometer.steps import step_table
from gaitdrift.accelerometer.variability import RESULTS
from gaitdrift.artifacts import notes_of
from gaitdrift.job import Job

LABELS = ["subject", "condition", "trial"]
WITH_UNITS = {name: f"{name}_{unit}" for name, unit in ({"initial_contact": "s", "final_contact": "s"} | UNITS).items()}
FIXED = ["subject", "condition", "bout", "side", "initial_contact_s", "final_contact_s"]


def labels_first(parts: list[pd.DataFrame], first: list[str]) -> pd.DataFrame:
    table = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    return table[[*first, *table.columns.drop(first)]]


def bouts_of(steps: pd.DataFrame) -> pd.DataFrame:
    grouped = steps.assign(sided=steps.side != "").groupby([*LABELS, "bout", "gait", "detector"], sort=False)
    return grouped.agg(
        start_s=("initial_contact_s", "min"),
        end_s=("initial_contact_s", "max"),
        steps=("number", "size"),
        steps_with_side=("sided", "sum"),
        step_time_s=("step_time_s", "mean"),
        contact_time_s=("contact_time_s", "mean"),
    ).reset_index()


def main(job: Job) -> None:
    steps, results, notes = [], [], []
    for found, variability in zip(job.load_each("steps"), job.load_each("variability"), strict=True):
        labels = {name: found.attrs[name] for name in LABELS}
        steps.append(step_table(found).rename(columns=WITH_UNITS).assign(**labels))
        result = pd.DataFrame({name: variability[name].values for name in RESULTS})
        result.insert(2, "unit", result.parameter.map(UNITS))
        results.append(result.assign(**labels, speed_source=found.speed_source))
        notes += [labels | {"note": note} for note in notes_of(found)]
    table = labels_first(steps, [*FIXED, "trial"])
    job.save_table(table, "steps")
    job.save_table(bouts_of(table), "bouts")
    job.save_table(labels_first(results, LABELS), "step_variability")
    job.save_table(pd.DataFrame(notes, columns=[*LABELS, "note"]), "step_notes")
