"""A simulated lab with a small dataset of every kind of recording, two recordings or more in each."""

import numpy as np
import pandas as pd

from gaitdrift.studies.demo.knee import knee_trials
from gaitdrift.studies.demo.trunk import Leg, simulate_session
from lab import write_recording
from lab_files import save

STUDY = """\
# Our lab's study.
stride_details: false
force_checks: {shuffles: 20, runs: 100}
datasets:
  lab:
    kind: force  # one belt
    files: data/{subject}_{condition}.csv
    sampling_rate_hz: 300
    plates:
      "1": {vertical: Fy1, anteroposterior: Fx1}
  vest:
    kind: accelerometer
    files: vest/{subject}_{condition}.csv
    sampling_rate_hz: 100
  angles:
    kind: waveforms
    files: angles/{subject}_{condition}.csv
    columns: {curve: [knee_angle_r, hip_flexion_r]}
  knee:
    kind: waveforms
    files: knee.csv
  clinic:
    kind: strides
    files: strides/{subject}_{condition}.csv
  marks:
    kind: events
    files: marks/{subject}.csv
    events: {left_contact: LHS, left_off: LTO, right_contact: RHS, right_off: RTO}
    blocks: {early: [0, 20], late: [20, 40]}
  metrics:
    kind: measures
    files: metrics.csv
"""


def angles(rng, duration_s=14):
    times_s = np.arange(100 * duration_s) / 100
    phase = times_s / 1.1 % 1
    knee = 5 + 15 * np.exp(-(((phase - 0.15) / 0.08) ** 2)) + 55 * np.exp(-(((phase - 0.72) / 0.11) ** 2))
    noise = rng.normal(0, 0.3, (2, times_s.size))
    hip = 10 + 20 * np.cos(2 * np.pi * phase)
    return pd.DataFrame({"time": times_s, "knee_angle_r": knee + noise[0], "hip_flexion_r": hip + noise[1]}).round(3)


def events(rng):
    contacts_s = np.cumsum(rng.normal(1.1, 0.01, 35))
    after_s = {"RHS": 0, "LTO": 0.12, "LHS": 0.55, "RTO": 0.67}
    rows = [(each + delay + rng.normal(0, 0.004), name) for each in contacts_s for name, delay in after_s.items()]
    return pd.DataFrame(rows, columns=["onset", "value"]).round(3)


def metrics(rng):
    """The peak is higher in shoe B, but one wild cycle in shoe A hides that."""
    labels = [[f"s{number}" for number in range(6)], ["A", "B"], np.arange(12.0)]
    table = pd.MultiIndex.from_product(labels, names=["subject", "condition", "time_s"]).to_frame(index=False)
    table["peak"] = rng.normal(2.5, 0.02, len(table)) + 0.1 * (table.condition == "B")
    table.loc[5, "peak"] += 9
    return table


def write_review_lab(folder):
    rng = np.random.default_rng(0)
    for subject in "ab":
        write_recording(folder, subject, 4)
        session = simulate_session([Leg("running", 20, 0.36, 3)], 100, rng)
        axes = dict(zip(("acc_x", "acc_y", "acc_z"), session.acceleration_g.round(4), strict=True))
        save(folder / f"vest/{subject}_4.csv", axes)
        save(folder / f"angles/{subject}_4.csv", angles(rng).to_csv(index=False))
        save(folder / f"strides/{subject}_4.csv", {"stride_time": rng.normal(1.1, 0.02, 40).round(4)})
    for subject in "ab":
        save(folder / f"marks/{subject}.csv", events(rng).to_csv(index=False))
    rows = [
        {"subject": subject, "condition": condition, "trial": trial + 1}
        | {f"t{node} (deg)": value for node, value in enumerate(curve[:180:3].round(2))}
        for subject in (1, 2, 3)
        for condition in "AB"
        for trial, curve in enumerate(knee_trials(0, subject, condition, 5).angle_deg)
    ]
    pd.DataFrame(rows).to_csv(folder / "knee.csv", index=False)
    metrics(rng).to_csv(folder / "metrics.csv", index=False)
    (folder / "study.yaml").write_text(STUDY)
    return folder / "study.yaml"
