"""Put the trends that were planted in the simulated cohort beside those that were found."""

import numpy as np
import pandas as pd

from gaitdrift.job import Job
from gaitdrift.report.section import Section
from gaitdrift.simulate.walking import split_slopes


def describe(table: pd.DataFrame) -> Section:
    planted = (table.planted_drift_n_s != 0) | (table.planted_cycle_trend_n_s != 0)
    error_n_s = np.sqrt(np.mean((table.found_cycle_trend_n_s - table.planted_cycle_trend_n_s) ** 2))
    section = Section("What was planted, and what was found")
    section.findings.append(
        f"Planted against found (simulated data): the cycle-level test finds a trend in "
        f"{table.cycle_significant[planted].sum()} of the {planted.sum()} series that have one, and in "
        f"{table.cycle_significant[~planted].sum()} of the {(~planted).sum()} that have none. The size of the "
        f"cycle-level trend is recovered to {error_n_s:.2f} N/s RMS; the largest planted is "
        f"{table.planted_cycle_trend_n_s.abs().max():.1f} N/s."
    )
    section.text(
        "Two trends are planted. Sensor drift shifts the whole signal at a steady rate. The cycle-level trend raises "
        "one half of stance while it lowers the other, so one line through the trial cannot see it. Drift also "
        "moves the instants at which the force crosses the threshold, which adds slope near the ends of stance."
    )
    section.figure("planted", "Planted and found slopes.")
    section.table(table, "Planted and found slopes of every series, in N/s.", folded=True)
    return section


def main(job: Job) -> None:
    rows = []
    for planted, trends in zip(job.load_each("planted"), job.load_each("trends"), strict=True):
        for plate in trends.plate.values:
            for component in trends.component.values:
                truth, found = (
                    planted.sel(component=component),
                    trends.sel(plate=plate, component=component, variant="none"),
                )
                level_n_s, amplitude_n_s = split_slopes(found.cycle_slope.values)
                labels = {
                    "subject": trends.subject,
                    "condition": trends.condition,
                    "plate": plate,
                    "component": component,
                }
                values = {
                    "planted_drift_n_s": float(truth.drift),
                    "found_trial_slope_n_s": float(found.trial_slope),
                    "found_mean_cycle_slope_n_s": level_n_s,
                    "planted_cycle_trend_n_s": float(truth.cycle_trend),
                    "found_cycle_trend_n_s": amplitude_n_s,
                    "trial_significant": bool(found.trial_significant == 1),
                    "cycle_significant": bool(found.cycle_significant == 1),
                }
                rows.append(labels | values)
    table = pd.DataFrame(rows)
    job.save_table(table, "planted")
    describe(table).save(job.outputs["section"])
