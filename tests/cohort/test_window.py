"""`window_s`, for each kind of recording."""

import numpy as np
import pytest

from gaitdrift.accelerometer.level import level
from gaitdrift.accelerometer.steps import find_steps, step_table
from gaitdrift.errors import InputError
from gaitdrift.force.filtering import filtered
from gaitdrift.force.segments import segment
from gaitdrift.force.tables import stance_table
from gaitdrift.io.forms import acceleration_dataset, force_dataset, recorded_dataset, strides_of
from gaitdrift.io.window import windowed
from gaitdrift.options.settings import Settings
from gaitdrift.studies.demo.running import running_force

FORCE_N = running_force(np.random.default_rng(0))


def test_a_windows_stances_are_the_recordings_own_on_its_clock():
    def stances(raw):
        found, _ = segment(filtered(raw, settings, "").assign_attrs(raw.attrs), settings, raw)
        return stance_table([found.assign_attrs(raw.attrs, subject="s", condition="c", trial="")])

    settings = Settings(gait="running")
    raw = force_dataset(FORCE_N[None], ["1"], ["anteroposterior", "vertical"], 300)
    whole, part = stances(raw).query("start_s > 10 and end_s < 20"), stances(windowed(raw, [10, 20], "f"))
    assert len(part) > 25
    np.testing.assert_allclose(part[["start_s", "end_s"]], whole[["start_s", "end_s"]], atol=0.004)


def test_a_windows_steps_are_the_recordings_own_on_its_clock():
    def contacts_s(read):
        return step_table(find_steps(level(read, (1, 40)), Settings())).initial_contact.to_numpy()

    read = acceleration_dataset(FORCE_N[1:] / FORCE_N[1].mean(), ["vertical"], 300)
    whole_s, part_s = contacts_s(read), contacts_s(windowed(read, [10, 20], "f"))
    assert part_s.size > 22
    assert 10 <= part_s.min() < part_s.max() <= 20
    assert np.abs(part_s[:, None] - whole_s).min(axis=1).max() < 0.01


def test_strides_are_cut_by_their_own_time_and_finished_curves_cannot_be():
    strides = strides_of({"ST": np.r_[[1.0] * 10, [2.0] * 10]})
    assert windowed(strides, [10, None], "f").ST.values.tolist() == [2] * 10
    with pytest.raises(InputError, match="leaves nothing"):
        windowed(strides, [60, None], "f")
    with pytest.raises(InputError, match="no times in seconds"):
        windowed(recorded_dataset(np.ones((2, 5)), "ab", "deg"), [1, None], "f")
