"""A small lab of simulated force recordings, and comparing the results of two runs."""

import numpy as np

from gaitdrift.studies.demo.knee import knee_trials
from gaitdrift.studies.demo.trunk import Leg, simulate_session
from gaitdrift.studies.demo.walking import walking_trial
from lab_files import save, strides, text_of

STUDY = """\
force_checks: {shuffles: 20, runs: 100}
stride_details: false
datasets:
  lab:
    kind: force
    files: data/{subject}_{condition}.csv
    sampling_rate_hz: 300
    plates:
      "1": {vertical: Fy1, anteroposterior: Fx1}
"""


def write_recording(folder, subject, condition, seed=0):
    """Subjects are letters, and conditions speed levels from 1 to 8."""
    force_n = walking_trial(seed, ord(subject), condition, duration_s=16).force_n[0, :2]
    (folder / "data").mkdir(exist_ok=True, parents=True)
    path = folder / "data" / f"{subject}_{condition}.csv"
    np.savetxt(path, force_n.T, fmt="%.2f", delimiter=",", header="Fx1,Fy1", comments="")
    return path


def write_lab(folder, recordings=(("a", 4), ("a", 5), ("b", 4), ("b", 5)), settings=""):
    for subject, condition in recordings:
        write_recording(folder, subject, condition)
    (folder / "study.yaml").write_text(settings + STUDY)
    return folder / "study.yaml"


def results(out):
    """Every file that a user sees, and its bytes."""
    files = {str(path.relative_to(out)): path for path in out.rglob("*") if path.is_file()}
    return {name: path.read_bytes() for name, path in files.items() if not name.startswith((".", "logs/"))}


def assert_same_results(one, other):
    ours, theirs = results(one), results(other)
    assert "report.html" in ours
    assert set(ours) == set(theirs)
    assert [name for name in ours if ours[name] != theirs[name]] == []


OTHER_KINDS = """\
  clinic: {kind: strides, files: "strides/{subject}_{condition}.csv"}
  vest: {kind: accelerometer, files: "vest/{subject}_{condition}.csv", sampling_rate_hz: 100}
  knee: {kind: waveforms, files: knee.csv, outliers: none, smoothing: none}
"""


def write_all_kinds(folder):
    """The lab, with simulated strides, trunk acceleration and knee curves beside its force."""
    study, rng = write_lab(folder, (("a", 4), ("a", 5))), np.random.default_rng(0)
    study.write_text(study.read_text() + OTHER_KINDS)
    save(folder / "strides/a_4.csv", dict(zip(("stride_time", "stride_length"), strides(), strict=True)))
    session = simulate_session([Leg("running", 40, 0.36, 3)], 100, rng)
    save(folder / "vest/a_4.csv", dict(zip(("acc_x", "acc_y", "acc_z"), session.acceleration_g.round(4), strict=True)))
    rows = [
        [subject, condition, trial + 1, *np.round(angles_deg[:180:3], 2)]
        for subject in (1, 2, 3)
        for condition in "AB"
        for trial, angles_deg in enumerate(knee_trials(0, subject, condition, 5).angle_deg)
    ]
    save(folder / "knee.csv", text_of([["subject", "condition", "trial", *(f"t{n}" for n in range(60))], *rows]))
    return study
