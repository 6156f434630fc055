"""An entry names its cycle on the clock of measures.csv, whatever part of the recording is analysed and however."""

import numpy as np
import pytest

from gaitdrift.cycles.series import RecordedCycles, series_in
from gaitdrift.engine.dataset import Dataset
from gaitdrift.engine.datasets import describe
from gaitdrift.force.by_hand import without_by_hand
from gaitdrift.force.cycles import stance_cycles
from gaitdrift.io.left_out import Entry
from gaitdrift.options.loading import load_study
from gaitdrift.preview.stages import stages_of
from gaitdrift.studies.sources import SOURCES
from gaitdrift.waveforms.by_hand import match_curves
from lab import write_lab
from lab_files import save
from review_lab import angles


def last_recording(study, **options):
    ((name, settings),) = load_study("analyze", study).datasets.items()
    dataset = describe(Dataset(name, settings.changed(options), study.parent, study.parent), SOURCES)
    return stages_of(dataset, list(dataset.recordings)[-1])[0]


@pytest.mark.parametrize(
    "options", [{"filter": {"cutoff_hz": 12}}, {"window_s": [5, None]}, {"blocks": {"early": [0, 6], "late": [6, 16]}}]
)
def test_an_entry_survives_another_filter_window_or_block(tmp_path, options):
    study = write_lab(tmp_path, [("a", 4)])
    step = last_recording(study)["measures"].isel(cycle=9)
    stages = last_recording(study, **options)
    stances = without_by_hand(stages["segment"], [Entry("a", "4", float(step.time_s), "slip")], "")
    (row,) = np.flatnonzero(stances["reason"].values[0] == "left out by hand: slip")
    assert float(stages["measures"].start_s[row]) == pytest.approx(float(step.start_s), abs=0.04)


def test_a_stance_that_is_left_out_no_longer_bears_on_the_trend_through_the_whole_signal(tmp_path):
    stages = last_recording(write_lab(tmp_path, [("a", 4)]))
    first, following = (float(stages["measures"].start_s[row]) for row in (5, 6))
    stances = without_by_hand(stages["segment"], [Entry("a", "4", first + 0.2)], "")
    cycles = stance_cycles(stances, stages["filter"], "walking")
    times_s = series_in(RecordedCycles(cycles, {"none": stages["filter"]})).series[0].trace_times
    whole_s = stages["filter"].time.values
    np.testing.assert_array_equal(times_s, whole_s[(whole_s < first) | (whole_s >= following)])


def test_with_a_trial_the_time_counts_from_that_trials_start(tmp_path):
    for trial in (1, 2):
        save(tmp_path / f"a_4_{trial}.csv", angles(np.random.default_rng(trial)).to_csv(index=False))
    dataset = '{kind: waveforms, files: "{subject}_{condition}_{trial}.csv", columns: {curve: knee_angle_r}}'
    cut = last_recording(save(tmp_path / "study.yaml", f"datasets: {{legs: {dataset}}}"))["cut"]
    of_trial, of_whole = match_curves([Entry("a", "4", 3.8, trial="2"), Entry("a", "4", 14 + 3.8)], cut).rows
    assert of_trial.tolist() == of_whole.tolist()
    assert cut.start_s.values[of_trial] < 17.8 < cut.end_s.values[of_trial]
