"""What users stored with format 1 still opens, whole. The artifact holds a simulated trial's stances."""

from pathlib import Path

import numpy as np

from gaitdrift.artifacts import read_artifact
from gaitdrift.config.study import load_study
from gaitdrift.force.cycles import accepted_cycles

STORED = Path(__file__).parent / "format1"


def test_the_study_file():
    datasets = load_study("analyze", STORED / "study.yaml").datasets
    assert [settings["kind"] for settings in datasets.values()] == ["force", "strides", "accelerometer", "waveforms"]
    assert (datasets["mylab"]["filter"]["cutoff_hz"], datasets["mylab"]["exclude"]) == (15, ["007/fast"])
    assert datasets["knee"]["smoothing"]["method"] == "none"


def test_the_artifact():
    cycles = read_artifact(STORED / "segment.nc")
    assert (cycles.subject, cycles.attrs["data"], cycles.format_version) == ("a", "simulated", 1)
    *_, (_, _, times_s, vertical_n) = accepted_cycles(cycles)
    np.testing.assert_allclose(times_s[:, 0] * 300, cycles.first_sample[0])
    assert 500 < vertical_n.max() < 1200
