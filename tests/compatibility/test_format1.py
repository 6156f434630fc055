"""What users stored with format 1 still opens, whole. The artifacts are of simulated recordings."""

from pathlib import Path

import numpy as np
import pytest

from gaitdrift.accelerometer.steps import step_table
from gaitdrift.force.tables import stance_table
from gaitdrift.io.artifacts import read_artifact
from gaitdrift.options.loading import load_study
from gaitdrift.strides.series import series_of
from gaitdrift.waveforms.curves import from_datasets
from lab_files import strides

STORED = Path(__file__).parent / "format1"


def test_the_study_file():
    datasets = load_study("analyze", STORED / "study.yaml").datasets
    assert [settings.kind for settings in datasets.values()] == ["force", "strides", "accelerometer", "waveforms"]
    assert (datasets["mylab"].filter.cutoff_hz, datasets["mylab"].exclude) == (15, ["007/fast"])
    assert datasets["knee"].smoothing.method == "none"


def test_force():
    cycles = read_artifact(STORED / "segment.nc")
    assert (cycles.subject, cycles.attrs["data"], cycles.format_version) == ("a", "simulated", 1)
    times_s, vertical_n = cycles.time.values[0], cycles.force.sel(component="vertical")
    np.testing.assert_allclose(times_s[:, 0] * 300, cycles.first_sample[0])
    assert 500 < vertical_n.max() < 1200
    assert stance_table([cycles]).accepted.sum() == len(times_s)


def test_accelerometer():
    steps = step_table(read_artifact(STORED / "contacts.nc"))
    assert (len(steps), set(steps.gait)) == (40, {"running"})
    assert steps.step_time.mean() == pytest.approx(0.36, abs=0.01)


def test_strides():
    series = series_of(read_artifact(STORED / "mars.nc"))
    np.testing.assert_array_equal(series["ST"].values, strides()[0])
    assert series["SL"].trend.mean() == pytest.approx(1.3, abs=0.01)


def test_waveforms():
    curves = from_datasets([read_artifact(STORED / "align.nc")])
    assert curves.values.shape == (5, 60)
    assert curves.facts[["subject", "condition", "trial"]].iloc[-1].tolist() == ["1", "A", "5"]
    assert len(set(curves.values.argmax(axis=1))) == 1
