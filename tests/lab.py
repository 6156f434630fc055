"""A small lab of simulated force recordings, and comparing the results of two runs."""

import numpy as np

from gaitdrift.simulate.walking import walking_trial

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
